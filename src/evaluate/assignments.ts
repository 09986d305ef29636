import type { Module } from '../model/justfile.js';
import type { Value } from '../model/value.js';
import type { Supervisor } from '../system/process/supervisor.js';
import { Evaluator, type LiveModule } from './evaluator.js';
import { variablesIn } from './references.js';

/** The variables that `wanted` leads to. Exported and eager ones are always needed. */
function closure(module: Module, wanted: Iterable<string>, overrides: ReadonlyMap<string, Value>): Set<string> {
  const needed = new Set(wanted);
  for (const [name, { modifier }] of module.assignments)
    if (modifier !== undefined || module.settings.export) needed.add(name);
  for (const name of needed) {
    const assignment = overrides.has(name) ? undefined : module.assignments.get(name);
    if (assignment) for (const { text } of variablesIn(assignment.value, module.functions)) needed.add(text);
  }
  return needed;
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
  for (const [name, { modifier, value }] of module.assignments) {
    if (needed && !needed.has(name)) continue;
    scope.bind(
      name,
      overrides.get(name) ?? (await evaluator.value(value)),
      modifier === 'export' || module.settings.export,
    );
  }
}
