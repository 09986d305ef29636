// The results of dependencies that did not go through `bringUpToDate`.
import type { RecipeCall } from '../recipe/call.js';
import type { CacheContext } from '../recipe/context.js';
import { DeclaredFiles, type FileDeclaration } from '../recipe/declared-files.js';
import { DependencyResult } from '../recipe/dependency-result.js';
import { dependencyStatesOf } from '../recipe/dependency-states.js';
import { digestOfRun, listedIn } from '../recipe/fingerprint.js';
import type { RunRecord } from '../record/record.js';
import { ServiceProvenance } from './provenance.js';

/** A recipe with outputs and no inputs always runs, so only its outputs can speak for it. */
export async function resultOfOutputs(
  declaration: FileDeclaration,
  context: CacheContext,
  isFromRecord: boolean = false,
): Promise<DependencyResult> {
  const files = new DeclaredFiles(declaration, context);
  const { clock } = context.writes;
  const outputs = await files.surveyOutputs(undefined);
  const provenance = { digest: '', key: () => outputs.summary.unreadDigest };
  return new DependencyResult(declaration, files, context.writes, {
    provenance,
    seen: { outputs, clock },
    isFromRecord,
  });
}

/** A service is what its inputs make it. What it writes while it runs is nobody's input. */
export async function resultOfService(
  call: RecipeCall,
  text: string,
  context: CacheContext,
): Promise<DependencyResult> {
  const inputs = await new DeclaredFiles(call, context).surveyInputs(undefined);
  const { dependencies } = await dependencyStatesOf(call, context.writes);
  const provenance = new ServiceProvenance({ call, context, inputs, dependencies, body: [text] });
  const files = new DeclaredFiles({ ...call, outputs: [] }, context);
  const seen = { outputs: await files.surveyOutputs(undefined), clock: context.writes.clock };
  return new DependencyResult(call, files, context.writes, { provenance, seen });
}

/** The recipe may have made anything, so its dependants always run. */
export function unknownResult(declaration: FileDeclaration, context: CacheContext): DependencyResult {
  const files = new DeclaredFiles({ ...declaration, outputs: [] }, context);
  return new DependencyResult(declaration, files, context.writes, { provenance: undefined });
}

/** For a dependency that `--no-deps` passed over, this is what its last runs left, as it is now. */
export async function resultsOnRecord(
  declaration: FileDeclaration,
  context: CacheContext,
  record: RunRecord | undefined,
): Promise<DependencyResult[]> {
  const { inputs, outputs } = declaration;
  if (inputs.length === 0) return [await resultOfOutputs(declaration, context, true)];
  const files = new DeclaredFiles(declaration, context);
  const { writes } = context;
  if (!record || record.runs.length === 0) {
    const provenance = outputs.length === 0 ? undefined : { digest: '', key: () => undefined };
    return [new DependencyResult(declaration, files, writes, { provenance })];
  }
  const results: DependencyResult[] = [];
  for (const { fingerprint, outputs: left } of record.runs) {
    const digest = digestOfRun(record.inputs, fingerprint);
    const provenance = { digest, key: () => undefined, listed: listedIn(fingerprint) };
    const seen = { clock: writes.clock, outputs: await files.resurveyOutputs(left) };
    results.push(new DependencyResult(declaration, files, writes, { provenance, seen, isFromRecord: true }));
  }
  return results;
}
