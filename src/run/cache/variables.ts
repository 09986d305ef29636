// The variables that count as a recipe's inputs, beyond those that its body reads.
import type { Variable } from '../../cache/recipe/call.js';
import { childVariable, type Exports } from '../../evaluate/environment.js';
import type { Config } from '../../model/config.js';
import { remembered } from '../../system/remembered.js';
import { hasWildcard, namesVariable } from '../invoke/variable-names.js';

const inheritedMatches = new Map<string, readonly string[]>();
let inheritedNames: readonly string[] | undefined;

/** Each variable that the entries mean, in order of name, with the value that the recipe will see. */
export function declaredVariables(entries: readonly string[], exports: Exports): Variable[] {
  const wildcards = entries.filter(hasWildcard);
  const matches = wildcards.flatMap((entry) => {
    const among = (names: readonly string[]): string[] => names.filter((name) => namesVariable(entry, name));
    const inherited = remembered(inheritedMatches, entry, () => among((inheritedNames ??= Object.keys(process.env))));
    return [...inherited, ...among([...exports.keys()])];
  });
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
