// An incremental tool trusts its state, and does not make again what it believes to be there. This file finds the
// outputs that a run has left unmade for no other reason that jr can see.
import { lastName } from '../../fileset/paths.js';
import { isOwn, pastOutputsOf } from '../record/record.js';
import type { CurrentState } from '../skip/current-state.js';
import type { FileChanges } from './file-changes.js';
import type { FoundOutput } from './found-outputs.js';
import type { LastBuild } from './last-build.js';
import type { UndeclaredFiles } from './undeclared-files.js';

/** Matches the hash in `index-BxK3_a9Q.js`, `app.4f2a9c1e.css` and `8d1f03be77/page.js`, and no ordinary word. */
const HASH = /(?<=^|[-./])(?=[\w-]*\d|[\w-]*[A-Z][\w-]*[A-Z])\w{6,}(?=[./]|$)|(?<=-)(?=[a-z_-]*[\dA-Z])[\w-]{8}(?=\.)/g;

/**
 * The files that the recipe has written before. An older record does not say who wrote what, so all its outputs count.
 */
export function namesOnRecord({ record }: CurrentState, argumentHash?: string): string[] {
  return pastOutputsOf(record)
    .filter((past) => argumentHash === undefined || past.arguments === argumentHash)
    .flatMap((past) =>
      past.outputs.names.filter(
        (_, index) => (past.own === '' || isOwn(past, index)) && past.outputs.stamps.kind(index) !== 'directory',
      ),
    );
}

function withoutHashes(name: string): string {
  return name.replace(HASH, '#');
}

/** `src/a.ts`, `dist/a.d.ts` and `dist/a-4f2a9c1e.js` all have the stem `a`. */
function stemOf(name: string): string {
  return lastName(name)
    .replace(/(?<=.)\..*/s, '')
    .replace(/-[\w-]{8}$/, (end) => (/[\dA-Z]/.test(end) ? '' : end));
}

/**
 * Leaves out the files that a user has added among the outputs, which no tool can be expected to make again. Once jr
 * has seen a run, those are the files that the recipe never wrote, and that are named after none of its inputs.
 */
export function withoutStrays(outputs: readonly FoundOutput[], state: CurrentState): readonly FoundOutput[] {
  const isKnown = ({ writers, wasChanged }: FoundOutput): boolean => writers.length > 0 || wasChanged;
  if (outputs.every(isKnown) || namesOnRecord(state).length === 0) return outputs;
  const stems = new Set(state.inputs.names.map(stemOf));
  return outputs.filter((output) => isKnown(output) || stems.has(stemOf(output.name)));
}

/**
 * Of the `expected` outputs, returns those that are gone, though their source is not, and no new hash has replaced
 * them.
 */
export function unmadeOutputs(
  expected: Iterable<string>,
  { after, created }: FileChanges,
  { files, inputs, record }: CurrentState,
  { lastBuild, undeclared }: { lastBuild: LastBuild; undeclared: UndeclaredFiles },
): string[] {
  const gone = [...expected].filter(
    (name) => after.snapshot.indexOf(name) === undefined && files.outputs.matches(files.pathOf(name)),
  );
  if (gone.length === 0) return [];
  const deleted = [...(record?.inputs.names ?? []), ...lastBuild.inputs].filter(
    (name) => inputs.indexOf(name) === undefined,
  );
  const stems = new Set(deleted.map(stemOf));
  // Another source with the same stem may be the output's, and a stamp with that stem would outlive the output.
  for (const name of [...inputs.names, ...undeclared.all.map((file) => file.name)]) stems.delete(stemOf(name));
  const hashed = new Set(created.map(({ name }) => withoutHashes(name)));
  return gone.filter((name) => !stems.has(stemOf(name)) && !hashed.has(withoutHashes(name)));
}
