import { statSync } from 'node:fs';
import { relative } from 'node:path';
import { JrError } from '../diagnostics/error.js';
import { hashFile } from '../system/files/hash.js';
import { causeOf } from '../system/os-error.js';
import { FileSet } from './file-set.js';
import { slashed } from './paths.js';

/** For each input file: what `stat` said about it, and the hash of its contents. */
export type InputFiles = Map<string, readonly [stamp: string, hash: string]>;

interface Declaration {
  readonly name: string;
  readonly extensions: { readonly inputs: readonly string[]; readonly outputs: readonly string[] };
}

/** A file may change again within one tick of its file system's clock without its times changing. */
const FINE_TICK_MS = 50;
const COARSE_TICK_MS = 2000;

/** Empty if the file changed too recently for its times to be trusted. */
function stampOf(path: string, now: number): string {
  const { size, mtimeMs, ctimeMs, ino } = statSync(path);
  return now - ctimeMs < (ctimeMs % 1000 === 0 ? COARSE_TICK_MS : FINE_TICK_MS)
    ? ''
    : `${size} ${mtimeMs} ${ctimeMs} ${ino}`;
}

function matchingPaths({ name, extensions }: Declaration, directory: string): Set<string> {
  const inputs = FileSet.of(extensions.inputs, directory);
  const outputs = FileSet.of(extensions.outputs, directory);
  const nothingMatches = (what: string): JrError =>
    new JrError(`no file matches ${what} of recipe \`${name}\``, { help: `inputs are relative to \`${directory}\`` });
  const [unmatched] = inputs.patternsWithoutFiles();
  if (unmatched !== undefined) throw nothingMatches(`the input \`${unmatched}\``);
  // A file that is named outright is an input even if the recipe also writes it.
  const paths = new Set(inputs.files().filter((path) => inputs.bases.includes(path) || !outputs.matches(path)));
  if (paths.size === 0) throw nothingMatches('the inputs, less the outputs and exclusions,');
  return paths;
}

/** Hashes the recipe's inputs. A file that `known` has with the same stamp is not read again. */
export async function surveyInputs(recipe: Declaration, directory: string, known: InputFiles): Promise<InputFiles> {
  const files: InputFiles = new Map();
  const prefix = `${slashed(directory)}/`;
  const now = Date.now();
  for (const path of matchingPaths(recipe, directory)) {
    const name = path.startsWith(prefix) ? path.slice(prefix.length) : slashed(relative(directory, path));
    try {
      const stamp = stampOf(path, now);
      const before = known.get(name);
      files.set(name, stamp !== '' && before?.[0] === stamp ? before : [stamp, await hashFile('sha256', path)]);
    } catch (error) {
      throw new JrError(`cannot read \`${name}\`, an input of recipe \`${recipe.name}\`: ${causeOf(error)}`);
    }
  }
  return files;
}

/** The first way in which two surveys differ. */
export function inputChange(before: InputFiles, after: InputFiles): string | undefined {
  for (const [name, [, hash]] of after) {
    if (before.get(name)?.[1] !== hash) return `input \`${name}\` ${before.has(name) ? 'changed' : 'is new'}`;
  }
  for (const name of before.keys()) if (!after.has(name)) return `input \`${name}\` is gone`;
  return undefined;
}
