// What `--choose` opens when fzf is not installed.
import { autocomplete, isCancel, log, text } from '@clack/prompts';
import type { JrError } from '../diagnostics/error.js';
import { compareText, displayWidth, lines } from '../diagnostics/text.js';
import type { Parameter, Recipe } from '../model/justfile.js';
import { isOption, isRequired, isVariadic, optionLabel, takesArgument } from '../model/queries.js';
import { signatureOf } from '../present/list.js';
import { checkValue } from '../run/invoke/parameters.js';
import { plain } from '../system/style.js';
import { splitShellWords } from './completion/shell-words.js';

const WIDEST_ALIGNED = 40;

/** Prompts go to standard error, so that standard output holds only what the recipe prints. */
const output = process.stderr;

class Cancelled extends Error {}

function answered(answer: string | symbol): string {
  if (isCancel(answer)) throw new Cancelled();
  return answer as string;
}

function labelsOf(recipes: readonly Recipe[]): string[] {
  const heads = recipes.map((recipe) =>
    `${recipe.groups.map((group) => `[${group}] `).join('')}${signatureOf(recipe.path, recipe, plain)}`.replace(
      /\s+/g,
      ' ',
    ),
  );
  const column = heads
    .map(displayWidth)
    .reduce((widest, width) => (width <= WIDEST_ALIGNED ? Math.max(widest, width) : widest), 0);
  return heads.map((head, index) => {
    const [doc] = lines(recipes[index]!.doc ?? '');
    return doc === undefined ? head : `${head}${' '.repeat(Math.max(0, column - displayWidth(head)))}  # ${doc}`;
  });
}

async function askForRecipe(unordered: readonly Recipe[]): Promise<Recipe> {
  const recipes = unordered.toSorted((a, b) => compareText(a.groups[0] ?? '', b.groups[0] ?? ''));
  const labels = labelsOf(recipes);
  const rows = recipes.map((recipe, index) => ({ path: recipe.path, label: labels[index]! }));
  const chosen = await autocomplete<string>({
    message: 'Run which recipe?',
    // Someone who types a recipe's name means that recipe, not another whose comment mentions it.
    options() {
      const typed = this.userInput.trim().toLowerCase();
      const rank = (name: string): number =>
        [name === typed, name.startsWith(typed), name.includes(typed), true].indexOf(true);
      // A value that changes with the search moves the cursor back to the best match.
      return rows
        .toSorted((a, b) => rank(a.path.toLowerCase()) - rank(b.path.toLowerCase()))
        .map(({ path, label }) => ({ value: `${path} ${typed}`, label }));
    },
    filter: (typed, { label = '' }) =>
      typed
        .toLowerCase()
        .split(/\s+/)
        .every((term) => label.toLowerCase().includes(term)),
    validate: (value) => (value === undefined ? 'No recipe matches. Change the search, or press Esc.' : undefined),
    output,
  });
  const [path] = answered(chosen).split(' ');
  return recipes.find((recipe) => recipe.path === path)!;
}

async function askForValues(recipe: Recipe, parameter: Parameter): Promise<string[]> {
  const several = isVariadic(parameter) || parameter.multiple;
  const valuesOf = (typed: string): string[] => (several ? splitShellWords(typed.trim(), {}) : [typed]);
  const hints = [
    parameter.help,
    several && 'separate several with spaces',
    parameter.patterns && `must match ${parameter.patterns.join(' or ')}`,
  ].filter(Boolean);
  const message = `${isOption(parameter) ? optionLabel(parameter) : parameter.name}${hints.length > 0 ? ` (${hints.join('; ')})` : ''}`;
  for (;;) {
    const values = valuesOf(
      answered(
        await text({ message, validate: (typed) => (typed?.trim() ? undefined : 'This needs a value.'), output }),
      ),
    );
    const problem = await checkValue(recipe, parameter, values).then(
      () => undefined,
      (error: JrError) => error.message,
    );
    if (problem === undefined) return values;
    log.error(problem, { output });
  }
}

async function askForCommandLine(recipes: readonly Recipe[]): Promise<string[]> {
  const recipe = await askForRecipe(recipes);
  const options: string[] = [];
  const positionals: string[] = [];
  for (const parameter of recipe.parameters.filter(isRequired)) {
    if (!takesArgument(parameter)) options.push(optionLabel(parameter));
    else if (isOption(parameter))
      options.push(...(await askForValues(recipe, parameter)).map((value) => `${optionLabel(parameter)}=${value}`));
    else positionals.push(...(await askForValues(recipe, parameter)));
  }
  return [recipe.path, ...options, ...(recipe.parameters.some(isOption) ? ['--'] : []), ...positionals];
}

/** Asks for a recipe and its required arguments. Answers with one command line, or if the user leaves, with none. */
export async function pick(recipes: readonly Recipe[]): Promise<string[][]> {
  try {
    return [await askForCommandLine(recipes)];
  } catch (error) {
    if (error instanceof Cancelled) return [];
    throw error;
  }
}
