import { CONSTANTS } from '../builtins/constants.js';
import { builtinNamed } from '../builtins/table.js';
import { Constants } from '../evaluate/constant.js';
import type { Value } from '../model/value.js';
import type { Call, Name } from '../syntax/ast.js';
import type { Gaps } from './gaps.js';
import type { Names } from './names.js';
import { AlreadyReported } from './problems.js';

/** Constants of a module that may have errors: it gives up at a name that is unknown or depends on itself. */
export class GuardedConstants extends Constants {
  constructor(
    private readonly names: Names,
    private readonly gaps: Gaps,
    overrides: ReadonlyMap<string, Value>,
    lists: boolean,
  ) {
    super(names.assignments, overrides, lists);
  }

  override variable(name: Name): Promise<Value> {
    const isKnown = this.names.assignments.has(name.text) || CONSTANTS.has(name.text);
    if (!isKnown || this.gaps.hasLost('variable', name.text)) return Promise.reject(new AlreadyReported());
    return super.variable(name);
  }

  override call(call: Call): Promise<Value> {
    const isKnown = this.names.functions.has(call.name.text) || builtinNamed(call.name.text);
    return isKnown ? super.call(call) : Promise.reject(new AlreadyReported());
  }
}
