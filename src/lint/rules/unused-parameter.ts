import { valuesOf } from '../../analyze/declarations.js';
import { textOf } from '../../diagnostics/source.js';
import { literalBracesIn } from '../braces.js';
import { soundDeclarations, takesEachValue } from '../declarations.js';
import type { Problem } from '../finding.js';
import { hasPositionalArguments, isUnsureOf, type LintedRecipe } from '../project.js';
import { dollarNames, referencesIn } from '../references.js';
import type { Subject } from '../subject.js';

function usedNames({ node, module }: LintedRecipe): string[] {
  const references = referencesIn(node).filter(({ isLocal }) => isLocal);
  const meant = literalBracesIn(node, module).flatMap(({ names }) => names);
  return [...references.map(({ name }) => name), ...meant, ...dollarNames(textOf(node.span))];
}

/** The versions of a recipe, as for each platform, must take the same arguments. So a use in one counts for all. */
function isUsedByVersion(name: string, recipe: LintedRecipe, recipes: readonly LintedRecipe[]): boolean {
  const versions = recipes.filter(
    ({ module, node }) => module === recipe.module && node.name.text === recipe.node.name.text,
  );
  return versions.some(
    (version) =>
      version !== recipe &&
      version.node.parameters.some(
        (parameter) =>
          parameter.name.text === name &&
          (parameter.exported || hasPositionalArguments(version) || usedNames(version).includes(name)),
      ),
  );
}

export function* unusedParameter({ recipes }: Subject): Iterable<Problem> {
  for (const recipe of recipes) {
    const { node, settings, module } = recipe;
    if (node.parameters.length === 0 || hasPositionalArguments(recipe)) continue;
    if (settings.export || isUnsureOf(module, 'export')) continue;
    const used = new Set(usedNames(recipe));
    const hasCaret = valuesOf(soundDeclarations(node), 'jr:needs').some(({ value }) => value.startsWith('^'));
    for (const parameter of node.parameters) {
      const { name, exported } = parameter;
      const isEach = takesEachValue(parameter, node);
      // A `^` starts from the package that the parameter holds.
      if (isEach && hasCaret) continue;
      if (exported || name.text.startsWith('_') || used.has(name.text)) continue;
      if (isUsedByVersion(name.text, recipe, recipes)) continue;
      yield {
        at: name,
        message: `parameter \`${name.text}\` is never used`,
        help: isEach
          ? `every value runs the same commands; use it as \`{{${name.text}}}\`, or in \`[working-directory(${name.text})]\``
          : `use it as \`{{quote(${name.text})}}\`, remove it, or call it \`_${name.text}\``,
      };
    }
  }
}
