// Shares out command-line words among a recipe's parameters.
import { JrError } from '../../diagnostics/error.js';
import { missedBound } from '../../diagnostics/phrases.js';
import { didYouMean } from '../../diagnostics/suggest.js';
import type { Parameter, Recipe } from '../../model/justfile.js';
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
  /** For each parameter whose value has a typed piece, the pieces that make up its joined value. */
  readonly typed?: readonly (readonly Piece[] | undefined)[] | undefined;
}

/** A word that no shell splits or expands. zsh expands `=name` at the start of a word or of a value. */
export function isPlainWord(text: string): boolean {
  return /^[\p{L}\p{M}\p{N}_@+=:,./-]+$/u.test(text) && !/(?:^|[:=])=/.test(text);
}

/** Whether quoting changes what the invocation's commands get. */
export function needsQuotes({ typed }: Invocation): boolean {
  return typed?.some((pieces) => pieces?.some(({ text, isTyped }) => isTyped && !isPlainWord(text))) ?? false;
}

/** A recipe runs once for each key. */
export function invocationKeyOf(invocation: Invocation): string {
  const { recipe, args, typed } = invocation;
  return recipe.path + JSON.stringify(args) + (needsQuotes(invocation) ? JSON.stringify(typed) : '');
}

export interface Binding {
  readonly invocation: Invocation;
  /** The position of the first word that is not an argument. */
  readonly next: number;
}

class Binder {
  readonly given: Map<Parameter, string[]>;
  readonly switched = new Set<Parameter>();

  constructor(
    private readonly recipe: Recipe,
    private readonly words: readonly string[],
    public next: number,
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

/** Takes as many of `words`, from `start` on, as the recipe has room for. */
export function bindArguments(recipe: Recipe, words: readonly string[], start: number): Binding {
  const binder = new Binder(recipe, words, start);
  binder.bind();
  checkComplete(recipe, binder.given);
  return { invocation: { recipe, args: [...binder.given.values()], switched: binder.switched }, next: binder.next };
}
