// `--help`, alone or before a recipe.
import { JrError } from '../../diagnostics/error.js';
import { loadJustfiles } from '../../load/justfile.js';
import { findFallback, findJustfile, type Location } from '../../load/search.js';
import { recipeAt } from '../../run/invoke/invocations.js';
import { hint, print } from '../../system/output.js';
import { type Flags, parseFlags } from '../flags.js';
import { loadOptionsOf } from '../load.js';
import { withInherited } from '../nested.js';
import { helpForLast } from '../recipe-help.js';
import { requestOf } from '../request.js';

/** Returns undefined if the command line names no recipe, and throws if it names one that jr cannot find. */
async function helpOfRecipe(argv: readonly string[]): Promise<string | undefined> {
  const request = await withInherited(requestOf(parseFlags(argv, process.env)));
  if (request.command !== undefined || request.words.length === 0) return undefined;
  for (let location = findJustfile(request.search); ;) {
    const { root } = await loadJustfiles(location, loadOptionsOf(request));
    const text = await helpForLast(root, request.words, request);
    if (text !== undefined) return text;
    const above: Location | undefined = root.settings.fallback ? findFallback(location, request.search) : undefined;
    if (!above) return helpForLast(root, request.words.slice(0, recipeAt(root, request.words, 0).next), request);
    location = above;
  }
}

/** just prints its help whatever follows the flag, so jr does too unless a recipe follows. */
export async function help({ withoutHelp }: Flags): Promise<void> {
  let problem: JrError | undefined;
  const text = await helpOfRecipe(withoutHelp).catch((error: unknown) => {
    if (!(error instanceof JrError)) throw error;
    if (error.kind !== 'usage') problem = error;
    return undefined;
  });
  print(text ?? (await import('../help.js')).helpText());
  if (problem) hint([`warning: ${problem.message}`, ...problem.help.map((line) => `help: ${line}`)].join('\n'));
}
