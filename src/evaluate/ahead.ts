// Evaluates an expression before the run, without starting a command or reading a `.env` file.
import { builtinArgument, callBuiltin } from '../builtins/table.js';
import { JrError, unlessFaulty } from '../diagnostics/error.js';
import type { Config } from '../model/config.js';
import type { Module } from '../model/justfile.js';
import { rootOf } from '../model/module-tree.js';
import { workingDirectoryOf } from '../model/queries.js';
import type { Value } from '../model/value.js';
import type { Call, Expression } from '../syntax/ast.js';
import { Constants } from './constant.js';
import { evaluate, evaluateAll } from './expression.js';

function notKnownAhead(): never {
  throw new JrError('this value is known only in a run', { kind: 'not-constant' });
}

/** Constants, and also the built-in functions whose results are the same now as in the run. */
class ValuesAhead extends Constants {
  constructor(
    private readonly module: Module,
    private readonly config: Config,
    overrides: ReadonlyMap<string, Value>,
  ) {
    super(module.assignments, overrides, module.settings.lists);
  }

  override async call({ name, args }: Call): Promise<Value> {
    const { module, config } = this;
    if (module.functions.has(name.text) || name.text.startsWith('env')) notKnownAhead();
    const given = (await evaluateAll(args, this)).map((value, position) => builtinArgument(name.text, position, value));
    const place = {
      config,
      root: rootOf(module),
      module,
      sourceFile: name.source.path,
      workingDirectory: workingDirectoryOf(module),
    };
    return callBuiltin(
      name.text,
      { ...place, dotenv: new Map(), recipeName: undefined, isDependency: false, shell: notKnownAhead },
      given,
    );
  }
}

/** Undefined if the value is known only in a run. The expression may name only the module's variables. */
export function valueAhead(
  expression: Expression,
  module: Module,
  config: Config,
  overrides: ReadonlyMap<string, Value>,
): Promise<Value | undefined> {
  return unlessFaulty(evaluate(expression, new ValuesAhead(module, config, overrides)));
}
