// The files that the recipes of a watched run read and write.
import type { FileDeclaration } from '../../cache/recipe/declared-files.js';
import { storeDirectory } from '../../cache/store/settings.js';
import { FileSet } from '../../fileset/file-set.js';
import { IgnoredFiles } from '../../fileset/git/ignored-files.js';
import { inputSetOf } from '../../fileset/inputs.js';
import { isWithin, slashed } from '../../fileset/paths.js';
import { plainPath } from '../../fileset/pattern.js';
import type { Config } from '../../model/config.js';
import type { Module, Recipe } from '../../model/justfile.js';
import { distinctModules } from '../../model/module-tree.js';
import { declaresFiles, hasBody, hasInputs, reloadsItself, workingDirectoryOf } from '../../model/queries.js';
import { joinPath } from '../../system/files/paths.js';
import { HOST } from '../../system/platform.js';
import type { Supervisor } from '../../system/process/supervisor.js';
import type { Patterns, WatchPlan } from '../../watch/filters.js';
import { projectTopOf } from '../../workspace/top.js';
import { evaluateFiles } from '../execute/ahead.js';
import type { Affected } from '../graph/affected.js';
import { directoryAhead, hasComputedFiles } from '../graph/declarations.js';
import { type EvaluatedFiles, namesComputedFiles } from '../graph/files.js';
import type { RunGraph } from '../graph/graph.js';
import { readsItsPackage } from '../graph/packages.js';

/** Evaluates the directories and files that depend on expressions, since a watch has to know even those. */
export async function evaluateWatched(graph: RunGraph, supervisor: Supervisor): Promise<Map<Recipe, EvaluatedFiles>> {
  const hasComputedDirectory = (recipe: Recipe): boolean =>
    declaresFiles(recipe) && directoryAhead(recipe, graph.config) === undefined;
  const wanted = [...graph.recipes].filter((recipe) => namesComputedFiles(recipe) || hasComputedDirectory(recipe));
  const evaluated = await evaluateFiles(graph, new Set(wanted), supervisor);
  for (const [recipe, { calls, isComplete }] of evaluated) {
    if (isComplete) continue;
    // A call that is not known ahead may read any file.
    const extensions = {
      ...recipe.extensions,
      ...(hasComputedFiles(recipe) && { inputs: ['.'], usesGitignore: true }),
    };
    calls.push({ directory: directoryAhead(recipe, graph.config) ?? workingDirectoryOf(recipe.module), extensions });
  }
  return evaluated;
}

/** A text that differs if the evaluated files do. */
export function summaryOf(evaluated: ReadonlyMap<Recipe, EvaluatedFiles>): string {
  const files = Array.from(evaluated.values(), ({ calls, dotenvPaths }) => [
    calls.map(({ directory, extensions }) => [directory, extensions.inputs, extensions.outputs]),
    dotenvPaths,
  ]);
  return JSON.stringify(files);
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
  const lacksInputs = (recipe: Recipe): boolean =>
    !hasInputs(recipe) && !readsItsPackage(recipe) && !reloadsItself(recipe);
  return [...new Set(named)].filter((recipe) => hasBody(recipe) && lacksInputs(recipe));
}
