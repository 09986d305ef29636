import { count } from '../../diagnostics/phrases.js';
import { cleanCache } from '../../cache/directory.js';
import type { Module } from '../../model/justfile.js';
import { allModules } from '../../model/module-tree.js';
import { originOf } from '../../run/cache/origin.js';
import { log } from '../../system/output.js';
import { load } from '../load.js';
import { pathOf, type Request } from '../request.js';

/** Removes the stored outputs of the recipes at or below `path`. Returns how many archives that was. */
async function cleanArchives(root: Module, path: readonly string[]): Promise<number> {
  const prefix = path.map((name) => `${name}::`).join('');
  const origins = allModules(root)
    .flatMap((module) => [...module.recipes.values()])
    .filter((recipe) => recipe.extensions.restores && `${recipe.path}::`.startsWith(prefix))
    .map((recipe) => originOf(recipe, root.ast.source.path));
  if (origins.length === 0) return 0;
  return (await import('../../cache/store/clean.js')).cleanStore(process.env, origins);
}

export async function clean(request: Request): Promise<void> {
  const path = pathOf(request);
  const root = await load(request);
  const entries = cleanCache(root.ast.source.path, path);
  const archives = await cleanArchives(root, path);
  if (request.config.quiet) return;
  const removed = `removed ${count(entries ?? 0, 'cache entry', 'cache entries')}`;
  if (archives > 0) log(`${removed} and ${count(archives, 'archive', 'archives')}`);
  else log(entries === undefined ? 'recipe cache not found' : removed);
}
