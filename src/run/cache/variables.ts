// The variables that count as a recipe's inputs, beyond those that its body reads.
import type { Variable } from '../../cache/recipe/call.js';
import { childVariable, type Exports } from '../../evaluate/environment.js';
import { compileName } from '../../fileset/name-glob.js';
import type { Config } from '../../model/config.js';
import { foldName, HOST } from '../../system/platform.js';

/** Whether an entry of `jr:env` matches the variable's name. An entry has the same wildcards as a file name. */
export function namesVariable(entry: string, name: string): boolean {
  const test = compileName(foldName(entry, HOST));
  return typeof test === 'string' ? test === foldName(name, HOST) : test(foldName(name, HOST));
}

/** Each variable that the entries mean, in order of name, with the value that the recipe will see. */
export function declaredVariables(entries: readonly string[], exports: Exports): Variable[] {
  const wildcards = entries.filter((entry) => typeof compileName(entry) !== 'string');
  const present = wildcards.length === 0 ? [] : [...Object.keys(process.env), ...exports.keys()];
  const matches = present.filter((name) => wildcards.some((entry) => namesVariable(entry, name)));
  return [...new Set([...entries, ...matches])].sort().map((name) => {
    // The empty value keeps a wildcard's key apart from the key of an unset variable with the same name.
    if (wildcards.includes(name)) return [name, ''];
    return [name, childVariable(exports, name)];
  });
}

/**
 * Under `--inherit`, a nested call may read any override, so all of them count. Returns undefined if there are none.
 */
export function inheritedOverrides({ inherits, overrides }: Config): Variable[] | undefined {
  if (!inherits || overrides.length === 0) return undefined;
  return [...new Map(overrides.map(({ path, value }) => [path.join('::'), value]))].sort();
}
