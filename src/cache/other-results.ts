// The results of dependencies that did not go through `bringUpToDate`.
import type { CacheContext } from './context.js';
import { type Declaration, DeclaredFiles } from './declared-files.js';
import { DependencyResult, statesOf } from './dependency-result.js';
import { digestOfRun, fingerprintOf, storeKeyOf } from './fingerprint.js';
import type { RecipeCall } from './recipe.js';
import { RecordFile } from './record/file.js';
import { parseRecord, recordPath } from './record/record.js';

/** A recipe with outputs and no inputs always runs, so only its outputs can speak for it. */
export async function resultOfOutputs(declaration: Declaration, context: CacheContext): Promise<DependencyResult> {
  const files = new DeclaredFiles(declaration, context);
  const { clock } = context.writes;
  const outputs = await files.surveyOutputs(undefined);
  const provenance = { digest: '', key: () => outputs.summary.unreadDigest };
  return new DependencyResult(declaration.name, files, context.writes, { provenance, seen: { outputs, clock } });
}

/** A service is what its inputs make it. What it writes while it runs is nobody's input. */
export async function resultOfService(
  call: RecipeCall,
  text: string,
  context: CacheContext,
): Promise<DependencyResult> {
  const inputs = await new DeclaredFiles(call, context).surveyInputs(undefined);
  const facts = { call, context, inputs, dependencies: await statesOf(call.dependencies), body: [text] };
  // The hashes go no further than the digest, so they need no salt.
  const provenance = { digest: digestOfRun(inputs, fingerprintOf(facts, '')), key: () => storeKeyOf(facts) };
  const files = new DeclaredFiles({ ...call, outputs: [] }, context);
  return new DependencyResult(call.name, files, context.writes, { provenance });
}

/** The recipe may have made anything, so its dependants always run. */
export function unknownResult(declaration: Declaration, context: CacheContext): DependencyResult {
  const files = new DeclaredFiles({ ...declaration, outputs: [] }, context);
  return new DependencyResult(declaration.name, files, context.writes, { provenance: undefined });
}

/** For a dependency that `--no-deps` passed over, this is what its last runs left, as it is now. */
export async function resultsOnRecord(declaration: Declaration, context: CacheContext): Promise<DependencyResult[]> {
  const { name, inputs, outputs } = declaration;
  if (inputs.length === 0) return [await resultOfOutputs(declaration, context)];
  const files = new DeclaredFiles(declaration, context);
  const record = parseRecord(RecordFile.read(recordPath(context.justfile, name)));
  if (!record || record.runs.length === 0) {
    const provenance = outputs.length === 0 ? undefined : { digest: '', key: () => undefined };
    return [new DependencyResult(name, files, context.writes, { provenance })];
  }
  const results: DependencyResult[] = [];
  for (const run of record.runs) {
    const provenance = { digest: digestOfRun(record.inputs, run.fingerprint), key: () => undefined };
    const seen = { clock: context.writes.clock, outputs: await files.resurveyOutputs(run.outputs) };
    results.push(new DependencyResult(name, files, context.writes, { provenance, seen }));
  }
  return results;
}
