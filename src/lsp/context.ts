// What kind of name belongs at a place, judged from the text alone so that it works on a half-typed item.
import { EXTENSION_KEYS, type ExtensionKey } from '../analyze/extension-table.js';
import { contains, textOf } from '../diagnostics/source.js';
import type { Ast, BrokenItem, Item, Name } from '../syntax/ast.js';
import { ATTRIBUTES, isAttributeName } from '../syntax/attribute-table.js';
import { isSettingName, SETTINGS } from '../syntax/setting-table.js';
import { type Scan, scan, type Word } from './scan.js';

/** What may be a call of `just` in a recipe's body. */
export interface TypedCall {
  readonly kind: 'call';
  /** The first word as it is written: the program's name, an interpolation or a shell variable. */
  readonly program: string;
  /** The words from the first recipe up to the word at the cursor. */
  readonly words: readonly string[];
}

export type Expectation =
  | {
      readonly kind:
        'keyword' | 'setting' | 'boolean' | 'attribute' | 'extension' | 'rule' | 'group' | 'service option';
    }
  | { readonly kind: 'key'; readonly attribute: 'arg' | 'cache' }
  /** `modules` are the names before the last `::`. */
  | { readonly kind: 'recipe'; readonly modules: readonly string[] }
  | TypedCall
  /** `typed` is the value of `jr:needs` up to the cursor. */
  | { readonly kind: 'need'; readonly typed: string }
  | { readonly kind: 'expression' | 'parameter' | 'variable'; readonly parameters: readonly string[] };

export interface Context {
  /** The whole word at the cursor, which may be empty. */
  readonly word: Name;
  readonly expects: Expectation;
}

function lineStart(text: string, offset: number): number {
  const start = offset === 0 ? 0 : text.lastIndexOf('\n', offset - 1) + 1;
  return start === 0 && text.startsWith('\uFEFF') ? Math.min(1, offset) : start;
}

/** The last item that starts at or before the offset. */
export function itemBefore({ items, broken }: Ast, offset: number): Item | BrokenItem | undefined {
  const [whole, damaged] = [items, broken].map((list) => list.findLast(({ span }) => span.start <= offset));
  return whole && damaged && damaged.span.start > whole.span.start ? damaged : (whole ?? damaged);
}

/** The names that the start of a recipe's or function's header declares. */
function parametersAmong(words: readonly Word[]): string[] {
  const [, ...rest] = words[0]?.text === '@' ? words.slice(1) : words;
  const depth = rest[0]?.text === '(' ? 1 : 0;
  const end = rest.findIndex((word) => word.kind === 'symbol' && word.depth === 0 && /^:=?$/.test(word.text));
  return rest
    .slice(0, end < 0 ? undefined : end)
    .filter((word, index) => word.kind === 'name' && word.depth === depth && rest[index - 1]?.text !== '=')
    .map(({ text }) => text);
}

export function parametersOf(item: Item | BrokenItem | undefined): string[] {
  if (item && 'header' in item) return parametersAmong(scan(textOf(item.header)).words);
  return item?.kind === 'recipe' ? item.parameters.map(({ name }) => name.text) : [];
}

function recipeAfter(words: readonly Word[]): Expectation {
  const modules: string[] = [];
  for (let at = words.length - 1; at > 0 && words[at]!.text === '::'; at -= 2) modules.unshift(words[at - 1]!.text);
  return { kind: 'recipe', modules };
}

function inMetadata(earlier: readonly string[], typed: string, parameters: readonly string[]): Expectation | undefined {
  if (earlier.length === 0 || /^jr:(?!:)/.test(typed)) return { kind: 'extension' };
  const key = earlier.findLast((value) => /^jr:(?!:)/.test(value));
  const isInBraces = typed.lastIndexOf('{{') > typed.lastIndexOf('}}');
  if (isInBraces && EXTENSION_KEYS[key as ExtensionKey]?.interpolated) return { kind: 'expression', parameters };
  if (key === 'jr:service' && earlier.at(-1) !== key) return { kind: 'service option' };
  if (key === 'jr:secret') return { kind: 'variable', parameters };
  if (key === 'jr:finally') return { kind: 'recipe', modules: typed.split('::').slice(0, -1) };
  if (key === 'jr:needs') return { kind: 'need', typed };
  return key === 'jr:allow' ? { kind: 'rule' } : undefined;
}

function inAttribute({ words, brackets, state }: Scan, parameters: readonly string[]): Expectation | undefined {
  const previous = words.at(-1)!;
  const nameIndex =
    words.findLastIndex(({ text, depth }) => (text === '[' && depth === 0) || (text === ',' && depth === 1)) + 1;
  if (nameIndex === words.length) return { kind: 'attribute' };
  const attribute = words[nameIndex]!.text;
  const args = words.slice(nameIndex + 2);
  if (state === 'string') {
    const earlier = args.slice(0, -1).flatMap(({ kind, text }) => (kind === 'string' ? [text] : []));
    if (attribute === 'metadata') return inMetadata(earlier, previous.text, parameters);
    if (attribute === 'group') return { kind: 'group' };
    return attribute === 'arg' && args.length === 1 ? { kind: 'parameter', parameters } : undefined;
  }
  const startsArgument = brackets.length === 2 && previous.kind === 'symbol' && /^[(,]$/.test(previous.text);
  if (startsArgument && attribute === 'arg') return args.length > 0 ? { kind: 'key', attribute } : undefined;
  if (startsArgument && attribute === 'cache') return { kind: 'key', attribute };
  if (!isAttributeName(attribute) || !(ATTRIBUTES[attribute].expressions || ATTRIBUTES[attribute].keys))
    return undefined;
  return { kind: 'expression', parameters: ['arg', 'doc', 'env'].includes(attribute) ? [] : parameters };
}

/** A command that starts with `program`, and its flags and overrides. A flag that has a value ends the match. */
function callPattern(program: RegExp): RegExp {
  const start = /(?:^[ \t]*[@-]*|(?:[;&|(]|(?<!\{)\{)[ \t]*|\b(?:then|do|else|exec) +)/;
  const flag = /-[nqv]+|--(?:yes|quiet|dry-run|no-deps|no-cache|parallel|unstable)|[\w:-]+=\S*/;
  return new RegExp(`${start.source}(${program.source}) +(?:(?:${flag.source}) +)*((?![- ])[^;&|]*)$`);
}

const CALLS = [/just|jr/, /["']?(?:\{\{[^{}]*\}\}|\$\w+|\$\{\w+\})["']?/].map(callPattern);

function inBody(line: string): Expectation | undefined {
  if (/\b(?:cd|pushd) /.test(line)) return undefined;
  const [, program, rest] = CALLS.map((call) => call.exec(line.slice(-1000))).find(Boolean) ?? [];
  const words = rest?.match(/(?:\{\{.*?\}\}|"[^"]*"|'[^']*'|\S)+/g) ?? [];
  return program === undefined ? undefined : { kind: 'call', program, words };
}

function inHeader({ words, brackets }: Scan): Expectation | undefined {
  const [first, second] = words.map(({ text }) => text);
  const has = (symbol: string): boolean => words.some((word) => word.kind === 'symbol' && word.text === symbol);
  if (first === undefined) return { kind: 'keyword' };
  if (first === 'set' && second === undefined) return { kind: 'setting' };
  if (has(':=')) {
    if (first === 'alias' && second !== ':=') return recipeAfter(words);
    if (first === 'set' && isSettingName(second!) && SETTINGS[second] === 'boolean') return { kind: 'boolean' };
    return { kind: 'expression', parameters: second === '(' ? parametersAmong(words) : [] };
  }
  const parameters = parametersAmong(words);
  if (has(':')) {
    const inside = words.slice((brackets[0]?.index ?? words.length) + 1);
    const isPath = inside.length % 2 === 0 && inside.every(({ text }, index) => index % 2 === 0 || text === '::');
    return isPath ? recipeAfter(words) : { kind: 'expression', parameters };
  }
  // A default sees the parameters before its own.
  const inDefault = words.at(-1)!.text === '=' || (brackets.length > 0 && second !== '(');
  return inDefault ? { kind: 'expression', parameters: parameters.slice(0, -1) } : undefined;
}

/** A broken item may have anything left open above the cursor, so as little of it is read as will do. */
export function scanStart(text: string, item: Item | BrokenItem | undefined, offset: number): number {
  const own = lineStart(text, offset);
  if (!item) return own;
  if (!('header' in item)) return contains(item.span, offset) ? lineStart(text, item.span.start) : own;
  if (!/[ \t]/.test(text[own] ?? '')) return own;
  if (offset <= item.header.start) return lineStart(text, item.span.start);
  return item.kind === 'recipe' || item.kind === undefined ? own : lineStart(text, item.header.start);
}

function expectationAt(ast: Ast, offset: number, wordStart: number): Expectation | undefined {
  const { text } = ast.source;
  const item = itemBefore(ast, offset);
  const from = scanStart(text, item, offset);
  const typed = scan(text.slice(from, offset));
  if (typed.state === 'body') return inBody(text.slice(lineStart(text, offset), wordStart));
  if (typed.state === 'comment')
    return /#\s*jr:allow:?\s(?!.*--\s)/.test(text.slice(lineStart(text, offset), offset))
      ? { kind: 'rule' }
      : undefined;
  const before = typed.state === 'string' ? typed : scan(text.slice(from, wordStart));
  const [outermost] = before.brackets;
  if (outermost?.symbol === '[' && outermost.index === 0) return inAttribute(before, parametersOf(item));
  if (before.state === 'string') return undefined;
  if (outermost?.symbol === '{{' && !outermost.quote) return { kind: 'expression', parameters: parametersOf(item) };
  return inHeader(before);
}

function wordAround({ source }: Ast, offset: number, letter: RegExp): Name {
  const { text } = source;
  let [start, end] = [offset, offset];
  while (letter.test(text[start - 1] ?? '')) start--;
  while (letter.test(text[end] ?? '')) end++;
  return { source, start, end, text: text.slice(start, end) };
}

export function contextAt(ast: Ast, offset: number): Context | undefined {
  const word = wordAround(ast, offset, /[\w-]/);
  const key = wordAround(ast, offset, /[\w:-]/);
  const expects = expectationAt(
    ast,
    key.text.startsWith('jr:') && !key.text.includes('::') ? key.end : offset,
    word.start,
  );
  return expects && { word: expects.kind === 'extension' ? key : word, expects };
}
