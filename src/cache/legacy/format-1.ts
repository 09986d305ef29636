// A record of format 1 says nothing of outputs or dependencies. jr takes both for unchanged, unless something shows
// that they have changed.
import type { Snapshot } from '../../fileset/snapshot.js';
import { statOf } from '../../system/files/files.js';
import { withAllBelow } from '../recipe/dependency-result.js';
import { hashesOfDependencies } from '../recipe/fingerprint.js';
import type { RunRecord } from '../record/record.js';
import { isTexts } from '../record/stored-snapshot.js';
import type { CurrentState } from '../skip/current-state.js';
import { allFormerFacts, type FormerName } from './former-names.js';

type OldRun = Readonly<Record<'arguments' | 'variables' | 'body', string>>;
type OldFile = readonly [name: string, stamp: string, hash: string];

export interface Format1 {
  readonly salt: string;
  readonly files: readonly OldFile[];
  readonly runs: readonly OldRun[];
}

/** Returns undefined if the record is damaged, or in another format. */
export function parseFormat1({ version, salt, files, runs }: Record<string, unknown>): Format1 | undefined {
  const isWhole =
    version === 1 &&
    typeof salt === 'string' &&
    Array.isArray(files) &&
    files.every((file) => isTexts(file) && file.length === 3) &&
    Array.isArray(runs) &&
    runs.every((run?: Partial<OldRun> | null) => isTexts([run?.arguments, run?.variables, run?.body]));
  return isWhole ? { salt, files, runs } : undefined;
}

function hasFileNewerThan(time: number, { names, stamps }: Snapshot): boolean {
  return names.some((_, index) => stamps.modifiedAt(index) > time);
}

/** Returns the record in today's form. Its runs are kept only if they are still up to date. */
export async function upgrade(
  old: Format1,
  path: string,
  facts: CurrentState,
  names: readonly FormerName[],
): Promise<RunRecord> {
  const { call, inputs, files } = facts;
  const { name: recipe, outputs: outputPatterns } = call;
  const record = {
    recipe,
    salt: old.salt,
    inputPatterns: [],
    outputPatterns,
    runs: [],
    earlier: [],
    inputs,
  };
  const indexes = old.files.map(([name]) => inputs.indexOf(files.nameOf(files.pathOf(name))) ?? -1);
  // Format 1 left out links that lead nowhere.
  const fileCount = inputs.names.filter((_, index) => inputs.stamps.kind(index) !== 'link').length;
  const hasSameInputs =
    old.files.length === fileCount &&
    old.files.every(([, , hash], at) => indexes[at]! >= 0 && hash === inputs.hashAt(indexes[at]!));
  if (!hasSameInputs || files.missingOutput() !== undefined) return record;
  const states = Array.from(withAllBelow(call.dependencies), ({ state }) => state);
  if (states.some(({ result }) => result.isRemade)) return record;

  const outputs = await files.surveyOutputs(undefined);
  // File times mean something only if the project has not been copied since the record was written.
  const isInPlace = old.files.some(
    ([, stamp], at) => Number(stamp.split(' ')[2]) === inputs.stamps.changedAt(indexes[at]!),
  );
  const recordedAt = statOf(path)?.mtimeMs ?? 0;
  const made = [outputs, ...states.map((state) => state.outputs)];
  if (isInPlace && made.some((snapshot) => hasFileNewerThan(recordedAt, snapshot))) return record;
  // The body was hashed under the recipe's former name, so the dependencies have to be hashed under theirs.
  const [former = facts] = await allFormerFacts(facts, names);
  const dependencies = hashesOfDependencies(former.dependencies);
  const runs = old.runs.map((run) => {
    const fingerprint = { ...run, environment: [], dependencies };
    return { fingerprint, arguments: run.arguments, outputs, own: '' };
  });
  return { ...record, runs };
}
