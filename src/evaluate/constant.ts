import { CONSTANTS } from '../builtins/constants.js';
import { JrError } from '../diagnostics/error.js';
import type { Span } from '../diagnostics/source.js';
import type { Value } from '../model/value.js';
import type { AssignmentNode, Backtick, Call, Name } from '../syntax/ast.js';
import { evaluate, type Surroundings } from './expression.js';

function notConstant(at: Span, what: string): JrError {
  const help =
    'settings and some attributes are read before anything runs, so they cannot depend on backticks or functions';
  return new JrError(`${what} cannot be used where a constant is needed`, { at, help, kind: 'not-constant' });
}

/** Evaluates settings and documentation, which are needed before anything may run. */
export class Constants implements Surroundings {
  private readonly known: Map<string, Value>;

  constructor(
    private readonly assignments: ReadonlyMap<string, AssignmentNode>,
    overrides: ReadonlyMap<string, Value>,
    readonly lists: boolean,
  ) {
    this.known = new Map(overrides);
  }

  async variable(name: Name): Promise<Value> {
    // Waiting unwinds the stack, which a long chain of variables would otherwise fill.
    const assignment = await Promise.resolve(this.assignments.get(name.text));
    if (!assignment) return [CONSTANTS.get(name.text)!];
    try {
      const value = this.known.get(name.text) ?? (await evaluate(assignment.value, this));
      this.known.set(name.text, value);
      return value;
    } catch (error) {
      throw error instanceof JrError && error.kind === 'not-constant'
        ? notConstant(name, `variable \`${name.text}\``)
        : error;
    }
  }

  call({ name }: Call): Promise<Value> {
    return Promise.reject(notConstant(name, 'a function'));
  }

  backtick({ span }: Backtick): Promise<Value> {
    return Promise.reject(notConstant(span, 'a backtick'));
  }
}
