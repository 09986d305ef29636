// Whether what a recipe read stayed as it was while the recipe ran. If not, there is no telling what its outputs are from.
import type { Snapshot } from '../fileset/snapshot.js';
import { type Findings, inputChange, OUTPUT_PERMISSIONS } from './check.js';
import type { DeclaredFiles } from './declared-files.js';

export interface Disturbance {
  /** Undefined if there was none. */
  readonly reason: string | undefined;
  /** Whether all is as it was in the end. */
  readonly isUndone?: boolean;
  readonly inputs: Snapshot;
  /** The inputs that were written to. */
  readonly rewritten: readonly string[];
}

function rewrittenInputs(before: Snapshot, after: Snapshot): string[] {
  if (after.repeats(before)) return [];
  return before.names.filter((name, index) => {
    const at = after.names[index] === name ? index : after.indexOf(name);
    return at !== undefined && before.stamps.wasRewritten(index, after.stamps, at);
  });
}

async function dependencyChange(files: DeclaredFiles, { dependencies }: Findings): Promise<string | undefined> {
  for (const { product, outputs } of dependencies) {
    if (!product.source) return `it is not known what \`${product.name}\` was made from`;
    for (const { name } of outputs.differences(await product.outputs(), OUTPUT_PERMISSIONS)) {
      const isOwn = files.outputs.matches(product.files.pathOf(name));
      if (!isOwn) return `\`${name}\`, an output of \`${product.name}\`, changed during the run`;
    }
  }
  return undefined;
}

export async function disturbanceOf(files: DeclaredFiles, findings: Findings): Promise<Disturbance> {
  const inputs = await files.surveyInputs(findings.inputs);
  const rewritten = rewrittenInputs(findings.inputs, inputs);
  const change = inputChange(findings.inputs, inputs);
  const reason = change ? `${change} since it started` : await dependencyChange(files, findings);
  if (reason !== undefined) return { reason, inputs, rewritten };
  // An edit that was undone may have been read meanwhile. What happens on every run is the recipe's own doing.
  const usual = new Set(findings.record?.rewritten);
  const unusual = rewritten.find((name) => !usual.has(name) && !files.outputs.matches(files.pathOf(name)));
  if (unusual === undefined) return { reason: undefined, inputs, rewritten };
  return { reason: `input \`${unusual}\` was written to during the run`, isUndone: true, inputs, rewritten };
}
