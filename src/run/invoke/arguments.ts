// Shares out command-line words among a recipe's parameters.
import { JrError } from '../../diagnostics/error.js';
import { missedBound } from '../../diagnostics/phrases.js';
import { didYouMean } from '../../diagnostics/suggest.js';
import type { EachValue, Parameter, Recipe } from '../../model/justfile.js';
import {
  isOption,
  isPositional,
  isRequired,
  isVariadic,
  mayBeOmitted,
  optionLabel,
  takesArgument,
} from '../../model/queries.js';
import type { Value } from '../../model/value.js';
import { synopsis } from '../../present/usage.js';
import { invokedAs } from '../../system/runtime.js';
import { plain } from '../../system/style.js';

/** A part of a value, or of a command. Under `--quote-arguments`, a typed piece has to reach the command as it is. */
export interface Piece {
  readonly text: string;
  readonly isTyped: boolean;
  /** This is set if the piece is made from a value of `jr:each`. Such a piece counts as typed, with or without the flag. */
  readonly from?: 'path' | 'word';
  /** Whether `quote()` has quoted the piece already. */
  readonly isQuoted?: boolean;
  /** The function that has made the piece, if jr cannot tell whether its result is meant as one word. */
  readonly madeBy?: string;
}

export interface Invocation {
  readonly recipe: Recipe;
  /** The values that each parameter was given. A parameter that was given nothing has an empty list. */
  readonly args: readonly Value[];
  /**
   * The parameters whose option was given and takes no argument. `args` has one `true` for each time that the option
   * was given.
   */
  readonly switched?: ReadonlySet<Parameter>;
  /** Whether a wildcard stood for the recipe. */
  readonly isMatch?: boolean;
  /** The value of `jr:each` that a command line asks for. Linking then replaces the recipe by its copy for that value. */
  readonly value?: EachValue | undefined;
  /** For each parameter whose value has a typed piece, the pieces that make up its joined value. */
  readonly typed?: readonly (readonly Piece[] | undefined)[] | undefined;
}

/** A word that no shell splits or expands. zsh expands `=name` at the start of a word or of a value. */
export function isPlainWord(text: string): boolean {
  return /^[\p{L}\p{M}\p{N}_@+=:,./-]+$/u.test(text) && !/(?:^|[:=])=/.test(text);
}

/** Whether no shell can misread the value, nor any part of it that a path function gives. Nearly all values are so. */
export function isHarmless({ text }: EachValue): boolean {
  return isPlainWord(text) && !/,|(?:^|[./])(?:-|\d+(?:$|[./]))/.test(text);
}

/** Gives the copy that `jr:each` has made of a recipe its value as the first argument. */
export function withValue(invocation: Invocation): Invocation {
  const { recipe, args, typed } = invocation;
  const { value } = recipe;
  if (!value) return invocation;
  const from = value.kind === 'word' ? 'word' : 'path';
  const pieces: Piece[] | undefined = isHarmless(value) ? undefined : [{ text: value.text, isTyped: true, from }];
  return {
    ...invocation,
    args: recipe.parameters.map((_, index) => (index === 0 ? [value.text] : (args[index] ?? []))),
    typed: (pieces ?? typed) && recipe.parameters.map((_, index) => (index === 0 ? pieces : typed?.[index])),
  };
}

/** Whether an argument has a piece that is made from a value of `jr:each`. */
export function hasValuePieces({ typed }: Invocation): boolean {
  return typed?.some((pieces) => pieces?.some(({ from }) => from)) ?? false;
}

/** Whether quoting may change what the invocation's commands get, or refuse an argument. */
export function needsQuotes({ typed }: Invocation): boolean {
  const isOdd = ({ text, isTyped, from }: Piece): boolean => isTyped && (from !== undefined || !isPlainWord(text));
  return typed?.some((pieces) => pieces?.some(isOdd)) ?? false;
}

/** A recipe runs once for each key. */
export function invocationKeyOf(invocation: Invocation): string {
  const { recipe, args, typed = [] } = invocation;
  // Two calls with equal arguments differ only if quoting treats those arguments differently.
  const quoted = typed.flatMap((pieces = [], index) =>
    pieces.filter(({ text, isTyped }) => isTyped && !isPlainWord(text)).map(({ text }) => [index, text]),
  );
  return recipe.path + JSON.stringify(args) + (quoted.length > 0 ? JSON.stringify(quoted) : '');
}

export interface Binding {
  readonly invocation: Invocation;
  /** The position of the first word that is not an argument. */
  readonly next: number;
}

/**
 * What a word means where a recipe with `jr:each` expects its value: that value or all of them, an argument for a later
 * parameter, or the name of the next recipe.
 */
export type FirstWord = 'value' | 'later argument' | 'next recipe';

export type FirstWordReader = (position: number) => FirstWord;

class Binder {
  readonly given: Map<Parameter, string[]>;
  readonly switched = new Set<Parameter>();

  constructor(
    private readonly recipe: Recipe,
    private readonly words: readonly string[],
    public next: number,
    private readonly readFirstWord: FirstWordReader | undefined,
  ) {
    this.given = new Map(recipe.parameters.map((parameter) => [parameter, []]));
  }

  bind(): void {
    const { recipe, words } = this;
    const positionals = recipe.parameters.filter(isPositional);
    let readsOptions = recipe.parameters.some(isOption);
    for (let word = words[this.next]; word !== undefined; word = words[this.next]) {
      const isOptionWord = readsOptions && word.startsWith('-') && word !== '-';
      const [positional] = positionals;
      if (!isOptionWord && !positional) return;
      const meaning = !isOptionWord && positional === recipe.parameters[0] && this.readFirstWord?.(this.next);
      if (meaning === 'next recipe') return;
      if (meaning === 'later argument') {
        positionals.shift();
        continue;
      }
      this.next++;
      if (isOptionWord && word === '--') readsOptions = false;
      else if (isOptionWord) this.options(word);
      else {
        this.given.get(positional!)!.push(word);
        if (!isVariadic(positional!)) positionals.shift();
      }
    }
  }

  /** `--long`, `--long=value`, `-s`, `-s=value` or `-abc`. */
  private options(word: string): void {
    const [, dashes, name, inline] = /^(--?)([^=]*)(?:=(.*))?$/s.exec(word)!;
    if (name === '')
      throw new JrError(`\`${word}\` is not an option`, { help: 'words after `--` are never taken for options' });
    const names = dashes === '--' ? [name!] : [...name!];
    for (const [index, each] of names.entries()) {
      const isLast = index === names.length - 1;
      this.option(dashes + each, isLast ? inline : undefined, isLast);
    }
  }

  private option(label: string, inline: string | undefined, isLast: boolean): void {
    const { name, parameters } = this.recipe;
    const labelsOf = ({ long, short }: Parameter): string[] => [
      ...(long === undefined ? [] : [`--${long}`]),
      ...(short === undefined ? [] : [`-${short}`]),
    ];
    const parameter = parameters.find((candidate) => labelsOf(candidate).includes(label));
    if (!parameter) {
      const help =
        (label.startsWith('--') ? didYouMean(label, parameters.flatMap(labelsOf)) : undefined) ??
        `\`${invokedAs()} --usage ${this.recipe.path}\` lists its options`;
      throw new JrError(`recipe \`${name}\` has no option \`${label}\``, { help });
    }
    const fail = (problem: string): JrError => new JrError(`option \`${label}\` of recipe \`${name}\` ${problem}`);
    if (!takesArgument(parameter) && inline !== undefined) throw fail('takes no value');
    if (takesArgument(parameter) && !isLast) throw fail('takes a value, so it must come last among combined options');
    const value = takesArgument(parameter) ? (inline ?? this.words[this.next++]) : 'true';
    if (value === undefined) throw fail('needs a value');
    const values = this.given.get(parameter)!;
    if (values.length > 0 && !parameter.multiple && !isVariadic(parameter)) throw fail('is given more than once');
    values.push(value);
    if (!takesArgument(parameter)) this.switched.add(parameter);
  }
}

function checkComplete(recipe: Recipe, given: ReadonlyMap<Parameter, Value>): void {
  const missing = recipe.parameters.filter(
    (parameter) => given.get(parameter)!.length === 0 && !mayBeOmitted(parameter),
  );
  if (missing.length === 0) return;
  const help = `usage:${synopsis(recipe.path, recipe, plain)}`;
  const option = missing.find(isOption);
  if (option) throw new JrError(`recipe \`${recipe.name}\` needs the option \`${optionLabel(option)}\``, { help });
  const positionals = recipe.parameters.filter(isPositional);
  const found = positionals.flatMap((parameter) => given.get(parameter)!).length;
  const expected = missedBound(
    found,
    positionals.filter(isRequired).length,
    positionals.some(isVariadic) ? Infinity : positionals.length,
    'positional argument',
  );
  throw new JrError(`recipe \`${recipe.name}\` takes ${expected}, but is given ${found}`, { help });
}

/**
 * Takes as many of `words`, from `start` on, as the recipe has room for. With `readFirstWord`, a first argument that is
 * left out becomes `*`.
 */
export function bindArguments(
  recipe: Recipe,
  words: readonly string[],
  start: number,
  readFirstWord?: FirstWordReader,
): Binding {
  const binder = new Binder(recipe, words, start, readFirstWord);
  binder.bind();
  const first = readFirstWord && binder.given.get(recipe.parameters[0]!)!;
  if (first?.length === 0) first.push('*');
  checkComplete(recipe, binder.given);
  return { invocation: { recipe, args: [...binder.given.values()], switched: binder.switched }, next: binder.next };
}
