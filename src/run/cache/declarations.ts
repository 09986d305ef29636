// The files that recipes name, as far as that is known without running them.
import type { Declaration } from '../../cache/declared-files.js';
import type { Config } from '../../model/config.js';
import type { Recipe } from '../../model/justfile.js';
import { usualDirectoryOf, workingDirectoryOf } from '../../model/queries.js';
import type { Expression } from '../../syntax/ast.js';
import { attributeOf } from '../../syntax/attribute-table.js';
import { joinPath } from '../../system/files/paths.js';
import { identityOfRecipe } from './identity.js';

/** `cached` are the paths in its `[cache(outputs)]`. */
export function declarationOf(recipe: Recipe, directory: string, cached: readonly string[] = []): Declaration {
  const { inputs, optionalInputs, usesGitignore, outputs } = recipe.extensions;
  const patterns = cached.map((path) => (/^[!~]/.test(path) ? `./${path}` : path));
  const identity = identityOfRecipe(recipe);
  return {
    name: recipe.path,
    identity,
    directory,
    inputs,
    optionalInputs,
    usesGitignore,
    outputs: [...outputs, ...patterns],
  };
}

/** The strings of a literal, or of a list of them. Undefined for any other expression. */
function literalsOf(expression: Expression): string[] | undefined {
  const elements = expression.kind === 'list' ? expression.elements : [expression];
  const texts = elements.flatMap((element) => (element.kind === 'string' ? [element.value] : []));
  return texts.length === elements.length ? texts : undefined;
}

/** Of a recipe that has not run. Undefined if it depends on an expression, which has no value then. */
export function declarationAhead(recipe: Recipe, config: Config, cached?: Expression): Declaration | undefined {
  const place = attributeOf(recipe.node, 'working-directory')?.args[0];
  const paths = cached ? literalsOf(cached) : [];
  if (!paths) return undefined;
  if (!place) return declarationOf(recipe, usualDirectoryOf(recipe, config.invocationDirectory), paths);
  if (place.kind !== 'string') return undefined;
  return declarationOf(recipe, joinPath(workingDirectoryOf(recipe.module), place.value), paths);
}
