// Cuts a recipe into what each of its shells gets, and parses that.
import type { ParseError } from 'unbash';
import type { Line } from '../../syntax/ast.js';
import { commandsOf, sigilsOf } from '../../syntax/line.js';
import type { ShellTree } from '../../syntax/shell-tree.js';
import type { LintedRecipe } from '../project.js';
import { type Shell, shellFor } from './dialect.js';
import { valuesOf } from './hole-values.js';
import { linesSplitFrom, openHeredoc } from './split.js';
import { mayCloseItsQuotes, syntaxErrorOf } from './syntax-error.js';
import { ShellText } from './text.js';
import { parseShell } from './tree.js';

/** What one shell gets: a line with its continuation lines, or the whole body of a script recipe. */
export interface ShellInput {
  readonly recipe: LintedRecipe;
  readonly shell: Shell;
  readonly lines: readonly Line[];
  readonly sigils: string;
  readonly code: ShellText;
}

/** An input that the shell can parse. */
export interface Script extends ShellInput {
  readonly tree: ShellTree;
  /** The strings that its interpolations may put into it, one to a line. */
  readonly inserted: string;
  /** The inputs of the same recipe, in order. This one is at `index`. */
  readonly siblings: readonly ShellInput[];
  readonly index: number;
}

export interface BrokenScript extends ShellInput {
  readonly error: ParseError;
  /** The inputs after it that would make it whole, if they went to the same shell. */
  readonly rest: readonly ShellInput[];
}

/** An input that may or may not parse, depending on its interpolations, is in neither list. */
export interface ShellCode {
  readonly scripts: readonly Script[];
  readonly brokenScripts: readonly BrokenScript[];
}

/** Bounds the work on a recipe that is broken throughout. */
const MOST_VAIN_SEARCHES = 5;

function inputsOf(recipe: LintedRecipe): ShellInput[] {
  const shell = shellFor(recipe);
  if (!shell) return [];
  const { node, file, settings } = recipe;
  const newText = (): ShellText => new ShellText(file.ast.source, file.tokens);
  if (recipe.isScript) return [{ recipe, shell, lines: node.body, sigils: '', code: newText().addScript(node.body) }];
  return commandsOf(node.body, settings['ignore-comments'])
    .map((lines) => {
      const sigils = sigilsOf(lines[0]!, settings.guards);
      return { recipe, shell, lines, sigils, code: newText().addCommand(lines, sigils) };
    })
    .filter(({ code }) => code.text.trim() !== '');
}

export function shellCodeOf(recipes: readonly LintedRecipe[]): ShellCode {
  const scripts: Script[] = [];
  const brokenScripts: BrokenScript[] = [];
  for (const recipe of recipes) {
    const siblings = inputsOf(recipe);
    let vainSearches = 0;
    for (let index = 0; index < siblings.length; index++) {
      const input = siblings[index]!;
      const tree = parseShell(input.code.text);
      if (!tree) continue;
      const unfinished = tree.errors[0] ?? openHeredoc(tree);
      if (unfinished && mayCloseItsQuotes(input, unfinished)) continue;
      const restCount = unfinished && vainSearches < MOST_VAIN_SEARCHES ? linesSplitFrom(siblings, index) : 0;
      if (unfinished && restCount === 0) vainSearches++;
      const error = restCount > 0 ? unfinished : syntaxErrorOf(input, tree);
      if (error) brokenScripts.push({ ...input, error, rest: siblings.slice(index + 1, index + 1 + restCount) });
      else if (tree.errors.length === 0)
        scripts.push({ ...input, tree, siblings, index, inserted: valuesOf(input.code.holes, recipe).written });
      index += restCount;
    }
  }
  return { scripts, brokenScripts };
}

export function isComment({ code }: ShellInput): boolean {
  return code.text.trimStart().startsWith('#');
}
