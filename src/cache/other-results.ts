// The results of dependencies that did not go through `bringUpToDate`.
import type { CacheContext } from './context.js';
import { type Declaration, DeclaredFiles } from './declared-files.js';
import { DependencyResult, type Provenance } from './dependency-result.js';
import { dependencyStatesOf } from './dependency-states.js';
import { digestOfRun, type Facts, fingerprintOf, listedIn, storeKeyOf } from './fingerprint.js';
import { formerFacts } from './former-names.js';
import type { RecipeCall } from './recipe.js';
import { RecordFile } from './record/file.js';
import { parseRecord, recordPath } from './record/record.js';

/** A recipe with outputs and no inputs always runs, so only its outputs can speak for it. */
export async function resultOfOutputs(
  declaration: Declaration,
  context: CacheContext,
  isPassedOver: boolean = false,
): Promise<DependencyResult> {
  const files = new DeclaredFiles(declaration, context);
  const { clock } = context.writes;
  const outputs = await files.surveyOutputs(undefined);
  const provenance = { digest: '', key: () => outputs.summary.unreadDigest };
  return new DependencyResult(declaration, files, context.writes, {
    provenance,
    seen: { outputs, clock },
    isPassedOver,
  });
}

function provenanceOfService(facts: Facts): Provenance {
  return {
    // The hashes go no further than the digest, so they need no salt.
    digest: digestOfRun(facts.inputs, fingerprintOf(facts, '')),
    key: () => storeKeyOf(facts),
    formerly: (name) => formerFacts(facts, name).then((former) => former && provenanceOfService(former)),
  };
}

/** A service is what its inputs make it. What it writes while it runs is nobody's input. */
export async function resultOfService(
  call: RecipeCall,
  text: string,
  context: CacheContext,
): Promise<DependencyResult> {
  const inputs = await new DeclaredFiles(call, context).surveyInputs(undefined);
  const { dependencies } = await dependencyStatesOf(call, context.writes);
  const provenance = provenanceOfService({ call, context, inputs, dependencies, body: [text] });
  const files = new DeclaredFiles({ ...call, outputs: [] }, context);
  const seen = { outputs: await files.surveyOutputs(undefined), clock: context.writes.clock };
  return new DependencyResult(call, files, context.writes, { provenance, seen });
}

/** The recipe may have made anything, so its dependants always run. */
export function unknownResult(declaration: Declaration, context: CacheContext): DependencyResult {
  const files = new DeclaredFiles({ ...declaration, outputs: [] }, context);
  return new DependencyResult(declaration, files, context.writes, { provenance: undefined });
}

/** For a dependency that `--no-deps` passed over, this is what its last runs left, as it is now. */
export async function resultsOnRecord(declaration: Declaration, context: CacheContext): Promise<DependencyResult[]> {
  const { identity, inputs, outputs } = declaration;
  if (inputs.length === 0) return [await resultOfOutputs(declaration, context, true)];
  const files = new DeclaredFiles(declaration, context);
  const { writes } = context;
  const record = parseRecord(RecordFile.read(recordPath(identity)));
  if (!record || record.runs.length === 0) {
    const provenance = outputs.length === 0 ? undefined : { digest: '', key: () => undefined };
    return [new DependencyResult(declaration, files, writes, { provenance })];
  }
  const results: DependencyResult[] = [];
  for (const { fingerprint, outputs: left } of record.runs) {
    const digest = digestOfRun(record.inputs, fingerprint);
    const provenance = { digest, key: () => undefined, listed: listedIn(fingerprint) };
    const seen = { clock: writes.clock, outputs: await files.resurveyOutputs(left) };
    results.push(new DependencyResult(declaration, files, writes, { provenance, seen, isPassedOver: true }));
  }
  return results;
}
