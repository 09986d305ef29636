// The values that an `[arg]` pattern such as `dev|prod` lists.
import type { Parameter } from './justfile.js';

const GROUP = /^\((?:\?:)?([^()]*)\)$/;
/** A bare `.` counts as plain text, since it does match a dot, and in `v1.2|v1.3` nothing else is meant. */
const LITERAL = /^(?:[^\\^$*+?()[\]{}|]|\\[^\w<>])+$/;

/** An alternative that is more than plain text gives undefined. */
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
  // A pattern such as `...` asks for any three characters, and is not a value.
  const values = all.filter((value) => value !== undefined).filter((value) => !/^\.+$/.test(value));
  return { values: [...new Set(values)], isComplete: values.length === all.length };
}
