// The values that an `[arg]` pattern such as `dev|prod` lists.
import type { Parameter } from './justfile.js';

const GROUP = /^\((?:\?:)?([^()]*)\)$/;
/** A bare `.` counts as a dot: it matches one, and in `v1.2|v1.3` nothing else is meant. */
const LITERAL = /^(?:[^\\^$*+?()[\]{}|]|\\[^\w<>])+$/;

/** Undefined stands for an alternative that is more than plain text. */
function alternativesOf(pattern: string): (string | undefined)[] {
  const unanchored = pattern.replace(/^\^/, '').replace(/(?<!\\)\$$/, '');
  const inner = GROUP.exec(unanchored)?.[1] ?? unanchored;
  // A `|` inside brackets does not separate whole values.
  const parts = inner.match(/(?:\\.|\[(?:\\.|[^\]\\])*\]|\((?:\\.|[^()\\])*\)|[^|\\])+|(?<=^|\|)(?=\||$)/gs) ?? [];
  const isNested = /\([^)]*\(/.test(inner) || /\(\?[a-z]*x/.test(inner) || inner.includes('[[');
  return parts.map((part) => (!isNested && LITERAL.test(part) ? part.replace(/\\(.)/gs, '$1') : undefined));
}

export interface Choices {
  readonly values: readonly string[];
  /** Whether the parameter takes no other value. */
  readonly isComplete: boolean;
}

export function choicesOf({ patterns }: Parameter): Choices {
  const all = patterns?.flatMap(alternativesOf) ?? [undefined];
  // A value of nothing but dots asks for a length.
  const values = all.filter((value) => value !== undefined).filter((value) => !/^\.+$/.test(value));
  return { values: [...new Set(values)], isComplete: values.length === all.length };
}
