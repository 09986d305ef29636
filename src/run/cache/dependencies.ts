// The results of a job's dependencies, in the form that src/cache/ takes.
import { resolve } from 'node:path';
import type { CacheContext } from '../../cache/recipe/context.js';
import type { FileDeclaration } from '../../cache/recipe/declared-files.js';
import type { DependencyResult } from '../../cache/recipe/dependency-result.js';
import { RecordFile } from '../../cache/record/file.js';
import { parseRecord, recordPath, type RunRecord } from '../../cache/record/record.js';
import { resultsOnRecord, unknownResult } from '../../cache/skip/other-results.js';
import type { Dependency, Recipe } from '../../model/justfile.js';
import { cacheOutputsOf, declaresFiles, hasInputs, isCached, recipesIn } from '../../model/queries.js';
import { closureOf } from '../../system/closure.js';
import { inOrder } from '../../system/in-order.js';
import { workspaceAbove } from '../../workspace/top.js';
import { declarationAhead, declarationOf, identityOfRecipe } from '../graph/declarations.js';
import type { RunGraph } from '../graph/graph.js';
import type { FinishedRecipe } from './finished-recipe.js';
import type { RunMemory } from './memory.js';

/** The recipes that a job has waited for, deepest first. The list does not go below a cached recipe. */
function nearestFinished(priors: readonly FinishedRecipe[]): FinishedRecipe[] {
  const next = (each: FinishedRecipe): readonly FinishedRecipe[] =>
    isCached(each.recipe) ? each.subsequents : [...each.priors, ...each.subsequents];
  return [...closureOf(priors, next)].reverse();
}

/** `nearest` are the recipes that `recipe` waits for, down to the cached ones. */
async function groupsOf(
  recipe: Recipe,
  declaration: FileDeclaration | undefined,
  nearest: readonly Recipe[],
  context: CacheContext,
  memory: RunMemory,
): Promise<DependencyResult[]> {
  const uncached = nearest.filter((each) => !isCached(each));
  const hasTopFiles = declaration?.exclusiveOutputs && workspaceAbove(resolve(declaration.directory)) !== undefined;
  if (!hasTopFiles && ![recipe, ...uncached].some(({ extensions }) => extensions.needs.length > 0)) return [];
  const groups = memory.packageGroups ? undefined : await import('./package-groups.js');
  memory.packageGroups ??= new groups!.PackageGroups(memory.graph, context);
  return memory.packageGroups.resultsFor(recipe, declaration, uncached);
}

async function afterRunning(
  recipe: Recipe,
  declaration: FileDeclaration,
  priors: readonly FinishedRecipe[],
  context: CacheContext,
  memory: RunMemory,
): Promise<DependencyResult[]> {
  const nearest = nearestFinished(priors);
  const results: DependencyResult[] = [];
  for (const { result } of nearest) if (result) results.push(await result());
  return [
    ...results,
    ...(await groupsOf(
      recipe,
      declaration,
      nearest.map((each) => each.recipe),
      context,
      memory,
    )),
  ];
}

/** The results of a dependency that `--no-deps` leaves out. */
export async function resultsWithoutTurn(
  recipe: Recipe,
  { config }: RunGraph,
  context: CacheContext,
  record: RunRecord | undefined,
  dependencies: readonly DependencyResult[] = [],
): Promise<DependencyResult[]> {
  const cached = hasInputs(recipe) ? undefined : cacheOutputsOf(recipe);
  const declaration = declarationAhead(recipe, config, cached);
  if (!declaration) return [unknownResult(declarationOf(recipe, recipe.module.directory), context)];
  return resultsOnRecord(declaration, context, record, dependencies);
}

async function recordOf(recipe: Recipe): Promise<RunRecord | undefined> {
  const file = RecordFile.read(recordPath(identityOfRecipe(recipe)));
  return file && (parseRecord(file) ?? (await import('../../cache/legacy/adapter.js')).parseRecordOfAnyAge(file));
}

interface KnownResults {
  /** The write counter when the records were read. */
  readonly clock: number;
  readonly byRecipe: Map<Recipe, readonly DependencyResult[]>;
}

/** The named recipes of a run share the results that were read from records, until some recipe writes. */
const knownResults = new WeakMap<RunMemory, KnownResults>();

async function fromRecords(
  recipe: Recipe,
  own: FileDeclaration,
  context: CacheContext,
  memory: RunMemory,
): Promise<DependencyResult[]> {
  const graph = memory.graph.whole;
  const { clock } = context.writes;
  if (knownResults.get(memory)?.clock !== clock) knownResults.set(memory, { clock, byRecipe: new Map() });
  const { byRecipe } = knownResults.get(memory)!;
  const nearestTo = async (
    dependant: Recipe,
    declaration: FileDeclaration | undefined,
  ): Promise<DependencyResult[]> => {
    const nearest = graph.waitedForBy(dependant, isCached);
    return [
      ...nearest.flatMap((each) => byRecipe.get(each) ?? []),
      ...(await groupsOf(dependant, declaration, nearest, context, memory)),
    ];
  };
  const unknown = (dependencies: readonly Dependency[]): Recipe[] =>
    recipesIn(dependencies).filter((each) => !byRecipe.has(each));
  for (const each of inOrder(unknown(graph.priorsOf(recipe)), (other) => unknown(graph.dependenciesOf(other)))) {
    const below = isCached(each) ? await nearestTo(each, declarationAhead(each, graph.config)) : [];
    byRecipe.set(
      each,
      declaresFiles(each) ? await resultsWithoutTurn(each, graph, context, await recordOf(each), below) : [],
    );
  }
  return nearestTo(recipe, own);
}

/** The results that the recipe's record and key list. */
export function dependenciesOf(
  recipe: Recipe,
  declaration: FileDeclaration,
  priors: readonly FinishedRecipe[],
  context: CacheContext,
  memory: RunMemory,
): Promise<DependencyResult[]> {
  return memory.graph.followsDependencies
    ? afterRunning(recipe, declaration, priors, context, memory)
    : fromRecords(recipe, declaration, context, memory);
}
