// An incremental compiler trusts its notes. If `dist` has been deleted, but not its `.tsbuildinfo`, the compiler makes
// only what has changed, and leaves no stale file to give that away. This file finds the signs of such a run.
import { type Incompleteness, isOwn, pastOutputsOf } from '../record/record.js';
import type { CurrentState } from '../skip/current-state.js';
import { type FileChanges, isUnchanged, wroteNothing } from './file-changes.js';

/**
 * The files that the recipe has written before. An older record does not say who wrote what, so all its outputs count.
 */
function namesOnRecord({ record }: CurrentState, argumentHash?: string): string[] {
  return pastOutputsOf(record)
    .filter((past) => argumentHash === undefined || past.arguments === argumentHash)
    .flatMap((past) =>
      past.outputs.names.filter(
        (_, index) => (past.own === '' || isOwn(past, index)) && past.outputs.stamps.kind(index) !== 'directory',
      ),
    );
}

/**
 * `cleaned` are the names that `jr:clean` has removed. The outputs count as incomplete until a run starts from nothing.
 */
export function incompletenessAfter(
  changes: FileChanges,
  state: CurrentState,
  cleaned: ReadonlySet<string>,
): Incompleteness {
  const { before, after, untouched } = changes;
  const { files, record, fingerprint } = state;
  // A tool's note changes whenever the tool builds anything, so a file that got the same contents again is no such
  // note.
  const updated = changes.overwritten.filter((output) => !before.isSource(output) && !isUnchanged(changes, output));
  const isIdle = wroteNothing(changes);
  const hasKept = untouched.some((output) => before.isEarlierOutput(output) || (isIdle && !before.isSource(output)));
  if (!hasKept && updated.length === 0) return { missing: [] };

  const expected = new Set([
    ...(record?.missing ?? []),
    ...[...cleaned].filter((name) => !before.get(name)!.isDirectory),
    ...namesOnRecord(state, fingerprint.arguments),
  ]);
  const missingBefore = new Set(record?.missing);
  const edited = new Set(
    untouched
      .filter(({ name, writers, wasChanged }) => writers.length === 0 && (wasChanged || missingBefore.has(name)))
      .map(({ name }) => name),
  );
  const missing = [...expected].filter((name) => {
    const wasGone = cleaned.has(name) || before.snapshot.indexOf(name) === undefined;
    const staysGone = wasGone && after.snapshot.indexOf(name) === undefined;
    return edited.has(name) || (staysGone && files.outputs.matches(files.pathOf(name)));
  });

  // If jr has no record of an updated file, it cannot tell which outputs should have been beside that file. A recipe's
  // only output cannot be a tool's note.
  const known = new Set(namesOnRecord(state));
  const isLone = after.files.length === 1 && files.outputs.included.length === 1;
  const unknown = isLone ? undefined : updated.find(({ name }) => !known.has(name));
  return { missing, builtOn: unknown?.name ?? record?.builtOn };
}
