// The files that recipes name, as far as that is known without running them.
import type { FileDeclaration } from '../../cache/recipe/declared-files.js';
import { type Identity, identityOf } from '../../cache/recipe/identity.js';
import type { Config } from '../../model/config.js';
import type { Extensions, Recipe } from '../../model/justfile.js';
import { rootOf } from '../../model/module-tree.js';
import { hasTemplates, isNoCd, parameterIndexOf, usualDirectoryOf, workingDirectoryOf } from '../../model/queries.js';
import { recipePath } from '../../model/repeats.js';
import type { Expression } from '../../syntax/ast.js';
import { attributeOf } from '../../syntax/attribute-table.js';
import { joinPath } from '../../system/files/paths.js';
import { pathFrom } from '../../system/files/relative.js';

/** A `[no-cd]` recipe works on the project that calls it, so it belongs to the root justfile and not to its own. */
function identityOfAllValues(recipe: Recipe): Identity {
  const { module, name } = recipe;
  const root = rootOf(module);
  if (isNoCd(recipe))
    return identityOf(root.ast.source.path, root.directory, recipePath(module.path, name), root.directory);
  return identityOf(module.ast.source.path, module.directory, name, root.directory);
}

/** Each value of `jr:each` has a record of its own. */
export function identityOfRecipe(recipe: Recipe): Identity {
  const identity = identityOfAllValues(recipe);
  const text = recipe.value?.text;
  return text === undefined ? identity : { ...identity, id: `${identity.id} ${text}`, value: text };
}

/** Whether the recipe's inputs or outputs depend on its arguments or variables. */
export function hasComputedFiles(recipe: Recipe): boolean {
  return hasTemplates(recipe, 'input', 'output');
}

/**
 * Calls with different files have different records. Calls that clean the same outputs share one, since each has to
 * know what the other has written.
 */
function variantOf({ inputs, outputs, cleans }: Extensions, directory: string, { directory: home }: Identity): string {
  return JSON.stringify([pathFrom(home, directory), outputs, cleans && outputs.length > 0 ? [] : inputs]);
}

/** `cached` are the paths in the recipe's `[cache(outputs)]`. `extensions` are those of a job, if there is one. */
export function declarationOf(
  recipe: Recipe,
  directory: string,
  cached: readonly string[] = [],
  extensions: Extensions = recipe.extensions,
): FileDeclaration {
  const { inputs, optionalInputs, usesGitignore, outputs, exclusiveOutputs } = extensions;
  const patterns = cached.map((path) => (/^[!~]/.test(path) ? `./${path}` : path));
  const identity = identityOfRecipe(recipe);
  return {
    name: recipe.path,
    identity: hasComputedFiles(recipe)
      ? { ...identity, variant: variantOf(extensions, directory, identity) }
      : identity,
    directory,
    inputs,
    optionalInputs,
    usesGitignore,
    outputs: [...outputs, ...patterns],
    exclusiveOutputs,
  };
}

/** The text of each element of a list, or of the one expression. Anything but a plain string gives undefined. */
export function literalsIn(expression: Expression | undefined): (string | undefined)[] {
  if (!expression) return [];
  const elements = expression.kind === 'list' ? expression.elements : [expression];
  return elements.map((element) => (element.kind === 'string' ? element.value : undefined));
}

/** Returns the directory in which the recipe runs, or undefined if that depends on an expression. */
export function directoryAhead(recipe: Recipe, config: Config): string | undefined {
  const place = attributeOf(recipe.node, 'working-directory')?.args[0];
  if (!place) return usualDirectoryOf(recipe, config.invocationDirectory);
  const value = parameterIndexOf(place, recipe) === 0 ? recipe.value?.text : undefined;
  const path = place.kind === 'string' ? place.value : value;
  return path === undefined ? undefined : joinPath(workingDirectoryOf(recipe.module), path);
}

/**
 * The declaration of a recipe that has not run. Returns undefined if the declaration depends on an expression, since
 * expressions have no value before the run.
 */
export function declarationAhead(recipe: Recipe, config: Config, cached?: Expression): FileDeclaration | undefined {
  const directory = directoryAhead(recipe, config);
  const paths = literalsIn(cached);
  const isKnown = directory !== undefined && !hasComputedFiles(recipe) && paths.every((path) => path !== undefined);
  return isKnown ? declarationOf(recipe, directory, paths) : undefined;
}
