// The files that the recipes of a watched run read and write.
import type { FileDeclaration } from '../../cache/recipe/declared-files.js';
import { storeDirectory } from '../../cache/store/settings.js';
import { variablesOfRecipe } from '../../evaluate/references.js';
import { FileSet } from '../../fileset/file-set.js';
import { slashed } from '../../fileset/paths.js';
import { plainPath } from '../../fileset/pattern.js';
import type { Config } from '../../model/config.js';
import type { Module, Recipe } from '../../model/justfile.js';
import { distinctModules } from '../../model/module-tree.js';
import { cacheOutputsOf, declaresFiles, hasBody, hasInputs, workingDirectoryOf } from '../../model/queries.js';
import { joinPath } from '../../system/files/paths.js';
import { HOST } from '../../system/platform.js';
import type { Supervisor } from '../../system/process/supervisor.js';
import type { Patterns, WatchPlan } from '../../watch/filters.js';
import { Job } from '../execute/job.js';
import { evaluateModules } from '../execute/modules.js';
import { declarationOf, directoryAhead, literalsIn } from '../graph/declarations.js';
import type { RunGraph } from '../graph/graph.js';
import type { Invocation } from '../invoke/arguments.js';
import { literalInvocationOf } from '../invoke/parameters.js';
import type { Selection } from '../invoke/selection.js';
import { DIRECT_CHANNEL } from '../output/channel.js';

/** A recipe has one declaration for each directory that it runs in. */
export type Declarations = ReadonlyMap<Recipe, readonly FileDeclaration[]>;

/** For a `[working-directory]` that is an expression. One that needs a dependant's values cannot be known ahead. */
async function evaluatedDirectories(
  recipe: Recipe,
  calls: readonly Invocation[],
  { root }: Selection,
  config: Config,
  supervisor: Supervisor,
): Promise<Set<string>> {
  const { module } = recipe;
  const modules = await evaluateModules(root, config, supervisor, {
    modules: [module],
    variablesOf: (each) => (each === module ? variablesOfRecipe(recipe) : []),
  });
  const directories = new Set<string>();
  for (const call of calls.length > 0 ? calls : [{ recipe, args: [] }]) {
    const job = new Job(call, modules.get(module)!, supervisor, DIRECT_CHANNEL, false);
    const evaluating = job.bind().then(() => job.workingDirectory());
    directories.add(await evaluating.catch(() => workingDirectoryOf(module)));
  }
  return directories;
}

/** Of the recipes that the selection may run. Of their `[cache]` outputs, only plain strings count. */
export async function declarationsOf(graph: RunGraph, supervisor: Supervisor): Promise<Declarations> {
  const { selection, config } = graph;
  const { invocations } = selection;
  const recipes = [...graph.recipes];
  const dependencies = recipes.flatMap((recipe) => graph.dependenciesOf(recipe));
  const knownCalls = [...invocations, ...dependencies.flatMap((each) => literalInvocationOf(each) ?? [])];
  const declarations = new Map<Recipe, FileDeclaration[]>();
  for (const recipe of recipes.filter(declaresFiles)) {
    const known = directoryAhead(recipe, config);
    const calls = (): Invocation[] => knownCalls.filter((call) => call.recipe === recipe);
    const directories =
      known === undefined ? await evaluatedDirectories(recipe, calls(), selection, config, supervisor) : [known];
    const cached = literalsIn(cacheOutputsOf(recipe)).filter((path) => path !== undefined);
    declarations.set(
      recipe,
      Array.from(directories, (directory) => declarationOf(recipe, directory, cached)),
    );
  }
  return declarations;
}

/** Where jr itself writes during a run, which may be inside the project: scripts, the store and the report. */
function ownFiles(root: Module, config: Config): Patterns[] {
  const { invocationDirectory, reportFile = '-' } = config;
  const tempdirs = new Set(distinctModules(root).flatMap(({ settings }) => config.tempdir ?? settings.tempdir ?? []));
  const scripts = [...tempdirs].map((path) => ({ directory: joinPath(root.directory, path), texts: ['just-??????'] }));
  const report = reportFile === '-' ? undefined : joinPath(invocationDirectory, reportFile);
  const paths = [storeDirectory(process.env), report].filter((path) => path !== undefined);
  return [...scripts, ...paths.map((directory) => ({ directory, texts: ['.'] }))].filter(
    ({ texts, directory }) => !FileSet.of(texts, slashed(directory)).matches(slashed(root.directory)),
  );
}

export function patternsOf(
  declarations: Declarations,
  root: Module,
  config: Config,
): Pick<WatchPlan, 'inputs' | 'outputs'> {
  const all = [...declarations.values()].flat();
  const inputs = all.map(({ directory, inputs: texts, optionalInputs: optional, usesGitignore, identity }) => ({
    directory,
    texts,
    optional,
    gitignoreFrom: usesGitignore ? plainPath(identity.top, HOST) : undefined,
  }));
  const outputs = all.map(({ directory, outputs: texts }) => ({ directory, texts }));
  const hasTexts = ({ texts }: Patterns): boolean => texts.length > 0;
  return { inputs: inputs.filter(hasTexts), outputs: [...ownFiles(root, config), ...outputs.filter(hasTexts)] };
}

/** False if the invocation runs commands, and neither it nor any dependency says what they read. */
export function declaresInputs(recipe: Recipe, graph: RunGraph): boolean {
  const recipes = [...graph.reachableFrom([recipe])];
  return recipes.some(hasInputs) || !recipes.some(hasBody);
}

/** The named recipes that run commands, and do not themselves say what those read. */
export function withoutOwnInputs(invocations: readonly Invocation[]): Recipe[] {
  const recipes = new Set(invocations.map(({ recipe }) => recipe));
  return [...recipes].filter((recipe) => hasBody(recipe) && !hasInputs(recipe));
}
