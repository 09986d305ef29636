// An incremental compiler trusts its notes. If `dist` has been deleted, but not its `.tsbuildinfo`, it makes only what
// has changed, and leaves no stale file to give that away. These are the signs of such a run.
import { type Incompleteness, isOwn, pastOutputsOf } from '../record/record.js';
import type { CurrentState } from '../skip/current-state.js';
import { type FileChanges, isUnchanged, wroteNothing } from './file-changes.js';

/** The files that the recipe has written before. An older record does not say which, so all of its outputs count. */
function namesOnRecord({ record }: CurrentState, argumentHash?: string): string[] {
  return pastOutputsOf(record)
    .filter((past) => argumentHash === undefined || past.arguments === argumentHash)
    .flatMap((past) =>
      past.outputs.names.filter(
        (_, index) => (past.own === '' || isOwn(past, index)) && past.outputs.stamps.kind(index) !== 'directory',
      ),
    );
}

/** `cleaned` are the names that `jr:clean` has removed. A doubt lasts until a run builds on nothing. */
export function incompletenessAfter(
  changes: FileChanges,
  state: CurrentState,
  cleaned: ReadonlySet<string>,
): Incompleteness {
  const { before, after, untouched } = changes;
  const { files, record, fingerprint } = state;
  // A note changes whenever its tool builds anything, so a file that got the same content again is none.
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

  // With no record of a file, there is no telling what should have been beside it. A lone output is no tool's note.
  const known = new Set(namesOnRecord(state));
  const isLone = after.files.length === 1 && files.outputs.included.length === 1;
  const unknown = isLone ? undefined : updated.find(({ name }) => !known.has(name));
  return { missing, builtOn: unknown?.name ?? record?.builtOn };
}
