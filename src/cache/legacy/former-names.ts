// 0.2.0 named a recipe by its module path, and listed all its dependencies, however indirect. To find what 0.2.0
// recorded and stored, jr hashes today's facts in that way too.
import { remembered } from '../../system/remembered.js';
import type { DependencyResult, Provenance } from '../recipe/dependency-result.js';
import { type Facts, fingerprintOf, type HashedDependency } from '../recipe/fingerprint.js';
import type { Identity } from '../recipe/identity.js';
import { RecordFile } from '../record/file.js';
import { recordPath } from '../record/record.js';
import { RunProvenance, ServiceProvenance } from '../skip/provenance.js';

/** A recipe as 0.2.0 would have reached it. */
export interface FormerName {
  readonly identity: Identity;
  /**
   * All the dependencies that the recipe waited for. The result is undefined if 0.2.0 could not have run the recipe.
   */
  dependencies(): Promise<readonly FormerDependency[] | undefined>;
}

export interface FormerDependency {
  readonly name: FormerName;
  readonly result: DependencyResult;
}

/** 0.2.0 knew a recipe by the root justfile, and by its path from there: `api::build`. */
export function formerIdentityOf(justfile: string, directory: string, path: string): Identity {
  return { justfile, directory, name: path, top: directory, id: path };
}

/** Returns undefined if there is no record under the former name, as after the record has been moved. */
function formerSalt({ identity }: FormerName): string | undefined {
  const salt = RecordFile.read(recordPath(identity))?.fields()['salt'];
  return typeof salt === 'string' ? salt : undefined;
}

/** Only the provenance of a cached recipe or a service depends on names. */
async function formerProvenance({ name, result: { provenance } }: FormerDependency): Promise<Provenance | undefined> {
  if (!(provenance instanceof RunProvenance || provenance instanceof ServiceProvenance)) return provenance;
  const facts = await formerFacts(provenance.facts, name);
  if (!facts) return undefined;
  if (provenance instanceof ServiceProvenance) return new ServiceProvenance(facts);
  const { run, salt, isTrusted } = provenance;
  const fingerprint = fingerprintOf(facts, formerSalt(name) ?? salt);
  return new RunProvenance(facts, { ...run, fingerprint }, salt, isTrusted);
}

const provenances = new WeakMap<FormerDependency, Promise<Provenance | undefined>>();

async function formerFacts(facts: Facts, name: FormerName): Promise<Facts | undefined> {
  const former = await name.dependencies();
  if (!former) return undefined;
  const dependencies: HashedDependency[] = [];
  for (const dependency of former) {
    const { id } = dependency.name.identity;
    const provenance = await remembered(provenances, dependency, formerProvenance);
    dependencies.push({ ...dependency.result.state, result: { name: id, id, provenance } });
  }
  return { ...facts, call: { ...facts.call, identity: name.identity }, dependencies };
}

/** The facts as 0.2.0 would have hashed them under each of the names. */
export async function allFormerFacts(facts: Facts, names: readonly FormerName[]): Promise<Facts[]> {
  const all = await Promise.all(names.map((name) => formerFacts(facts, name)));
  return all.filter((each) => each !== undefined);
}
