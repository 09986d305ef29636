// Scans the command line by just's rules, which commander cannot express: two-value flags, flags
// that cancel each other, no repeats, and everything after the first plain word left alone.
import { JrError } from '../diagnostics/error.js';
import { series } from '../diagnostics/phrases.js';
import { didYouMean } from '../diagnostics/suggest.js';
import { type Environment, foldName, HOST } from '../system/platform.js';
import { invokedAs } from '../system/runtime.js';
import { unknownFlagHelp } from './flag-help.js';
import { arityOf } from './option-spec.js';
import { type CommandName, longOption, OPTION_NAMES, type OptionName, OPTIONS, shortOption } from './option-table.js';

const USAGE_EXIT_CODE = 2;

export function usageError(message: string, help: string = `\`${invokedAs()} --help\` lists the flags`): JrError {
  return new JrError(message, { kind: 'usage', exitCode: USAGE_EXIT_CODE, help });
}

function checkValue(name: OptionName, value: string, source: string): string {
  const { choices, problem } = OPTIONS[name];
  const reason = choices && !choices.includes(value) ? `it must be ${series(choices, 'or')}` : problem?.(value);
  if (reason)
    throw usageError(`'${value}' is not a valid value for ${source}: ${reason}`, choices && didYouMean(value, choices));
  return value;
}

/** The flags that were given, each with its values. A flag without values has one empty string for each time. */
export class Flags {
  readonly given = new Map<OptionName, string[]>();
  /** The words from the first one that is not a flag. */
  words: readonly string[] = [];
  /** If `--help` is given: the command line without it, which may name a recipe. */
  withoutHelp: readonly string[] = [];
  /** The flag that the last word belongs to or is waiting for, with how many values it has. */
  open: { readonly name: OptionName; readonly count: number } | undefined;

  has(name: OptionName): boolean {
    return this.given.has(name);
  }

  all(name: OptionName): readonly string[] {
    return this.given.get(name) ?? [];
  }

  value(name: OptionName): string | undefined {
    return this.given.get(name)?.[0] ?? OPTIONS[name].default;
  }

  /** Beside `--list` or `--list-all`, `--json` is only a format. */
  get commands(): CommandName[] {
    const commands = [...this.given.keys()].filter((name): name is CommandName => OPTIONS[name].command === true);
    return this.has('list') || this.has('list-all') ? commands.filter((name) => name !== 'json') : commands;
  }
}

/** What is left of a word such as `-gh`. */
function withoutHelpLetter(word: string): string[] {
  return word === '--help' || word === '-h' ? [] : [word.replace('h', '')];
}

class Scanner {
  readonly flags = new Flags();
  private next = 0;

  /** A `partial` line is still being typed, so its last flag may lack values. */
  constructor(
    private readonly argv: readonly string[],
    private readonly partial: boolean,
  ) {}

  scan(): Flags {
    const { argv, flags } = this;
    for (let word = argv[0]; word?.startsWith('-') && word !== '-'; word = argv[this.next]) {
      this.next++;
      flags.open = undefined;
      if (word === '--') break;
      if (word.startsWith('--')) this.long(word);
      else this.shorts(word);
      if (flags.has('help')) flags.withoutHelp = argv.toSpliced(this.next - 1, 1, ...withoutHelpLetter(word));
      if (flags.has('help') || flags.has('version')) return flags;
    }
    flags.words = argv.slice(this.next);
    return flags;
  }

  private long(word: string): void {
    const equals = word.indexOf('=');
    const typed = equals < 0 ? word : word.slice(0, equals);
    const name = longOption(typed.slice(2));
    if (!name) throw usageError(`there is no flag '${typed}'`, unknownFlagHelp(typed));
    this.take(name, equals < 0 ? undefined : word.slice(equals + 1));
  }

  private shorts(word: string): void {
    const letters = Array.from(word.slice(1));
    for (const [index, letter] of letters.entries()) {
      const name = shortOption(letter);
      if (!name) throw usageError(`there is no flag '-${letter}'`, unknownFlagHelp(`-${letter}`));
      const rest = letters.slice(index + 1).join('');
      if (OPTIONS[name].values) return this.take(name, rest === '' ? undefined : rest.replace(/^=/, ''));
      this.take(name, undefined);
      if (name === 'help' || name === 'version') return;
    }
  }

  private take(name: OptionName, attached: string | undefined): void {
    const spec = OPTIONS[name];
    const { flags, argv } = this;
    const [min, max] = arityOf(spec);
    if (attached !== undefined && max === 0) throw usageError(`--${name} takes no value, but is given '${attached}'`);
    const values = attached === undefined ? [] : [attached];
    if (attached === undefined) {
      const isValue = (word: string | undefined): boolean =>
        word !== undefined && (spec.dashedValues || word === '-' || !word.startsWith('-'));
      while (values.length < max && isValue(argv[this.next])) values.push(argv[this.next++]!);
      if (values.length < max && this.next === argv.length) flags.open = { name, count: values.length };
    }
    if (values.length < min && !(this.partial && flags.open)) {
      const needs = min === 1 ? 'a value' : `${min} values, but is given ${values.length}`;
      throw usageError(`--${name} needs ${needs}`, `write \`--${name} ${spec.values!.join(' ')}\``);
    }
    if (flags.has(name) && !spec.repeatable) throw usageError(`--${name} is given more than once`);
    if (spec.cancels) flags.given.delete(spec.cancels as OptionName);
    flags.given.set(name, [
      ...flags.all(name),
      ...(max === 0 ? [''] : values.map((value) => checkValue(name, value, `--${name}`))),
    ]);
  }
}

/** What a `JUST_*` variable adds to its flag's values. */
function valuesFromVariable(name: OptionName, variable: string, text: string): string[] {
  if (OPTIONS[name].values) return [checkValue(name, text, variable)];
  if (name === 'unstable') return /^(?:0|f|false|n|no|off|)$/i.test(text) ? [] : [''];
  if (name === 'verbose') {
    if (!/^\+?\d+$/.test(text) || Number(text) > 255)
      throw usageError(
        `'${text}' is not a valid value for ${variable}`,
        'it counts how often `--verbose` is given: 0, 1 or 2',
      );
    return Array.from({ length: Number(text) }, () => '');
  }
  if (text !== 'true' && text !== 'false')
    throw usageError(`'${text}' is not a valid value for ${variable}`, 'it must be true or false');
  return text === 'true' ? [''] : [];
}

function addVariables(flags: Flags, env: Environment): void {
  const typed = new Set(flags.given.keys());
  for (const key of Object.keys(env)) {
    const variable = foldName(key, HOST);
    const name = variable.startsWith('JUST_')
      ? OPTION_NAMES.find((candidate) => OPTIONS[candidate].env === variable)
      : undefined;
    if (!name || typed.has(name) || typed.has(OPTIONS[name].cancels as OptionName)) continue;
    const values = valuesFromVariable(name, variable, env[key]!);
    if (values.length > 0) flags.given.set(name, values);
  }
}

/** The flags that `JR_*` variables set. */
const OWN_VARIABLES: readonly OptionName[] = ['inherit', 'no-input', 'output', 'quote-arguments', 'report'];

/** Lists the flags that an outer jr acts on already. Their variables then count for nothing. */
export const NESTED_VARIABLE = 'JR_NESTED';

/** These are set once for all calls, so unlike just's they give way to a flag that they conflict with. */
function addOwnVariables(flags: Flags, env: Environment): void {
  for (const name of OWN_VARIABLES) {
    const { env: variable, values, conflicts = [] } = OPTIONS[name];
    const text = env[variable!];
    if (!text || flags.has(name) || conflicts.some((rival) => flags.has(rival as OptionName))) continue;
    if (env[NESTED_VARIABLE]?.split(',').includes(name)) continue;
    if (values) flags.given.set(name, [checkValue(name, text, variable!)]);
    else if (text === 'true' || text === '1') flags.given.set(name, ['']);
    else if (text !== 'false' && text !== '0')
      throw usageError(`'${text}' is not a valid value for ${variable}`, 'it must be true, false, 1 or 0');
  }
}

function checkCombination(flags: Flags): void {
  const [command, other] = flags.commands;
  const conflict = (a: string, b: string): JrError => usageError(`--${a} cannot be combined with --${b}`);
  if (other) throw conflict(command!, other);
  for (const name of flags.given.keys()) {
    const { conflicts, requires, values, command: isCommand } = OPTIONS[name];
    const rival = conflicts?.find((candidate) => flags.has(candidate as OptionName));
    if (rival) throw conflict(name, rival);
    if (requires && !command) throw usageError(`--${name} only has a meaning with --${requires}`);
    const takesLaterWords = name === 'command' || name === 'tree' || flags.has('json');
    if (isCommand && !takesLaterWords && values?.at(-1)!.includes('...') && flags.words.length > 0)
      throw usageError(`unexpected argument '${flags.words[0]}'`, `the arguments of --${name} must directly follow it`);
    if (command && (name === 'watch' || name === 'watch-path') && command !== 'choose') throw conflict(name, command);
  }
}

export function parseFlags(argv: readonly string[], env: Environment): Flags {
  const flags = new Scanner(argv, false).scan();
  if (flags.has('help') || flags.has('version')) return flags;
  addVariables(flags, env);
  addOwnVariables(flags, env);
  checkCombination(flags);
  return flags;
}

/** For completion: the flags of a line that stops short. */
export function parsePartialFlags(argv: readonly string[], env: Environment): Flags {
  const flags = new Scanner(argv, true).scan();
  addVariables(flags, env);
  return flags;
}
