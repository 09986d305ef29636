import type { Module, Recipe } from '../model/justfile.js';

/** What a path written in a justfile leads to. Unlike the command line, it does not follow aliases. */
export type Target =
  | { readonly kind: 'recipe'; readonly recipe: Recipe }
  | { readonly kind: 'module'; readonly module: Module }
  /** It passes through optional modules that are absent. */
  | { readonly kind: 'disabled'; readonly absentModules: readonly string[] }
  /** `name` is the part of the path that `module` lacks. */
  | {
      readonly kind: 'unknown';
      readonly module: Module;
      readonly name: string;
      readonly candidates: readonly string[];
    };

export function resolveTarget(from: Module, path: readonly string[], prefer: 'recipe' | 'any'): Target {
  let module = from;
  for (let index = 0; index < path.length; index++) {
    const name = path[index]!;
    const isLast = index === path.length - 1;
    const recipe = isLast ? module.recipes.get(name) : undefined;
    if (recipe) return { kind: 'recipe', recipe };
    const disabled = isLast ? module.disabled.get(name) : undefined;
    if (disabled?.kind === 'recipe') return { kind: 'disabled', absentModules: disabled.absentModules };
    const mayBeModule = !isLast || prefer === 'any';
    const submodule = mayBeModule ? module.modules.get(name) : undefined;
    if (!submodule && mayBeModule && module.absentModules.has(name))
      return { kind: 'disabled', absentModules: [[...module.path, name].join('::')] };
    if (!submodule)
      return { kind: 'unknown', module, name, candidates: [...(isLast ? module.recipes : module.modules).keys()] };
    module = submodule;
  }
  return { kind: 'module', module };
}
