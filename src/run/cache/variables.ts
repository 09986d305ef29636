// The variables that count as a recipe's inputs, beyond those that its body reads.
import type { Variable } from '../../cache/recipe/call.js';
import { childVariable, type Exports } from '../../evaluate/environment.js';
import { compileName, type NameTest } from '../../fileset/name-glob.js';
import type { Config } from '../../model/config.js';
import { foldName, HOST } from '../../system/platform.js';
import { remembered } from '../../system/remembered.js';

/** Every recipe with `jr:cache` has the same dozen entries. */
const compiled = new Map<string, string | NameTest>();
const inheritedMatches = new Map<string, readonly string[]>();
let inheritedNames: readonly string[] | undefined;

function testOf(entry: string): string | NameTest {
  return remembered(compiled, entry, () => compileName(foldName(entry, HOST)));
}

/** Whether an entry of `jr:env` matches the variable's name. An entry has the same wildcards as a file name. */
export function namesVariable(entry: string, name: string): boolean {
  const test = testOf(entry);
  return typeof test === 'string' ? test === foldName(name, HOST) : test(foldName(name, HOST));
}

/** Each variable that the entries mean, in order of name, with the value that the recipe will see. */
export function declaredVariables(entries: readonly string[], exports: Exports): Variable[] {
  const wildcards = entries.filter((entry) => typeof testOf(entry) !== 'string');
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
