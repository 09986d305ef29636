import type { Config } from '../model/config.js';
import type { Module } from '../model/justfile.js';
import { findModule } from '../model/lookup.js';
import { isExportedVariable } from '../model/queries.js';
import type { Value } from '../model/value.js';
import { closureOf } from '../system/closure.js';
import type { Supervisor } from '../system/process/supervisor.js';
import { Evaluator, type LiveModule } from './evaluator.js';
import { variablesIn } from './references.js';

/** The variables that the command line sets in this module. */
export function overridesIn(module: Module, root: Module, { overrides }: Config): Map<string, Value> {
  const own = overrides.filter(({ path }) => findModule(root, path.slice(0, -1)) === module);
  return new Map(own.map(({ path, value }) => [path.at(-1)!, [value]]));
}

/** The named variables, and the variables that their values are made from. */
export function withReferences(
  module: Module,
  names: Iterable<string>,
  overrides: ReadonlyMap<string, Value>,
): Set<string> {
  return closureOf(names, (name) => {
    const assignment = overrides.has(name) ? undefined : module.assignments.get(name);
    return assignment ? variablesIn(assignment.value, module.functions).map(({ text }) => text) : [];
  });
}

/** The variables that `wanted` leads to. Exported and eager ones are always needed. */
function closure(module: Module, wanted: Iterable<string>, overrides: ReadonlyMap<string, Value>): Set<string> {
  const needed = new Set(wanted);
  for (const [name, { modifier }] of module.assignments)
    if (modifier !== undefined || module.settings.export) needed.add(name);
  return withReferences(module, needed, overrides);
}

/** Fills the module's scope with all its variables, or with those that `wanted` needs. */
export async function evaluateAssignments(
  live: LiveModule,
  overrides: ReadonlyMap<string, Value>,
  wanted: Iterable<string> | 'all',
  supervisor: Supervisor,
): Promise<void> {
  const { module, scope } = live;
  const needed = wanted === 'all' ? undefined : closure(module, wanted, overrides);
  const evaluator = new Evaluator(live, scope, supervisor);
  for (const [name, assignment] of module.assignments) {
    if (needed && !needed.has(name)) continue;
    scope.bind(
      name,
      overrides.get(name) ?? (await evaluator.value(assignment.value)),
      isExportedVariable(assignment, module.settings),
    );
  }
}
