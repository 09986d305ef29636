// just keeps attributes in a sorted set. The order shows in `--dump`, `--fmt` and the JSON dump,
// and decides which `[env]` is evaluated first.
import { type Span, textOf } from '../diagnostics/source.js';
import { compareNames, compareText } from '../diagnostics/text.js';
import { type Attribute, childrenOf, type Expression, type StringLiteral } from './ast.js';
import { countOf } from './attribute-table.js';

const FORMS = [
  '&&',
  'assert',
  'backtick',
  'call',
  'comparison',
  '+',
  'conditional',
  'format',
  'group',
  '/',
  'list',
  '++',
  'not',
  '||',
  'string',
  'variable',
];

function rank(expression: Expression): number {
  if (expression.kind === 'chain') return FORMS.indexOf(expression.operators[0]!.kind);
  return FORMS.indexOf(expression.kind === 'logical' ? expression.operator : expression.kind);
}

function comparePlaces(a: Span, b: Span): number {
  return (
    a.source.position(a.start).column - b.source.position(b.start).column ||
    a.end - a.start - (b.end - b.start) ||
    a.start - b.start
  );
}

function quoteRank({ span }: StringLiteral): number {
  const text = textOf(span);
  return (text[0] === '"' ? 0 : 2) + (/^(?:"""|''')/.test(text) ? 1 : 0);
}

function compareLists(a: readonly (Expression | undefined)[], b: readonly (Expression | undefined)[]): number {
  for (let index = 0; index < Math.min(a.length, b.length); index++) {
    const order = compareOptional(a[index], b[index], compareExpressions);
    if (order !== 0) return order;
  }
  return a.length - b.length;
}

function compareExpressions(a: Expression, b: Expression): number {
  if (a.kind === 'string' && b.kind === 'string') {
    return (
      compareText(a.value, b.value) ||
      Number(a.expanded) - Number(b.expanded) ||
      quoteRank(a) - quoteRank(b) ||
      comparePlaces(a.span, b.span)
    );
  }
  if (a.kind === 'backtick' && b.kind === 'backtick')
    return compareText(a.command, b.command) || comparePlaces(a.span, b.span);
  if (a.kind === 'format' && b.kind === 'format') return compareExpressions(a.pieces[0]!, b.pieces[0]!);
  if (a.kind === b.kind && 'name' in a && 'name' in b) return comparePlaces(a.name, b.name);
  return rank(a) - rank(b) || compareLists(childrenOf(a), childrenOf(b));
}

/** Orders by presence first: what is absent comes before what is there. */
function compareOptional<T>(a: T | undefined, b: T | undefined, compare: (a: T, b: T) => number): number {
  return a !== undefined && b !== undefined ? compare(a, b) : Number(a !== undefined) - Number(b !== undefined);
}

/** An `[arg]` sorts by these keys, ahead of its parameter's name. */
function compareArgKeys(a: Attribute, b: Attribute): number {
  const byPlace = (key: string): number => compareOptional(a.keys.get(key)?.name, b.keys.get(key)?.name, comparePlaces);
  const byCount = (key: 'min' | 'max'): number =>
    compareOptional(countOf(a, key), countOf(b, key), (x, y) => Number(x - y)) || byPlace(key);
  const longName = ({ keys, args }: Attribute): Expression | undefined =>
    keys.has('long') ? (keys.get('long')!.value ?? args[0]) : undefined;
  const byLong = compareOptional(longName(a), longName(b), compareExpressions);
  return byPlace('flag') || byPlace('help') || byLong || byCount('max') || byCount('min') || byPlace('multiple');
}

export function compareAttributes(a: Attribute, b: Attribute): number {
  return compareNames(a.name, b.name) || (a.name === 'arg' ? compareArgKeys(a, b) : 0) || compareLists(a.args, b.args);
}
