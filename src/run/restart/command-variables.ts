// A variable that is made by a command, as in ``version := `cat VERSION` ``, may depend on any file. Restarting its
// recipes at every change would be safe but tiresome, so jr evaluates the variable again and compares the values.
import { exportsOf } from '../../evaluate/environment.js';
import type { LiveModule } from '../../evaluate/evaluator.js';
import { variablesOfRecipe } from '../../evaluate/references.js';
import type { Module, Recipe } from '../../model/justfile.js';
import { lineageOf } from '../../model/module-tree.js';
import type { Supervisor } from '../../system/process/supervisor.js';
import { evaluateModules } from '../execute/modules.js';
import type { RunGraph } from '../graph/graph.js';

type Modules = ReadonlyMap<Module, LiveModule>;

/** The values of the variables that the recipe uses, and of the variables that its commands inherit. */
function valuesOf(recipe: Recipe, modules: Modules | undefined): string | undefined {
  const live = modules?.get(recipe.module);
  if (!live) return undefined;
  const used = variablesOfRecipe(recipe).map((name) => live.scope.lookup(name));
  return JSON.stringify([used, [...exportsOf(live.module, live.dotenv, live.scope)]]);
}

/**
 * Returns the recipes whose variables no longer have the values of the last run. If jr cannot tell, it returns all the
 * recipes.
 */
export async function withNewValues(
  recipes: readonly Recipe[],
  lastRun: Modules | undefined,
  graph: RunGraph,
  supervisor: Supervisor,
): Promise<Recipe[]> {
  if (recipes.length === 0) return [];
  const { root, linked } = graph.selection;
  // Under `set export`, a recipe's commands also inherit every variable that the modules above it have evaluated.
  const inherited = new Set(recipes.flatMap(({ module }) => (module.settings.export ? lineageOf(module) : [])));
  const variablesOf = (module: Module): string[] =>
    inherited.has(module)
      ? [...(lastRun?.get(module)?.scope.bindings.keys() ?? [])]
      : recipes.filter((recipe) => recipe.module === module).flatMap(variablesOfRecipe);
  const wanted = { modules: recipes.map(({ module }) => module), variablesOf, isLinked: linked !== undefined };
  // If a command fails, the run that follows will say so.
  const now = await evaluateModules(root, { ...graph.config, quiet: true }, supervisor, wanted).catch(() => undefined);
  return recipes.filter((recipe) => !now || valuesOf(recipe, now) !== valuesOf(recipe, lastRun));
}
