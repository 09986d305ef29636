import { variablesOfRecipe } from '../evaluate/references.js';
import type { Config } from '../model/config.js';
import type { Module, Recipe } from '../model/justfile.js';
import { reachableFrom, usualDirectoryOf, workingDirectoryOf } from '../model/queries.js';
import { attributeOf } from '../syntax/attribute-table.js';
import type { Supervisor } from '../system/process/supervisor.js';
import type { Invocation } from './invoke/arguments.js';
import { DIRECT_CHANNEL } from './output/channel.js';
import { Job } from './execute/job.js';
import { evaluateModules } from './modules.js';
import type { Patterns, WatchPlan } from '../watch/watcher.js';

/** A `[working-directory]` may be any expression. One that needs a dependant's arguments cannot be known ahead. */
async function directoryOf(
  recipe: Recipe,
  root: Module,
  invocations: readonly Invocation[],
  config: Config,
  supervisor: Supervisor,
): Promise<string> {
  const { node, module } = recipe;
  if (!attributeOf(node, 'working-directory')) return usualDirectoryOf(recipe, config.invocationDirectory);
  const modules = await evaluateModules(root, config, supervisor, (each) =>
    each === module ? variablesOfRecipe(recipe) : [],
  );
  const job = new Job(
    invocations.find((named) => named.recipe === recipe) ?? { recipe, args: [] },
    modules.get(module)!,
    supervisor,
    DIRECT_CHANNEL,
    false,
  );
  return job
    .bind()
    .then(() => job.workingDirectory())
    .catch(() => workingDirectoryOf(module));
}

/** The `jr:inputs` and `jr:outputs` of the recipes that the invocations may run, and their `[cache]` outputs that are plain strings. */
export async function declaredPatterns(
  root: Module,
  invocations: readonly Invocation[],
  config: Config,
  supervisor: Supervisor,
): Promise<Pick<WatchPlan, 'inputs' | 'outputs'>> {
  const inputs: Patterns[] = [];
  const outputs: Patterns[] = [];
  for (const recipe of reachableFrom(
    invocations.map((invocation) => invocation.recipe),
    !config.noDependencies,
  )) {
    const cached = attributeOf(recipe.node, 'cache')?.keys.get('outputs')?.value;
    const literals = (cached?.kind === 'list' ? cached.elements : [cached]).flatMap((element) =>
      element?.kind === 'string' ? [element.value] : [],
    );
    const [read, written] = [recipe.extensions.inputs, [...recipe.extensions.outputs, ...literals]];
    if (read.length + written.length === 0) continue;
    const directory = await directoryOf(recipe, root, invocations, config, supervisor);
    if (read.length > 0) inputs.push({ directory, texts: read });
    if (written.length > 0) outputs.push({ directory, texts: written });
  }
  return { inputs, outputs };
}
