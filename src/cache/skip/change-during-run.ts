// If what a recipe reads changes while it runs, there is no telling what its outputs were made from.
import type { Snapshot } from '../../fileset/snapshot.js';
import type { Stamps } from '../../fileset/stamps.js';
import { OUTPUT_PERMISSIONS } from '../recipe/declared-files.js';
import { inputChange } from '../recipe/fingerprint.js';
import type { CurrentState } from './current-state.js';

export interface ChangeDuringRun {
  readonly reason: string;
  /**
   * `content`: something is no longer as it was. `write`: an input was written to, and ended as it began, so the
   * recipe may have read an edit that was undone. `status`: only an input's change time moved, as `chmod` and `ln`
   * make it do, and so does an edit that is undone along with its modification time.
   */
  readonly kind: 'content' | 'write' | 'status';
}

/** A run during which only a status changed is recorded, though it is not stored. */
export function mayBeRecorded(change: ChangeDuringRun | undefined): boolean {
  return !change || change.kind === 'status';
}

type StampTest = (before: Stamps, index: number, after: Stamps, at: number) => boolean;

/** The first input that passes the test. One that is an output too is the recipe's to write. */
function findInput({ inputs, files }: CurrentState, now: Snapshot, test: StampTest): string | undefined {
  if (now.repeats(inputs)) return undefined;
  return inputs.names.find((name, index) => {
    const at = now.names[index] === name ? index : now.indexOf(name);
    return at !== undefined && test(inputs.stamps, index, now.stamps, at) && !files.outputs.matches(files.pathOf(name));
  });
}

async function dependencyChange(state: CurrentState): Promise<string | undefined> {
  const { files, context, dependencies } = state;
  for (const { result, outputs } of context.writes.mayOverwrite ? await state.allDependencies() : dependencies) {
    if (!result.provenance) return `it is not known what \`${result.name}\` was made from`;
    for (const { name } of outputs.differences(await result.outputs(), OUTPUT_PERMISSIONS)) {
      const isShared = files.outputs.matches(result.files.pathOf(name));
      if (!isShared) return `\`${name}\`, an output of \`${result.name}\`, changed during the run`;
    }
  }
  return undefined;
}

/** `now` are the inputs after the run. */
export async function changeDuringRun(state: CurrentState, now: Snapshot): Promise<ChangeDuringRun | undefined> {
  const change = inputChange(state.inputs, now);
  const reason = change ? `${change} since it started` : await dependencyChange(state);
  if (reason !== undefined) return { reason, kind: 'content' };
  const written = findInput(state, now, (before, index, after, at) => before.changeAt(index, after, at) === 'written');
  const name = written ?? findInput(state, now, (before, index, after, at) => !before.isSame(index, after, at));
  if (name === undefined) return undefined;
  return {
    reason: `input \`${name}\` was written to during the run; if the recipe does that, add the file to \`jr:outputs\``,
    kind: written === undefined ? 'status' : 'write',
  };
}
