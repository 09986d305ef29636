// The parameters of the function, attribute or recipe whose arguments are being typed.
import type { SignatureHelp, SignatureInformation } from 'vscode-languageserver';
import type { Module, Recipe } from '../model/justfile.js';
import { isOption, isVariadic } from '../model/queries.js';
import { formatParameter } from '../present/format.js';
import { plain } from '../system/style.js';
import { contextAt, itemBefore, scanStart } from './context.js';
import { summaryOf } from './describe.js';
import { moduleAlong, type Place } from './lookup.js';
import { ATTRIBUTE_ENTRIES } from '../reference/attributes.js';
import type { Entry } from '../reference/entry.js';
import { type Bracket, type Scan, scan, type Word } from './scan.js';
import { callStateAt } from './typed-call.js';
import { builtinFunctions, EXPRESSION_KEYWORDS } from './vocabulary.js';

export const SIGNATURE_TRIGGERS = ['(', ','];

interface Signature {
  readonly label: string;
  /** Their texts, in the order in which the label has them. */
  readonly parameters: readonly { readonly text: string; readonly help?: string | undefined }[];
  readonly doc: string | undefined;
  /** Whether the last parameter takes all further arguments. */
  readonly isOpen: boolean;
}

function informationOf({ label, parameters, doc }: Signature): SignatureInformation {
  // Offsets, because the text of a parameter may also be a part of the name.
  let from = label.search(/[( ]|$/);
  return {
    label,
    ...(doc && { documentation: doc }),
    parameters: parameters.map(({ text, help }) => {
      const start = label.indexOf(text, from);
      from = start + text.length;
      return { label: [start, from], ...(help && { documentation: help }) };
    }),
  };
}

/** The first signature that has room for the argument at `position` is the active one. */
function helpWith(signatures: readonly Signature[], position: number): SignatureHelp | undefined {
  if (signatures.length === 0) return undefined;
  const fitting = signatures.findIndex(({ parameters, isOpen }) => isOpen || position < parameters.length);
  const activeSignature = fitting < 0 ? signatures.length - 1 : fitting;
  const { parameters, isOpen } = signatures[activeSignature]!;
  const activeParameter = isOpen ? Math.min(position, parameters.length - 1) : position;
  return { signatures: signatures.map(informationOf), activeSignature, activeParameter };
}

function signaturesOf(name: string, entries: readonly Entry[]): Signature[] {
  const entry = entries.find((candidate) => candidate.name === name);
  return (entry?.forms ?? [])
    .filter((label) => label.includes('('))
    .map((label) => {
      const texts = label.slice(label.indexOf('(') + 1, label.lastIndexOf(')')).split(', ');
      const parameters = texts.filter(Boolean).map((text) => ({ text }));
      return { label, parameters, doc: summaryOf(entry!), isOpen: label.includes('…') };
    });
}

function functionSignatures(name: string, { functions }: Module): Signature[] {
  const parameters = functions.get(name)?.parameters;
  if (!parameters) return signaturesOf(name, [...builtinFunctions(), ...EXPRESSION_KEYWORDS]);
  const label = `${name}(${parameters.map(({ text }) => text).join(', ')})`;
  return [{ label, parameters, doc: undefined, isOpen: false }];
}

function recipeSignature({ name, parameters: all, doc }: Recipe, isCommandLine: boolean): Signature {
  const shown = all.filter((parameter) => !isCommandLine || !isOption(parameter));
  const parameters = shown.map((each) => ({ text: formatParameter(each.name, each, plain), help: each.help }));
  const label = [name, ...parameters.map(({ text }) => text)].join(' ');
  return { label, parameters, doc, isOpen: shown.some(isVariadic) };
}

/** The arguments of a dependency have no commas: one starts wherever a value follows a value. */
function dependencyPosition(args: readonly Word[], isAfterBlank: boolean): number {
  const endsValue = (word: Word | undefined): boolean => word?.kind !== 'symbol' || /^[)\]}]$/.test(word.text);
  const isPrefix = (index: number): boolean => args[index]!.kind === 'string' && /^[fx]$/.test(args[index - 1]!.text);
  const starts = args.filter(
    (word, index) => index > 0 && word.kind !== 'symbol' && endsValue(args[index - 1]) && !isPrefix(index),
  );
  return starts.length + Number(isAfterBlank && args.length > 0 && endsValue(args.at(-1)));
}

function inDependency(inside: readonly Word[], module: Module, isAfterBlank: boolean): SignatureHelp | undefined {
  const length = inside.findIndex((_, index) => index % 2 === 0 && inside[index + 1]?.text !== '::') + 1;
  const path = inside.slice(0, length).flatMap(({ text }) => (text === '::' ? [] : [text]));
  const recipe = moduleAlong(module, path.slice(0, -1))?.recipes.get(path.at(-1) ?? '');
  return recipe && helpWith([recipeSignature(recipe, false)], dependencyPosition(inside.slice(length), isAfterBlank));
}

function inBracket({ index }: Bracket, typed: Scan, module: Module, isAfterBlank: boolean): SignatureHelp | undefined {
  const { words, brackets } = typed;
  const { depth } = words[index]!;
  const before = words.slice(0, index);
  const inside = words.slice(index + 1).filter((word) => word.depth === depth + 1);
  const isAfterColon = before.some((word) => word.kind === 'symbol' && word.depth === 0 && word.text === ':');
  if (depth === 0 && isAfterColon) return inDependency(inside, module, isAfterBlank);
  const name = before.at(-1);
  // A name at the start of a line is being defined.
  if (name?.kind !== 'name' || (index === 1 && depth === 0)) return undefined;
  const isAttribute =
    depth === 1 && brackets[0]!.symbol === '[' && brackets[0]!.index === 0 && before.at(-2)!.text !== ':';
  const signatures = isAttribute ? signaturesOf(name.text, ATTRIBUTE_ENTRIES) : functionSignatures(name.text, module);
  return helpWith(signatures, inside.filter(({ kind, text }) => kind === 'symbol' && text === ',').length);
}

function inNestedCall(place: Place): SignatureHelp | undefined {
  const expects = contextAt(place.ast, place.offset)?.expects;
  const state = expects?.kind === 'call' ? callStateAt(place, expects) : undefined;
  if (!state || 'module' in state) return undefined;
  return helpWith([recipeSignature(state.recipe, true)], state.given.filter((word) => !word.startsWith('-')).length);
}

export function signatureHelp(place: Place): SignatureHelp | null {
  const { project, ast, offset } = place;
  const { text, path } = ast.source;
  const typed = scan(text.slice(scanStart(text, itemBefore(ast, offset), offset), offset));
  if (typed.state === 'body') return inNestedCall(place) ?? null;
  const isAfterBlank = typed.state === 'code' && /\s/.test(text[offset - 1] ?? '');
  for (const bracket of typed.brackets.filter(({ symbol }) => symbol === '(').reverse()) {
    const help = inBracket(bracket, typed, project.moduleOf(path), isAfterBlank);
    if (help) return help;
  }
  return null;
}
