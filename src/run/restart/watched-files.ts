// The files that the recipes of a watched run read and write.
import type { FileDeclaration } from '../../cache/recipe/declared-files.js';
import { storeDirectory } from '../../cache/store/settings.js';
import { variablesOfRecipe } from '../../evaluate/references.js';
import { FileSet } from '../../fileset/file-set.js';
import { IgnoredFiles } from '../../fileset/git/ignored-files.js';
import { inputSetOf } from '../../fileset/inputs.js';
import { isWithin, slashed } from '../../fileset/paths.js';
import { plainPath } from '../../fileset/pattern.js';
import type { Config } from '../../model/config.js';
import type { Module, Recipe } from '../../model/justfile.js';
import { distinctModules } from '../../model/module-tree.js';
import { declaresFiles, hasBody, hasInputs, workingDirectoryOf } from '../../model/queries.js';
import { joinPath } from '../../system/files/paths.js';
import { HOST } from '../../system/platform.js';
import type { Supervisor } from '../../system/process/supervisor.js';
import type { Patterns, WatchPlan } from '../../watch/filters.js';
import { projectTopOf } from '../../workspace/top.js';
import { Job } from '../execute/job.js';
import { evaluateModules } from '../execute/modules.js';
import { Affected } from '../graph/affected.js';
import { directoryAhead } from '../graph/declarations.js';
import { GraphFiles } from '../graph/files.js';
import type { RunGraph } from '../graph/graph.js';
import { readsItsPackage } from '../graph/packages.js';
import type { Invocation } from '../invoke/arguments.js';
import { literalInvocationOf } from '../invoke/parameters.js';
import type { Selection } from '../invoke/selection.js';
import { DIRECT_CHANNEL } from '../output/channel.js';

/**
 * Evaluates each `[working-directory]` that is an expression. An expression that needs a dependant's values is left
 * out.
 */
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

/** The files of the graph's recipes. A watch has to know even the directories that are expressions. */
export async function watchedFilesOf(graph: RunGraph, supervisor: Supervisor): Promise<Affected> {
  const { selection, config } = graph;
  const dependencies = [...graph.recipes].flatMap((recipe) => graph.dependenciesOf(recipe));
  const knownCalls = [...selection.invocations, ...dependencies.flatMap((each) => literalInvocationOf(each) ?? [])];
  const directories = new Map<Recipe, string[]>();
  for (const recipe of graph.recipes) {
    if (!declaresFiles(recipe) || directoryAhead(recipe, config) !== undefined) continue;
    const calls = knownCalls.filter((call) => call.recipe === recipe);
    directories.set(recipe, [...(await evaluatedDirectories(recipe, calls, selection, config, supervisor))]);
  }
  return Affected.of(new GraphFiles(graph, { directories }));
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

/**
 * If a line reads an ignored file, as in `sha256_file("dist/app")`, jr assumes that the run itself has written the
 * file.
 */
function madeAndRead({ files, sources }: Affected): Patterns[] {
  const { directory } = files.graph.selection.root;
  const top = files.spell(projectTopOf(directory, directory));
  const notIgnored = inputSetOf({ directory: top, texts: ['.'] }, new IgnoredFiles(top));
  const paths = new Set(
    [...sources.values()].flatMap(({ filesInRecipe }) =>
      filesInRecipe.filter(({ onlyExistence }) => !onlyExistence).map(({ path }) => path),
    ),
  );
  const isMade = (path: string): boolean =>
    isWithin(path, top) && !notIgnored.matches(path) && files.declarersOf([path]).length === 0;
  return [...paths].filter((path) => isMade(path)).map((path) => ({ directory: path, texts: ['.'] }));
}

export function patternsOf(affected: Affected): Pick<WatchPlan, 'inputs' | 'outputs'> {
  const { files, sources } = affected;
  const { selection, config, recipes } = files.graph;
  const all = [...new Set([...sources.values()].flatMap(({ sets }) => sets.map(({ declaration }) => declaration)))];
  const own = [...recipes].flatMap((recipe) => files.declaredBy(recipe).map(({ declaration }) => declaration));
  const inputs = all.map(({ directory, inputs: texts, optionalInputs: optional, usesGitignore, identity }) => ({
    directory,
    texts,
    optional,
    gitignoreFrom: usesGitignore ? plainPath(identity.top, HOST) : undefined,
  }));
  const outputsOf = ({ directory, outputs: texts }: FileDeclaration): Patterns => ({ directory, texts });
  // The outputs of a package's recipe that is not in the run are read like any input.
  const isOwn = new Set(own);
  const read = all.filter((declaration) => !isOwn.has(declaration)).map(outputsOf);
  const hasTexts = ({ texts }: Patterns): boolean => texts.length > 0;
  return {
    inputs: [...inputs, ...read].filter(hasTexts),
    outputs: [...ownFiles(selection.root, config), ...madeAndRead(affected), ...own.map(outputsOf).filter(hasTexts)],
  };
}

/** Returns false if the recipe runs commands, and neither the recipe nor any dependency says what the commands read. */
export function declaresInputs(recipe: Recipe, graph: RunGraph): boolean {
  const recipes = [...graph.reachableFrom([recipe])];
  return recipes.some(hasInputs) || !recipes.some(hasBody);
}

/** The named recipes that run commands, and that have no inputs of their own. */
export function withoutOwnInputs({ named }: RunGraph): Recipe[] {
  return [...new Set(named)].filter((recipe) => hasBody(recipe) && !hasInputs(recipe) && !readsItsPackage(recipe));
}
