// Walks over modules: along every path, or to each file once.
import { JrError } from '../diagnostics/error.js';
import { LIMITS } from '../diagnostics/limits.js';
import { remembered } from '../system/remembered.js';
import type { Module } from './justfile.js';

type Children = (module: Module) => Iterable<Module>;

const shortestByRoot = new WeakMap<Module, ReadonlyMap<Module, Module>>();

function submodulesOf({ modules }: Module): Iterable<Module> {
  return modules.values();
}

export function rootOf(module: Module): Module {
  let root = module;
  while (root.parent) root = root.parent;
  return root;
}

/** The module, its parent, and so on up to the root. */
export function lineageOf(module: Module): Module[] {
  const lineage: Module[] = [];
  for (let at: Module | undefined = module; at; at = at.parent) lineage.push(at);
  return lineage;
}

/**
 * Maps each original at or below `starts` to its module with the shortest path. Among equally short paths, the first
 * wins.
 */
export function shortestFrom(starts: readonly Module[], children: Children = submodulesOf): Map<Module, Module> {
  const shortest = new Map<Module, Module>();
  const add = (module: Module): unknown => shortest.has(module.original) || shortest.set(module.original, module);
  starts.forEach(add);
  // A Map's iterator also visits what is added on the way.
  for (const module of shortest.values()) for (const submodule of children(module)) add(submodule);
  return shortest;
}

/** Like `shortestFrom`, but worked out only once for each root. */
export function shortestIn(root: Module): ReadonlyMap<Module, Module> {
  return remembered(shortestByRoot, root, () => shortestFrom([root]));
}

/** Each module once, under its shortest path. The root is first, and a parent comes before its submodules. */
export function distinctModules(root: Module): Module[] {
  return [...shortestIn(root).values()];
}

export function hasTooManyPaths({ pathCount }: Module): boolean {
  return pathCount > LIMITS.modulePaths;
}

export function tooManyPaths(subject: string, help: string): JrError {
  return new JrError(`${subject} would follow more than ${LIMITS.modulePaths} paths through \`mod\` lines`, { help });
}

/** Throws if the module has too many paths, for output that has to name every path. */
export function requireFewPaths(module: Module, flag: string): void {
  if (hasTooManyPaths(module))
    throw tooManyPaths(`\`${flag}\``, 'let packages reach each other with `jr:needs` instead of `mod`');
}

/**
 * `start` and all modules below it, depth first. If there are too many paths, each module comes only under its shortest
 * path.
 */
export function allModules(start: Module, children: Children = submodulesOf): Module[] {
  const shortest = hasTooManyPaths(start) ? shortestFrom([start], children) : undefined;
  const modules: Module[] = [];
  const pending = [start];
  for (let module = pending.pop(); module; module = pending.pop()) {
    modules.push(module);
    for (const submodule of [...children(module)].reverse())
      if (!shortest || shortest.get(submodule.original) === submodule) pending.push(submodule);
  }
  return modules;
}
