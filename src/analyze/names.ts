import { CONSTANTS } from '../builtins/constants.js';
import { builtinNamed, BUILTINS } from '../builtins/table.js';
import { errorAt, type JrError } from '../diagnostics/error.js';
import { count } from '../diagnostics/phrases.js';
import { didYouMean } from '../diagnostics/suggest.js';
import type { Module } from '../model/justfile.js';
import { type Call, type Expression, forEachReference, type Name } from '../syntax/ast.js';
import { ESCAPED_BRACES_HELP } from '../syntax/hints.js';
import { Problems } from './problems.js';

/** What an expression in a module can refer to, apart from parameters. */
export type Names = Pick<Module, 'assignments' | 'functions'>;

/** Words that open a line of a Go template. */
export const TEMPLATE_WORDS: ReadonlySet<string> = new Set(['end', 'else', 'range', 'with']);

function checkVariable(name: Name, { assignments }: Names, problems: Problems, locals: readonly string[]): void {
  const { text } = name;
  if (locals.includes(text) || assignments.has(text) || CONSTANTS.has(text)) return;
  if (problems.gaps.mayDefine('variable', text)) return;
  const fromEnvironment = /^[A-Z][A-Z\d_]+$/.test(text)
    ? `to read an environment variable, write \`env('${text}')\``
    : undefined;
  const help = TEMPLATE_WORDS.has(text)
    ? ESCAPED_BRACES_HELP
    : (didYouMean(text, [...locals, ...assignments.keys()]) ?? fromEnvironment);
  problems.report(errorAt(name, `variable \`${text}\` is not defined`, help));
}

function checkCall({ name, args }: Call, { functions }: Names, problems: Problems): void {
  const defined = functions.get(name.text)?.parameters.length;
  const arity = defined === undefined ? builtinNamed(name.text) : { min: defined, max: defined };
  if (!arity) {
    if (problems.gaps.mayDefine('function', name.text)) return;
    const help = didYouMean(name.text, [...functions.keys(), ...Object.keys(BUILTINS)]);
    return problems.report(errorAt(name, `there is no function \`${name.text}\``, help));
  }
  const { min, max } = arity;
  if ((args.length >= min && args.length <= max) || problems.gaps.hasLost('function', name.text)) return;
  const expected =
    min === max ? count(min, 'argument') : max === Infinity ? `${min} or more arguments` : `${min} or ${max} arguments`;
  problems.report(errorAt(name, `function \`${name.text}\` takes ${expected}, but is given ${args.length}`));
}

export function checkExpression(
  expression: Expression | undefined,
  names: Names,
  problems: Problems,
  locals: readonly string[] = [],
): void {
  if (expression?.kind === 'variable') return checkVariable(expression.name, names, problems, locals);
  forEachReference(expression, (reference) =>
    reference.kind === 'call'
      ? checkCall(reference, names, problems)
      : checkVariable(reference.name, names, problems, locals),
  );
}

/** The first error that `checkExpression` would report. */
export function problemIn(expression: Expression, names: Names, locals: readonly string[]): JrError | undefined {
  const errors: JrError[] = [];
  checkExpression(expression, names, new Problems({ report: (error) => errors.push(error), gaps: new Map() }), locals);
  return errors[0];
}
