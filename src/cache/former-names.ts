// 0.2.0 named a recipe by the path to it, and listed all its dependencies, however indirect. What it recorded and
// stored is found by working out the hashes of today's facts in that way too.
import { remembered } from '../system/remembered.js';
import type { DependencyResult, Provenance } from './dependency-result.js';
import type { Facts, HashedDependency } from './fingerprint.js';
import type { Identity } from './identity.js';
import { RecordFile } from './record/file.js';
import { recordPath } from './record/record.js';

/** A recipe as 0.2.0 would have reached it. */
export interface FormerName {
  readonly identity: Identity;
  /** All that it waited for. Undefined if 0.2.0 could not have run it. */
  dependencies(): Promise<readonly FormerDependency[] | undefined>;
}

export interface FormerDependency {
  readonly name: FormerName;
  readonly result: DependencyResult;
}

const provenances = new WeakMap<FormerDependency, Promise<Provenance | undefined>>();

async function formerState(dependency: FormerDependency): Promise<HashedDependency> {
  const { name, result } = dependency;
  const { id } = name.identity;
  const provenance = await remembered(provenances, dependency, async () =>
    result.provenance?.formerly ? result.provenance.formerly(name) : result.provenance,
  );
  return { result: { name: id, id, provenance }, outputs: await result.outputs() };
}

/** The same facts under a former name. */
export async function formerFacts(facts: Facts, name: FormerName): Promise<Facts | undefined> {
  const former = await name.dependencies();
  if (!former) return undefined;
  const dependencies: HashedDependency[] = [];
  for (const dependency of former) dependencies.push(await formerState(dependency));
  return { ...facts, call: { ...facts.call, identity: name.identity }, dependencies };
}

export async function allFormerFacts(facts: Facts, names: readonly FormerName[]): Promise<Facts[]> {
  const all = await Promise.all(names.map((name) => formerFacts(facts, name)));
  return all.filter((each) => each !== undefined);
}

/** Undefined if there is no record under that name, as after it has been moved. */
export function formerSalt({ identity }: FormerName): string | undefined {
  const salt = RecordFile.read(recordPath(identity))?.fields()['salt'];
  return typeof salt === 'string' ? salt : undefined;
}
