import { JrError } from '../../diagnostics/error.js';
import { didYouMean } from '../../diagnostics/suggest.js';
import type { Module } from '../../model/justfile.js';
import { missingModule, requireModule, submoduleOf } from '../../model/lookup.js';
import { publicVariables } from '../../model/queries.js';
import { joined } from '../../model/value.js';
import { formatVariables } from '../../present/variables.js';
import { evaluateModules } from '../../run/execute/modules.js';
import { stopAfterTimeout } from '../../run/run.js';
import { print, STDOUT } from '../../system/output.js';
import { isColored } from '../../system/style.js';
import { load, supervisorFor } from '../load.js';
import { pathOf, type Request } from '../request.js';

/** A path names a variable, or else a module, which stands for all its variables. */
function resolve(root: Module, path: readonly string[]): { readonly module: Module; readonly variable?: string } {
  const module = requireModule(root, path.slice(0, -1));
  const name = path.at(-1);
  if (name === undefined) return { module };
  if (module.assignments.has(name)) return { module, variable: name };
  const submodule = submoduleOf(module, name);
  if (submodule) return { module: submodule };
  if (module.absentModules.has(name)) throw missingModule(module, name, name);
  const candidates = [...[...module.assignments.keys()].sort(), ...module.modules.keys()];
  throw new JrError(`the justfile has no variable or module \`${name}\``, { help: didYouMean(name, candidates) });
}

export async function evaluate(request: Request): Promise<void> {
  const { config, flags } = request;
  const path = pathOf(request);
  const root = await load(request);
  const { module: target, variable } = resolve(root, path);
  const wanted = variable === undefined ? publicVariables(target).map(({ name }) => name.text) : [variable];
  const supervisor = supervisorFor(request);
  stopAfterTimeout(supervisor, config);
  const modules = await evaluateModules(root, config, supervisor, {
    modules: [target],
    variablesOf: (module) => (module === target ? wanted : []),
  });
  const { scope } = modules.get(target)!;
  if (variable !== undefined) return print(joined(scope.lookup(variable)));
  print(
    formatVariables(
      target,
      (name) => scope.lookup(name),
      flags.value('evaluate-format') as 'just' | 'shell',
      isColored(config.color, STDOUT),
    ),
  );
}
