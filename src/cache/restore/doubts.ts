// An incremental compiler trusts its notes. If `dist` has been deleted, but not its `.tsbuildinfo`, it makes only what
// has changed, and leaves no stale file to give that away. These are the signs of such a run.
import { type Doubts, isOwn, pastOutputsOf } from '../record/record.js';
import type { CurrentState } from '../skip/current-state.js';
import { type FileChanges, isUnchanged, writtenCount } from './file-changes.js';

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
export function doubtsAfter(changes: FileChanges, state: CurrentState, cleaned: ReadonlySet<string>): Doubts {
  const { before, after, created, untouched } = changes;
  const { files, record, fingerprint } = state;
  const overwritten = changes.overwritten.filter((output) => !before.isSource(output));
  const isIdle = writtenCount(changes) === 0;
  const hasKept = untouched.some((output) => before.isEarlierOutput(output) || (isIdle && !before.isSource(output)));
  if (!hasKept && overwritten.length === 0) return { missing: [] };

  const expected = new Set([
    ...(record?.missing ?? []),
    ...[...cleaned].filter((name) => !before.get(name)!.isDirectory),
  ]);
  // A run that only overwrites what is there is more likely `cp`, after a stale file was deleted by hand.
  if (hasKept || created.length > 0) for (const name of namesOnRecord(state, fingerprint.arguments)) expected.add(name);
  const missing = [...expected].filter((name) => {
    const wasGone = cleaned.has(name) || before.snapshot.indexOf(name) === undefined;
    return wasGone && after.snapshot.indexOf(name) === undefined && files.outputs.matches(files.pathOf(name));
  });

  // With no record of a file, there is no telling what should have been beside it. A single file is no tool's note.
  const known = new Set(namesOnRecord(state));
  const unknown = overwritten.find((output) => !known.has(output.name) && !isUnchanged(changes, output));
  return { missing, builtOn: writtenCount(changes) > 1 && unknown ? unknown.name : record?.builtOn };
}
