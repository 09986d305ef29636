import { errorAt } from '../diagnostics/error.js';
import { textOf } from '../diagnostics/source.js';
import { didYouMean } from '../diagnostics/suggest.js';
import { JUST_VERSION } from '../system/versions.js';
import type { Expression, Name, SettingNode, StringLiteral } from './ast.js';
import type { Cursor } from './cursor.js';
import { parseExpression } from './parse-expression.js';
import { indentationProblem, isSettingName, SETTINGS } from './setting-table.js';

/** just looks for a value after these before it finds that they are not settings. */
const OTHER_KEYWORDS = 'alias assert eager else f false if import mod set true unexport x'.split(' ');

/** setting : 'set' NAME (':=' ('true' | 'false' | interpreter | expression))? */
export function parseSetting(cursor: Cursor): Pick<SettingNode, 'kind' | 'name' | 'setting' | 'value'> {
  cursor.advance();
  const name = cursor.name();
  const setting = name.text;
  if (OTHER_KEYWORDS.includes(setting) && !cursor.at(':='))
    throw cursor.unexpected("':='", `there is no setting \`${setting}\``);
  if (!isSettingName(setting))
    throw errorAt(name, `there is no setting \`${setting}\``, didYouMean(setting, Object.keys(SETTINGS)));
  const form = SETTINGS[setting];
  if (form === 'boolean')
    return { kind: 'setting', name, setting, value: !cursor.accept(':=') || parseBoolean(cursor) };
  cursor.expect(':=');
  const value = form === 'interpreter' ? parseInterpreter(cursor) : parseExpression(cursor);
  if (form === 'literal') checkLiteral(name, value);
  return { kind: 'setting', name, setting, value };
}

function parseBoolean(cursor: Cursor): boolean {
  const word = cursor.name('`true` or `false`');
  if (word.text !== 'true' && word.text !== 'false')
    throw errorAt(word, `expected \`true\` or \`false\`, but found \`${word.text}\``);
  return word.text === 'true';
}

/** interpreter : '[' expression (',' expression)* ','? ']' */
function parseInterpreter(cursor: Cursor): Expression {
  const opening = cursor.accept('[');
  if (!opening)
    throw cursor.unexpected("'['", "write the program and its arguments as a list, such as `['bash', '-cu']`");
  if (cursor.at(']')) throw cursor.unexpected('a program');
  return { kind: 'list', opening, elements: cursor.separated(']', () => parseExpression(cursor)) };
}

function checkLiteral(name: Name, value: Expression): void {
  if (value.kind !== 'string' || value.expanded || /^(?:"""|''')/.test(textOf(value.span))) {
    throw errorAt(name, `setting \`${name.text}\` takes only a plain string literal`);
  }
  if (name.text === 'minimum-version') return checkVersion(value);
  const problem = indentationProblem(value.value);
  if (problem) throw errorAt(value.span, problem);
}

/** Checked while parsing, so that it is reported ahead of whatever newer syntax follows. */
function checkVersion({ value, span }: StringLiteral): void {
  if (!/^(?:(?:0|[1-9]\d{0,8})\.){2}(?:0|[1-9]\d{0,8})$/.test(value)) {
    throw errorAt(span, `\`minimum-version\` must have the form \`MAJOR.MINOR.PATCH\`, not \`${value}\``);
  }
  const own = JUST_VERSION.split('.').map(Number);
  const lead =
    value
      .split('.')
      .map((part, index) => Number(part) - own[index]!)
      .find((difference) => difference !== 0) ?? 0;
  if (lead > 0) throw errorAt(span, `this justfile needs just ${value} or later, and jr matches just ${JUST_VERSION}`);
}
