import { storeDirectory } from '../cache/store/settings.js';
import { FileSet } from '../fileset/file-set.js';
import { slashed } from '../fileset/paths.js';
import { plainPath } from '../fileset/pattern.js';
import { variablesOfRecipe } from '../evaluate/references.js';
import type { Config } from '../model/config.js';
import type { Module, Recipe } from '../model/justfile.js';
import { distinctModules } from '../model/module-tree.js';
import { reachableFrom, usualDirectoryOf, workingDirectoryOf } from '../model/queries.js';
import { attributeOf } from '../syntax/attribute-table.js';
import { joinPath } from '../system/files/paths.js';
import { HOST } from '../system/platform.js';
import type { Supervisor } from '../system/process/supervisor.js';
import { identityOfRecipe } from './cache/identity.js';
import type { Invocation } from './invoke/arguments.js';
import { DIRECT_CHANNEL } from './output/channel.js';
import { Job } from './execute/job.js';
import { evaluateModules } from './modules.js';
import type { Patterns, WatchPlan } from '../watch/filters.js';

/** A `[working-directory]` may be any expression. One that needs a dependant's arguments cannot be known ahead. */
async function directoryOf(
  recipe: Recipe,
  root: Module,
  invocations: readonly Invocation[],
  config: Config,
  supervisor: Supervisor,
): Promise<string> {
  const { node, module } = recipe;
  const chosen = attributeOf(node, 'working-directory')?.args[0];
  if (!chosen) return usualDirectoryOf(recipe, config.invocationDirectory);
  if (chosen.kind === 'string') return joinPath(workingDirectoryOf(module), chosen.value);
  const modules = await evaluateModules(root, config, supervisor, {
    modules: [module],
    variablesOf: (each) => (each === module ? variablesOfRecipe(recipe) : []),
  });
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

/** Where jr itself writes during a run, which may be inside the project: scripts, and the store of results. */
function ownFiles(root: Module, config: Config): Patterns[] {
  const tempdirs = new Set(distinctModules(root).flatMap(({ settings }) => config.tempdir ?? settings.tempdir ?? []));
  const scripts = [...tempdirs].map((path) => ({ directory: joinPath(root.directory, path), texts: ['just-??????'] }));
  const store = storeDirectory(process.env);
  return [...scripts, ...(store === undefined ? [] : [{ directory: store, texts: ['.'] }])].filter(
    ({ texts, directory }) => !FileSet.of(texts, slashed(directory)).matches(slashed(root.directory)),
  );
}

function literalCacheOutputs({ node }: Recipe): string[] {
  const outputs = attributeOf(node, 'cache')?.keys.get('outputs')?.value;
  if (!outputs) return [];
  const elements = outputs.kind === 'list' ? outputs.elements : [outputs];
  return elements.flatMap((element) => (element.kind === 'string' ? [element.value] : []));
}

/** The `jr:inputs` and `jr:outputs` of the recipes that the invocations may run, and their `[cache]` outputs that are plain strings. */
export async function declaredPatterns(
  root: Module,
  invocations: readonly Invocation[],
  config: Config,
  supervisor: Supervisor,
): Promise<Pick<WatchPlan, 'inputs' | 'outputs'>> {
  const inputs: Patterns[] = [];
  const outputs = ownFiles(root, config);
  const named = invocations.map(({ recipe }) => recipe);
  for (const recipe of reachableFrom(named, !config.noDependencies)) {
    const read = recipe.extensions.inputs;
    const written = [...recipe.extensions.outputs, ...literalCacheOutputs(recipe)];
    if (read.length + written.length === 0) continue;
    const directory = await directoryOf(recipe, root, invocations, config, supervisor);
    const { optionalInputs: optional, usesGitignore } = recipe.extensions;
    const gitignoreFrom = usesGitignore ? plainPath(identityOfRecipe(recipe).top, HOST) : undefined;
    if (read.length > 0) inputs.push({ directory, texts: read, optional, gitignoreFrom });
    if (written.length > 0) outputs.push({ directory, texts: written });
  }
  return { inputs, outputs };
}

/** False if the invocation runs commands, and neither it nor any dependency says what they read. */
export function declaresInputs({ recipe }: Invocation, config: Config): boolean {
  const recipes = [...reachableFrom([recipe], !config.noDependencies)];
  return (
    recipes.some(({ extensions }) => extensions.inputs.length > 0) ||
    recipes.every(({ node }) => node.body.length === 0)
  );
}

/** The named recipes that run commands, and do not themselves say what those read. */
export function withoutOwnInputs(invocations: readonly Invocation[]): Recipe[] {
  const recipes = new Set(invocations.map(({ recipe }) => recipe));
  return [...recipes].filter(({ node, extensions }) => node.body.length > 0 && extensions.inputs.length === 0);
}
