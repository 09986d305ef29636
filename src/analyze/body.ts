import { errorAt } from '../diagnostics/error.js';
import type { Settings } from '../model/settings.js';
import type { RecipeNode } from '../syntax/ast.js';
import { hasAttribute } from '../syntax/attribute-table.js';
import { commandsOf, isIndented, isShebang, sigilsOf } from '../syntax/line.js';

export function isScriptRecipe(node: RecipeNode, settings: Settings): boolean {
  return (
    !hasAttribute(node, 'shell') &&
    (settings['default-script'] || isShebang(node.body[0]) || hasAttribute(node, 'script'))
  );
}

/** Checks what only holds for a recipe whose lines go to the shell one by one. */
export function checkShellRecipe(node: RecipeNode, settings: Settings): void {
  // Grouping the lines into commands is only worth it if one of them can be wrong.
  const isSuspect = settings.guards || node.body.some(isIndented);
  if (isSuspect) checkCommands(node, settings);
  const misplaced = node.attributes.find(({ name }) => name === 'cache' || name === 'extension');
  if (misplaced)
    throw errorAt(
      node.name,
      `recipe \`${node.name.text}\` is not a script, so it cannot have the attribute \`${misplaced.name}\``,
      'add `[script]` or a `#!` line',
    );
}

function checkCommands(node: RecipeNode, settings: Settings): void {
  for (const [first] of commandsOf(node.body, settings['ignore-comments'])) {
    const sigils = settings.guards ? sigilsOf(first!, true) : '';
    if (sigils.includes('?') && sigils.includes('-'))
      throw errorAt(first!, 'a line cannot start with both `?` and `-`');
    if (isIndented(first!)) {
      throw errorAt(
        first!,
        'this line is indented more than the rest of its recipe',
        'each line runs in its own shell; end the line above with `\\`, or make the recipe a `[script]`',
      );
    }
  }
}
