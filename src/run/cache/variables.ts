// The variables that count as a recipe's inputs, beyond those that its body reads.
import type { Variable } from '../../cache/recipe/call.js';
import { childVariable, type Exports } from '../../evaluate/environment.js';
import type { Config } from '../../model/config.js';
import { remembered } from '../../system/remembered.js';
import { hasWildcard, namesVariable } from '../invoke/variable-names.js';

/** For each list of entries, the names that count whatever the recipe exports. */
const fixedNames = new Map<string, readonly string[]>();

/** Each variable that the entries mean, in order of name, with the value that the recipe will see. */
export function declaredVariables(entries: readonly string[], exports: Exports, hasPreset: boolean): Variable[] {
  const among = (names: readonly string[]): string[] =>
    names.filter((name) => entries.some((entry) => hasWildcard(entry) && namesVariable(entry, name)));
  const fixed = remembered(fixedNames, `${hasPreset} ${entries.join(' ')}`, () => {
    // Every recipe with `jr:cache` has the same dozen wildcards, so listing them would only cost time.
    const listed = hasPreset ? entries.filter((entry) => !hasWildcard(entry)) : entries;
    return [...listed, ...among(Object.keys(process.env))];
  });
  // The empty value keeps a wildcard's key apart from the key of an unset variable with the same name.
  const valueOf = (name: string): string | undefined =>
    entries.includes(name) && hasWildcard(name) ? '' : childVariable(exports, name);
  return [...new Set([...fixed, ...among([...exports.keys()])])].sort().map((name) => [name, valueOf(name)]);
}

/**
 * Under `--inherit`, a nested call may read any override, so all of them count. Returns undefined if there are none.
 */
export function inheritedOverrides({ inherits, overrides }: Config): Variable[] | undefined {
  if (!inherits || overrides.length === 0) return undefined;
  return [...new Map(overrides.map(({ path, value }) => [path.join('::'), value]))].sort();
}
