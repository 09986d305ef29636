// The results of dependencies that did not go through `bringUpToDate`.
import { Snapshot } from '../../fileset/snapshot.js';
import type { RecipeCall } from '../recipe/call.js';
import type { CacheContext } from '../recipe/context.js';
import { DeclaredFiles, type FileDeclaration } from '../recipe/declared-files.js';
import type { DependencyResult, Provenance } from '../recipe/dependency-result.js';
import { dependencyStatesOf } from '../recipe/dependency-states.js';
import { digestOfRun, listedIn } from '../recipe/fingerprint.js';
import type { RunRecord } from '../record/record.js';
import { ServiceProvenance } from './provenance.js';

/** A recipe with outputs and no inputs always runs, so its dependants compare only its outputs. */
export async function resultOfOutputs(
  declaration: FileDeclaration,
  context: CacheContext,
  isFromRecord: boolean = false,
): Promise<DependencyResult> {
  const files = new DeclaredFiles(declaration, context);
  const { clock } = context.writes;
  const [inputs, outputs] = [Snapshot.empty(), await files.surveyOutputs(undefined)];
  const provenance = { digest: '', key: () => outputs.summary.unreadDigest };
  const seen = { inputs, outputs, clock };
  return context.results.add(declaration, files, { provenance, seen, ...(isFromRecord && { recordedInputs: inputs }) });
}

/**
 * A service is described by its inputs. The files that a service writes while it runs do not count for its dependants.
 */
export async function resultOfService(
  call: RecipeCall,
  text: string,
  context: CacheContext,
): Promise<DependencyResult> {
  const files = new DeclaredFiles(call, context);
  const { clock } = context.writes;
  const inputs = await files.surveyInputs(undefined);
  const { dependencies } = await dependencyStatesOf(call, context);
  const provenance = new ServiceProvenance({ call, context, inputs, dependencies, body: [text] });
  const seen = { inputs, outputs: Snapshot.empty(), clock };
  return context.results.add(call, files, { provenance, seen, dependencies: call.dependencies });
}

/** The result of a recipe that may have made anything. Its dependants always run. */
export function unknownResult(declaration: FileDeclaration, context: CacheContext): DependencyResult {
  return context.results.add(declaration, new DeclaredFiles(declaration, context), { provenance: undefined });
}

/** The results of a dependency that `--no-deps` leaves out: the runs in its record, with its files as they are now. */
export async function resultsOnRecord(
  declaration: FileDeclaration,
  context: CacheContext,
  record: RunRecord | undefined,
  dependencies: readonly DependencyResult[],
): Promise<DependencyResult[]> {
  if (declaration.inputs.length === 0) return [await resultOfOutputs(declaration, context, true)];
  const hasRun = record !== undefined && record.runs.length > 0;
  if (!hasRun && declaration.outputs.length === 0) return [unknownResult(declaration, context)];
  const files = new DeclaredFiles(declaration, context);
  const { clock } = context.writes;
  const inputs = await files.surveyInputsIfReadable(record?.inputs);
  const resultOf = (provenance: Provenance, outputs: Snapshot, recordedInputs: Snapshot): DependencyResult =>
    context.results.add(declaration, files, {
      provenance,
      seen: { inputs, outputs, clock },
      dependencies,
      recordedInputs,
    });
  if (!hasRun)
    return [resultOf({ digest: '', key: () => undefined }, await files.surveyOutputs(undefined), Snapshot.empty())];
  const results: DependencyResult[] = [];
  for (const { fingerprint, outputs } of record.runs) {
    const provenance = {
      digest: digestOfRun(record.inputs, fingerprint),
      key: () => undefined,
      listed: listedIn(fingerprint),
    };
    results.push(resultOf(provenance, await files.resurveyOutputs(outputs), record.inputs));
  }
  return results;
}
