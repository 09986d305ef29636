import { evaluateAssignments } from '../evaluate/assignments.js';
import type { LiveModule } from '../evaluate/evaluator.js';
import { Scope } from '../evaluate/scope.js';
import { loadDotenv } from '../load/dotenv.js';
import type { Config } from '../model/config.js';
import type { Module } from '../model/justfile.js';
import { findModule } from '../model/lookup.js';
import type { Value } from '../model/value.js';
import type { Supervisor } from '../system/process/supervisor.js';

/** Which of a module's variables are needed. Its exported and eager ones always are. */
export type NeededVariables = (module: Module) => Iterable<string> | 'all';

/** Reads `.env` files and evaluates variables, from the root downwards. */
export async function evaluateModules(
  root: Module,
  config: Config,
  supervisor: Supervisor,
  wanted: NeededVariables,
): Promise<Map<Module, LiveModule>> {
  const modules = new Map<Module, LiveModule>();
  const visit = async (module: Module, parent: LiveModule | undefined): Promise<void> => {
    const { values, overridden } = await loadDotenv(module, config, supervisor);
    const live: LiveModule = {
      config,
      root,
      module,
      dotenv: new Map([...(parent?.dotenv ?? []), ...values]),
      overriddenDotenv: [...(parent?.overriddenDotenv ?? []), ...overridden],
      scope: new Scope(parent?.scope ?? new Scope(undefined), true),
    };
    const overrides = new Map<string, Value>();
    for (const { path, value } of config.overrides)
      if (findModule(root, path.slice(0, -1)) === module) overrides.set(path.at(-1)!, [value]);
    await evaluateAssignments(live, overrides, wanted(module), supervisor);
    modules.set(module, live);
    for (const submodule of module.modules.values()) await visit(submodule, live);
  };
  await visit(root, undefined);
  return modules;
}
