// What `--choose` opens under `--chooser builtin`, or when fzf is not installed.
import { autocomplete } from '@clack/prompts';
import { hasLettersOf } from '../../diagnostics/suggest.js';
import { compareText, displayWidth, lines } from '../../diagnostics/text.js';
import type { Recipe } from '../../model/justfile.js';
import { signatureOf } from '../../present/list.js';
import { plain } from '../../system/style.js';
import { askForArguments } from './arguments.js';
import { answerTo, Cancelled, output } from './prompts.js';

const WIDEST_ALIGNED = 40;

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

/** Lower is better, and -1 is no match. Someone who types a recipe's name does not mean a comment that mentions it. */
function rankOf(typed: string, path: string, label: string): number {
  const [name, row] = [path.toLowerCase(), label.toLowerCase()];
  const terms = typed.split(/\s+/);
  return [
    name === typed,
    name.startsWith(typed),
    name.includes(typed),
    terms.every((term) => row.includes(term)),
    terms.every((term) => row.includes(term) || hasLettersOf(name, term)),
  ].indexOf(true);
}

async function askForRecipe(unordered: readonly Recipe[]): Promise<Recipe> {
  const recipes = unordered.toSorted((a, b) => compareText(a.groups[0] ?? '', b.groups[0] ?? ''));
  const labels = labelsOf(recipes);
  const prompt = autocomplete<string>({
    message: 'Run which recipe?',
    options() {
      const typed = this.userInput.trim().toLowerCase();
      // A value that changes with the search moves the cursor back to the best match.
      return recipes
        .map(({ path }, index) => ({ path, label: labels[index]!, rank: rankOf(typed, path, labels[index]!) }))
        .filter(({ rank }) => rank >= 0)
        .sort((a, b) => a.rank - b.rank)
        .map(({ path, label }) => ({ value: `${path} ${typed}`, label }));
    },
    filter: () => true,
    validate: (value) => (value === undefined ? 'No recipe matches. Change the search, or press Esc.' : undefined),
    output,
  });
  const [path] = (await answerTo(prompt)).split(' ');
  return recipes.find((recipe) => recipe.path === path)!;
}

/** Asks for a recipe and its arguments. Answers with one command line, or if the user leaves, with none. */
export async function pick(recipes: readonly Recipe[]): Promise<string[][]> {
  try {
    const recipe = await askForRecipe(recipes);
    return [[recipe.path, ...(await askForArguments(recipe))]];
  } catch (error) {
    if (error instanceof Cancelled) return [];
    throw error;
  }
}
