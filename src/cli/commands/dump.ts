import type { Module, Recipe } from '../../model/justfile.js';
import { allPublicRecipes } from '../../model/queries.js';
import { formatJustfile } from '../../present/format.js';
import { dumpJson } from '../../present/json.js';
import { drawTree, topmost, type TreeFormat } from '../../present/tree.js';
import { moduleNamedBy, parseInvocations, recipesAt } from '../../run/invoke/invocations.js';
import { print } from '../../system/output.js';
import { load } from '../load.js';
import type { Request } from '../request.js';

export async function dump(request: Request): Promise<void> {
  const { flags, command } = request;
  const root = await load(request);
  const asJson = command === 'json' || flags.value('dump-format') === 'json';
  print(asJson ? dumpJson(root) : formatJustfile(root.ast, flags.value('indentation') ?? root.settings.indentation));
}

async function recipesNamed(root: Module, { words, list }: Request): Promise<Recipe[]> {
  const roots: Recipe[] = [];
  for (let position = 0; position < words.length;) {
    const { recipes, next } = await recipesAt(root, words, position, list.unsorted);
    roots.push(...recipes);
    position = next;
  }
  return roots;
}

/** Recipes need no arguments here. But a command line that would run can be drawn as it is. */
async function treeRoots(root: Module, request: Request): Promise<Recipe[]> {
  const { words, list } = request;
  const module = moduleNamedBy(root, words);
  if (module) return topmost(allPublicRecipes(module, list.unsorted));
  try {
    return await recipesNamed(root, request);
  } catch (error) {
    const invocations = await parseInvocations(root, words, list.unsorted).catch(() => Promise.reject(error));
    return invocations.map(({ recipe }) => recipe);
  }
}

export async function tree(request: Request): Promise<void> {
  const roots = await treeRoots(await load(request), request);
  print(drawTree(roots, request.flags.value('tree-format') as TreeFormat));
}
