import { errorAt } from '../diagnostics/error.js';
import { missedBound, ticked } from '../diagnostics/phrases.js';
import { lineOf, type Span, textOf } from '../diagnostics/source.js';
import { didYouMean } from '../diagnostics/suggest.js';
import type { Attribute, AttributeKey, Expression, Name, StringLiteral } from './ast.js';
import { compareAttributes } from './attribute-order.js';
import { ATTRIBUTES, countOf, isAttributeName, literalsOf, optionName } from './attribute-table.js';
import { type Cursor, fitted } from './cursor.js';
import { atPrefix, parseExpression } from './parse-expression.js';

export const NO_ATTRIBUTES: readonly Attribute[] = [];
const NO_KEYS: ReadonlyMap<string, AttributeKey> = new Map();
const CONTINUABLE_SIGNALS = ['SIGHUP', 'SIGINT', 'SIGQUIT'];
const LARGEST_COUNT = 2n ** 64n - 1n;

interface Arguments {
  readonly positional: { readonly first: Span; readonly value: Expression }[];
  keys: Map<string, AttributeKey> | undefined;
}

/** attributes : ('[' attribute (',' attribute)* ']' eol)* */
export function parseAttributes(cursor: Cursor): readonly Attribute[] {
  if (!cursor.at('[')) return NO_ATTRIBUTES;
  const attributes: Attribute[] = [];
  let seen: Map<string, Attribute> | undefined;
  while (cursor.accept('[')) {
    do {
      const attribute = parseAttribute(cursor);
      // Most items have one attribute, which needs no comparing.
      if (attributes.length === 1) rejectDuplicate(attributes[0]!, (seen = new Map()));
      if (seen) rejectDuplicate(attribute, seen);
      attributes.push(attribute);
    } while (cursor.accept(','));
    cursor.expect(']', "',' or ']'");
    const comment = cursor.endOfLine();
    if (comment !== undefined) attributes.push({ ...attributes.pop()!, comment });
  }
  return fitted(attributes.length > 1 ? attributes.sort(compareAttributes) : attributes);
}

/** attribute : NAME (':' expression | '(' arguments ')')? */
function parseAttribute(cursor: Cursor): Attribute {
  const span = cursor.name('an attribute');
  const name = span.text;
  if (!isAttributeName(name))
    throw errorAt(span, `there is no attribute \`${name}\``, didYouMean(name, Object.keys(ATTRIBUTES)));
  const spec = ATTRIBUTES[name];
  const given: Arguments = { positional: [], keys: undefined };
  if (cursor.accept(':')) given.positional.push({ first: cursor.next, value: parseExpression(cursor) });
  else if (cursor.accept('(')) cursor.separated(')', () => parseArgument(cursor, span, given));

  const { 0: min, 1: max } = spec.arity;
  const { length } = given.positional;
  if (length < min || length > max)
    throw errorAt(span, `attribute \`${name}\` takes ${missedBound(length, min, max, 'argument')}, but has ${length}`);
  const computed = spec.expressions ? undefined : given.positional.find(({ value }) => value.kind !== 'string');
  if (computed) throw notLiteral(computed.first, name);

  const attribute: Attribute = {
    name,
    span,
    args: given.positional.map(({ value }) => value),
    keys: given.keys ?? NO_KEYS,
  };
  if (name === 'arg') checkArg(cursor, attribute);
  if (name === 'cache') for (const key of Object.keys(spec.keys!)) checkKey(attribute, key);
  if (name === 'continue') checkSignals(attribute);
  const unknown = given.keys && [...given.keys.keys()].sort().find((key) => !Object.hasOwn(spec.keys ?? {}, key));
  if (unknown !== undefined) {
    throw errorAt(
      attribute.keys.get(unknown)!.name,
      `attribute \`${name}\` has no key \`${unknown}\``,
      didYouMean(unknown, Object.keys(spec.keys ?? {})),
    );
  }
  return attribute;
}

/** argument : NAME ('=' expression)? | expression. Only attributes that have keys take a bare name for one. */
function parseArgument(cursor: Cursor, attribute: Name, given: Arguments): void {
  const first = cursor.next;
  const takesKeys = isAttributeName(attribute.text) && ATTRIBUTES[attribute.text].keys !== undefined;
  if (!takesKeys || first.kind !== 'name' || atPrefix(cursor, 'x')) {
    const value = parseExpression(cursor);
    if (given.keys) throw errorAt(first, 'positional arguments must come before keys');
    given.positional.push({ first, value });
    return;
  }
  const name = cursor.name();
  const value = cursor.accept('=') && parseExpression(cursor);
  if (given.keys?.has(name.text))
    throw errorAt(name, `attribute \`${attribute.text}\` has the key \`${name.text}\` twice`);
  (given.keys ??= new Map()).set(name.text, { name, value });
}

function notLiteral(at: Span, attribute: string): Error {
  return errorAt(at, `attribute \`${attribute}\` takes only string literals here`);
}

/** Checks that a key, if present, has the form that the table gives it. */
function checkKey(attribute: Attribute, keyName: string): AttributeKey | undefined {
  const key = attribute.keys.get(keyName);
  if (!key) return undefined;
  const form = ATTRIBUTES[attribute.name].keys![keyName]!;
  if (form === 'switch' && key.value) {
    const owner = literalsOf(attribute)[0]!.value;
    throw errorAt(key.name, `key \`${keyName}\` of parameter \`${owner}\` takes no value`);
  }
  if (!key.value && (form === 'expression' || form === 'literal'))
    throw errorAt(key.name, `key \`${keyName}\` needs a value`, `write \`${keyName}='…'\``);
  if (key.value && key.value.kind !== 'string' && form.endsWith('literal')) throw notLiteral(key.name, attribute.name);
  return key;
}

function checkOptionName(attribute: Attribute, form: 'long' | 'short'): void {
  const key = checkKey(attribute, form);
  const literal = key?.value as StringLiteral | undefined;
  if (!literal) return;
  const { value, span } = literal;
  const fail = (problem: string): Error =>
    errorAt(span, `the ${form} option name of parameter \`${literalsOf(attribute)[0]!.value}\` ${problem}`);
  if (value.includes('=')) throw fail('contains `=`');
  if (value === '') throw fail('is empty');
  if (value.startsWith('-')) throw fail('must be written without its leading dash');
  if (form === 'short' && [...value].length > 1) throw fail('must be one character');
}

function checkCount(attribute: Attribute, bound: 'min' | 'max'): void {
  const literal = checkKey(attribute, bound)?.value as StringLiteral | undefined;
  if (literal && (!/^(?:0|[1-9]\d*)$/.test(literal.value) || BigInt(literal.value) > LARGEST_COUNT)) {
    throw errorAt(literal.span, `\`${bound}\` must be a whole number in plain digits, not \`${literal.value}\``);
  }
}

function checkArg(cursor: Cursor, attribute: Attribute): void {
  const { keys } = attribute;
  const parameter = literalsOf(attribute)[0]!.value;
  const optionKey = (name: string): AttributeKey | undefined => {
    const key = checkKey(attribute, name);
    if (key && optionName(attribute, 'long') === undefined && optionName(attribute, 'short') === undefined) {
      throw errorAt(key.name, `\`${name}\` only applies to an option`, 'add `long` or `short`');
    }
    return key;
  };
  checkOptionName(attribute, 'long');
  checkOptionName(attribute, 'short');
  checkKey(attribute, 'pattern');
  optionKey('value');
  const flag = optionKey('flag');
  const rival = flag && ['value', 'pattern'].find((name) => keys.has(name));
  if (rival) throw errorAt(flag.name, `parameter \`${parameter}\` cannot have both \`flag\` and \`${rival}\``);
  optionKey('multiple');
  checkCount(attribute, 'max');
  checkCount(attribute, 'min');
  const [min, max] = [countOf(attribute, 'min'), countOf(attribute, 'max')];
  if (min !== undefined && max !== undefined && min > max)
    throw errorAt(keys.get('min')!.name, `\`min\` is \`${min}\`, which is more than \`max\`, \`${max}\``);
  checkKey(attribute, 'help');
  for (const name of ['flag', 'multiple', 'max', 'min']) {
    if (keys.has(name)) cursor.needsLists(keys.get(name)!.name, `the \`${name}\` key`);
  }
}

function checkSignals(attribute: Attribute): void {
  const invalid = literalsOf(attribute).find(({ value }) => !CONTINUABLE_SIGNALS.includes(value));
  if (invalid) throw errorAt(invalid.span, `\`${invalid.value}\` is not one of ${ticked(CONTINUABLE_SIGNALS, 'or')}`);
}

function rejectDuplicate(attribute: Attribute, seen: Map<string, Attribute>): void {
  const { name, span } = attribute;
  const subject = name === 'arg' || name === 'group' ? literalsOf(attribute)[0]! : undefined;
  if (ATTRIBUTES[name].repeatable && !subject) return;
  const identity = subject ? `${name} ${subject.value}` : name;
  const first = seen.get(identity);
  seen.set(identity, attribute);
  if (!first) return;
  const what =
    name === 'arg' ? `\`arg\` for \`${subject!.value}\`` : `\`${name}${subject ? `(${textOf(subject.span)})` : ''}\``;
  throw errorAt(span, `attribute ${what} is given twice: on line ${lineOf(first.span)} and on line ${lineOf(span)}`);
}
