// Applies the safe fixes to copies of the files, until none is left. It writes nothing.
import { statSync } from 'node:fs';
import { type Source, type Span, textOf } from '../diagnostics/source.js';
import { inspect, type Inspection, type InspectOptions } from '../load/inspect.js';
import { readText } from '../load/read-source.js';
import { type Decoded, encode, straysAsLatin1 } from '../system/files/encoding.js';
import { isFile } from '../system/files/files.js';
import { remembered } from '../system/remembered.js';
import { fixForError } from './error-fixes.js';
import type { Edit, Finding, Fix } from './finding.js';
import { lintInspection, type LintOptions } from './lint.js';

export interface AppliedFix {
  readonly rule: string;
  readonly at: Span;
  readonly fix: Fix;
}

export interface FixedProject {
  /** The new contents of the files that have changed, by path. */
  readonly files: ReadonlyMap<string, Decoded>;
  readonly applied: readonly AppliedFix[];
}

interface State extends FixedProject {
  readonly inspection: Inspection;
  readonly findings: readonly Finding[];
}

/** A fix may bring the next to light, as with each signal of a `trap`. The limit stops fixes that undo each other. */
const MOST_ROUNDS = 100;
/** A fix has broken something if these rules find more after it. Other rules may just see more of the recipe. */
const RULES_OF_SYNTAX = new Set(['other-platform', 'shell-syntax', 'split-command']);

/** A file that is loaded under two names is judged twice, and a fix for one use may not suit the other. */
function editablePaths({ files }: Inspection): Set<string> {
  const byTarget = new Map<string, string[]>();
  for (const path of files.map(({ ast }) => ast.source.path).filter(isFile)) {
    const { dev, ino } = statSync(path, { bigint: true });
    remembered(byTarget, `${dev} ${ino}`, () => []).push(path);
  }
  return new Set([...byTarget.values()].filter((paths) => paths.length === 1).flat());
}

/** While there are errors, the rules see only a part of the justfile. */
function safeFixesIn({ inspection, findings }: State): AppliedFix[] {
  const offers =
    inspection.errors.length > 0
      ? inspection.errors.map((error) => ({ rule: 'compile', at: error.at, fix: fixForError(error, inspection) }))
      : findings;
  const editable = editablePaths(inspection);
  return offers.flatMap(({ rule, at, fix }) =>
    at && fix?.isSafe && fix.edits.every((edit) => editable.has(edit.at.source.path)) ? [{ rule, at, fix }] : [],
  );
}

/** A fix that touches an earlier one waits for the next round, in which it may no longer be needed. */
function withoutOverlaps(fixes: readonly AppliedFix[]): AppliedFix[] {
  const taken: Span[] = [];
  const isFree = ({ at }: Edit): boolean =>
    !taken.some(({ source, start, end }) => source === at.source && start <= at.end && at.start <= end);
  return fixes.filter(({ fix }) => {
    if (!fix.edits.every(isFree)) return false;
    taken.push(...fix.edits.map(({ at }) => at));
    return true;
  });
}

function lineStartsOf(text: string): number[] {
  return [0, ...Array.from(text.matchAll(/\n/g), ({ index }) => index + 1)];
}

/**
 * The source has the lines of the file, but with Markdown's prose blanked and stray bytes read as Latin-1. Undefined if
 * an edit covers other text in the file than in the source.
 */
function edited(text: string, source: Source, edits: readonly Edit[]): string | undefined {
  const [inFile, inSource] = [lineStartsOf(text), lineStartsOf(source.text)];
  let result = '';
  let from = 0;
  for (const { at, text: replacement } of edits.toSorted((a, b) => a.at.start - b.at.start)) {
    const line = source.position(at.start).line - 1;
    const start = inFile[line]! + at.start - inSource[line]!;
    const end = start + at.end - at.start;
    if (straysAsLatin1(text.slice(inFile[line], end)) !== textOf({ ...at, start: inSource[line]! })) return undefined;
    result += text.slice(from, start) + replacement;
    from = end;
  }
  return result + text.slice(from);
}

function editedFiles(state: State, fixes: readonly AppliedFix[]): Map<string, Decoded> | undefined {
  const bySource = new Map<Source, Edit[]>();
  for (const edit of fixes.flatMap(({ fix }) => fix.edits)) remembered(bySource, edit.at.source, () => []).push(edit);
  const files = new Map(state.files);
  for (const [source, edits] of bySource) {
    const file = files.get(source.path) ?? readText(source.path);
    const text = edited(file.text, source, edits);
    if (text === undefined) return undefined;
    files.set(source.path, { ...file, text });
  }
  return files;
}

function syntaxFindingsIn({ findings }: State): number {
  return findings.filter(({ rule }) => RULES_OF_SYNTAX.has(rule)).length;
}

export async function applySafeFixes(path: string, options: InspectOptions & LintOptions): Promise<FixedProject> {
  async function stateOf({ files, applied }: FixedProject): Promise<State> {
    const readFile = (name: string): Buffer | undefined => {
      const file = files.get(name);
      return file && encode(file.text, file.encoding);
    };
    const inspection = await inspect(path, { ...options, readFile });
    return { files, applied, inspection, findings: lintInspection(inspection, options) };
  }

  /** The state after the fixes. If they break something, it is the state after a part of them that does not. */
  async function tried(before: State, fixes: readonly AppliedFix[]): Promise<State | undefined> {
    if (fixes.length === 0) return undefined;
    const files = editedFiles(before, fixes);
    const after = files && (await stateOf({ files, applied: [...before.applied, ...fixes] }));
    if (after?.inspection.errors.length === 0 && syntaxFindingsIn(after) <= syntaxFindingsIn(before)) return after;
    if (fixes.length === 1) return undefined;
    const half = fixes.length >> 1;
    return (await tried(before, fixes.slice(0, half))) ?? tried(before, fixes.slice(half));
  }

  let state = await stateOf({ files: new Map(), applied: [] });
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const next = await tried(state, withoutOverlaps(safeFixesIn(state)));
    if (!next) break;
    state = next;
  }
  return state;
}
