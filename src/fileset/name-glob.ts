// A glob for one name. Brackets and parentheses also match themselves, since `[id]` and `(shop)` are common names.
import { remembered } from '../system/remembered.js';
import { splitGroup } from './braces.js';
import { readClass } from './character-class.js';

export type NameTest = (name: string) => boolean;

type Part =
  | { readonly kind: 'text'; readonly text: string }
  | { readonly kind: 'star' }
  | { readonly kind: 'character'; readonly test?: RegExp; readonly spelling?: string }
  /** One of bash's `@(a|b)`, `?(…)`, `*(…)`, `+(…)` and `!(…)`. */
  | { readonly kind: 'group'; readonly operator: string; readonly choices: Part[][]; readonly spelling: Part[] };

type Group = Extract<Part, { kind: 'group' }>;

/** Parentheses that are nested more deeply than this are only literal, which bounds the work. */
const MAX_GROUP_DEPTH = 4;

/** The packages of a workspace have the same few globs. */
const compiled = new Map<string, string | NameTest>();

function readGroup(text: string, start: number, depth: number): { part: Part; end: number } | undefined {
  const hasOperator = '@?*+!'.includes(text[start]!) && text[start + 1] === '(';
  const open = hasOperator ? start + 1 : start;
  const group = text[open] === '(' && depth < MAX_GROUP_DEPTH ? splitGroup(text, open, '|', ')') : undefined;
  if (!group || (!hasOperator && group.choices.length === 1)) return undefined;
  const choices = group.choices.map((choice) => parse(choice, depth + 1));
  const spelling = parse(text.slice(start, group.end), MAX_GROUP_DEPTH);
  return { part: { kind: 'group', operator: hasOperator ? text[start]! : '@', choices, spelling }, end: group.end };
}

function readPart(text: string, at: number, depth: number): { part: Part; end: number } {
  const character = text[at]!;
  const group = readGroup(text, at, depth);
  if (group) return group;
  if (character === '*') return { part: { kind: 'star' }, end: at + 1 };
  if (character === '?') return { part: { kind: 'character' }, end: at + 1 };
  if (character === '\\' && at + 1 < text.length) return { part: { kind: 'text', text: text[at + 1]! }, end: at + 2 };
  const set = character === '[' ? readClass(text, at) : undefined;
  if (set) return { part: { kind: 'character', test: set.test, spelling: text.slice(at, set.end) }, end: set.end };
  return { part: { kind: 'text', text: character }, end: at + 1 };
}

function parse(text: string, depth: number): Part[] {
  const parts: Part[] = [];
  for (let at = 0; at < text.length;) {
    const { part, end } = readPart(text, at, depth);
    const last = parts.at(-1);
    if (part.kind === 'text' && last?.kind === 'text') parts.splice(-1, 1, { ...last, text: last.text + part.text });
    else parts.push(part);
    at = end;
  }
  return parts;
}

function placesFrom(start: number, name: string): number[] {
  const places = [start];
  for (const character of name.slice(start)) places.push(places.at(-1)! + character.length);
  return places;
}

function endsOfGroup({ operator, choices }: Group, name: string, start: number): number[] {
  const once = (from: number): number[] => choices.flatMap((choice) => endsOf(choice, name, from));
  const ends = new Set(once(start));
  if (operator === '!') return placesFrom(start, name).filter((place) => !ends.has(place));
  // A Set's iterator also visits what is added on the way.
  if (operator === '*' || operator === '+') for (const end of ends) for (const next of once(end)) ends.add(next);
  if (operator === '*' || operator === '?') ends.add(start);
  return [...ends];
}

function endsOfPart(part: Part, name: string, start: number): number[] {
  if (part.kind === 'text') return name.startsWith(part.text, start) ? [start + part.text.length] : [];
  if (part.kind === 'star') return placesFrom(start, name);
  if (part.kind === 'group') return [...endsOfGroup(part, name, start), ...endsOf(part.spelling, name, start)];
  const [character] = name.slice(start, start + 2);
  const ends = character !== undefined && (part.test?.test(character) ?? true) ? [start + character.length] : [];
  if (part.spelling && name.startsWith(part.spelling, start)) ends.push(start + part.spelling.length);
  return ends;
}

/**
 * Returns every place at which a match from `start` can end. All the places are followed at once, so nothing
 * backtracks.
 */
function endsOf(parts: readonly Part[], name: string, start: number): number[] {
  let places = [start];
  for (const part of parts) places = [...new Set(places.flatMap((place) => endsOfPart(part, name, place)))];
  return places;
}

/** Returns the name that `glob` spells out, or a test of names if `glob` has wildcards. */
export function compileName(glob: string): string | NameTest {
  return /[*?[(\\]/.test(glob) ? remembered(compiled, glob, compileGlob) : glob;
}

function compileGlob(glob: string): string | NameTest {
  const parts = parse(glob, 0);
  const texts = parts.map((part) => (part.kind === 'text' ? part.text : ''));
  const wildcards = parts.filter((part) => part.kind !== 'text');
  if (wildcards.length === 0) return texts.join('');
  const prefix = texts[0]!;
  const suffix = texts.at(-1)!;
  const hasEnds: NameTest = (name) =>
    name.length >= prefix.length + suffix.length && name.endsWith(suffix) && name.startsWith(prefix);
  if (wildcards.length === 1 && wildcards[0]!.kind === 'star') return hasEnds;
  return (name) => hasEnds(name) && endsOf(parts, name, 0).includes(name.length);
}
