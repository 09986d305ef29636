import { JrError } from '../diagnostics/error.js';
import { ticked } from '../diagnostics/phrases.js';
import type { Config, ListConfig, Override, SearchConfig } from '../model/config.js';
import { parseDuration } from '../model/duration.js';
import { isName } from '../syntax/token.js';
import { currentDirectory } from '../system/files/files.js';
import type { Flags } from './flags.js';
import { arityOf } from './option-spec.js';
import { type CommandName, OPTIONS } from './option-table.js';

/** Everything that a command line asks for. */
export interface Request {
  readonly flags: Flags;
  /** Undefined means running recipes. */
  readonly command: CommandName | undefined;
  /** The recipes and their arguments, or the command's own arguments. */
  readonly words: readonly string[];
  readonly config: Config;
  readonly search: SearchConfig;
  readonly list: ListConfig;
}

interface Positionals {
  readonly overrides: Override[];
  readonly searchDirectory: string | undefined;
  readonly words: readonly string[];
}

const WITHOUT_ARGUMENTS: readonly string[] = [
  'changelog',
  'completions',
  'dump',
  'edit',
  'fmt',
  'groups',
  'init',
  'json',
  'lint',
  'lsp',
  'man',
  'summary',
  'variables',
];

function overrideOf(name: string, value: string): Override {
  const path = name.split('::');
  if (!path.every(isName)) throw new JrError(`\`${name}\` is not a variable's name, so it cannot be set`);
  return { path, value };
}

/** `NAME=value` words come first. The word after them may start with a directory to search from. */
function splitPositionals(all: readonly string[]): Positionals {
  const overrides: Override[] = [];
  for (const word of all) {
    const equals = word.indexOf('=');
    if (equals < 0) break;
    overrides.push(overrideOf(word.slice(0, equals), word.slice(equals + 1)));
  }
  const [first = '', ...rest] = all.slice(overrides.length);
  const end = first === '.' || first === '..' ? first.length : first.lastIndexOf('/') + 1;
  if (end === 0) return { overrides, searchDirectory: undefined, words: all.slice(overrides.length) };
  return {
    overrides,
    searchDirectory: first.slice(0, end),
    words: end === first.length ? rest : [first.slice(end), ...rest],
  };
}

function configOf(flags: Flags, invocationDirectory: string, overrides: readonly Override[]): Config {
  const timeout = flags.value('timeout');
  return {
    invocationDirectory,
    color: flags.value('color') as Config['color'],
    commandColor: flags.value('command-color'),
    cygpath: flags.value('cygpath')!,
    dotenv: {
      dotenvCommands: flags.all('dotenv-command'),
      dotenvFilenames: flags.all('dotenv-filename'),
      dotenvPaths: flags.all('dotenv-path'),
      noDotenv: flags.has('no-dotenv'),
    },
    dryRun: flags.has('dry-run'),
    explain: flags.has('explain'),
    failure: flags.has('keep-going') ? 'keep-going' : flags.has('fail-fast') ? 'fail-fast' : 'stop',
    hasOwnFlag: [...flags.given.keys()].some((name) => OPTIONS[name].addition),
    highlight: !flags.has('no-highlight'),
    inherits: flags.has('inherit'),
    // An audit tells whose a file is by when it was written.
    jobs: flags.has('audit') ? 1 : flags.has('jobs') ? Number(flags.value('jobs')) : undefined,
    noCache: flags.has('no-cache') || flags.has('audit'),
    noDependencies: flags.has('no-deps'),
    noInput: flags.has('no-input'),
    output: flags.value('output') as Config['output'],
    overrides,
    parallel: flags.has('parallel'),
    plans: flags.has('plan'),
    quiet: flags.has('quiet'),
    quotesArguments: flags.has('quote-arguments'),
    reports: flags.has('report'),
    reportFile: flags.value('report-json'),
    shell: flags.value('shell'),
    shellArgs: flags.has('clear-shell-args') ? [] : flags.given.get('shell-arg'),
    tempdir: flags.value('tempdir'),
    time: flags.has('time'),
    timeout: timeout === undefined ? undefined : parseDuration(timeout),
    timestamp: flags.has('timestamp'),
    timestampFormat: flags.value('timestamp-format')!,
    verbosity: flags.has('quiet') ? 0 : flags.all('verbose').length,
    watches: flags.has('watch') || flags.has('watch-path'),
    yes: flags.has('yes') || flags.has('plan'),
  };
}

function searchOf(flags: Flags, invocationDirectory: string, searchDirectory: string | undefined): SearchConfig {
  if (
    searchDirectory !== undefined &&
    (flags.has('justfile') || flags.has('working-directory') || flags.has('global-justfile'))
  ) {
    throw new JrError(
      'a directory before the recipe cannot be combined with `--global-justfile`, `--working-directory` or `--justfile`',
    );
  }
  return {
    invocationDirectory,
    ceiling: flags.value('ceiling'),
    globalJustfile: flags.has('global-justfile'),
    justfile: flags.value('justfile'),
    justfileNames: flags.given.get('justfile-name')?.flatMap((names) => names.split(',')),
    searchDirectory,
    workingDirectory: flags.value('working-directory'),
  };
}

function listOf(flags: Flags): ListConfig {
  return {
    aliasStyle: flags.value('alias-style') as ListConfig['aliasStyle'],
    groups: flags.all('group'),
    listHeading: flags.value('list-heading')!,
    listPrefix: flags.value('list-prefix')!,
    listSubmodules: flags.has('list-submodules'),
    noAliases: flags.has('no-aliases'),
    unsorted: flags.has('unsorted'),
  };
}

export function requestOf(flags: Flags): Request {
  const [command] = flags.commands;
  const hasOwnWords =
    command !== undefined &&
    command !== 'command' &&
    command !== 'complete' &&
    arityOf(OPTIONS[command])[1] === Infinity;
  const {
    overrides: typed,
    searchDirectory,
    words,
  } = splitPositionals(hasOwnWords ? [...flags.all(command), ...flags.words] : flags.words);
  const pairs = flags.all('set');
  const overrides = [
    ...pairs.flatMap((name, index) => (index % 2 === 0 ? [overrideOf(name, pairs[index + 1] ?? '')] : [])),
    ...typed,
  ];
  const directory = currentDirectory();
  return {
    flags,
    command,
    words,
    config: configOf(flags, directory, overrides),
    search: searchOf(flags, directory, searchDirectory),
    list: listOf(flags),
  };
}

export function rejectUnusedArguments({ command, words, config }: Request): void {
  const unused = WITHOUT_ARGUMENTS.includes(command ?? '')
    ? [...config.overrides.map(({ path, value }) => `${path.join('::')}=${value}`), ...words]
    : command === 'evaluate'
      ? words.slice(1)
      : [];
  if (unused.length > 0) throw new JrError(`\`--${command}\` has no use for ${ticked(unused, 'or')}`);
}

/** The words as a path: `a::b` or `a b`. */
export function pathOf({ words }: Request): string[] {
  const path = words.length > 1 ? [...words] : words.flatMap((word) => word.split(word.includes(':') ? '::' : / +/));
  if (!path.every(isName)) throw new JrError(`\`${words.join(' ')}\` is not a path to a recipe, module or variable`);
  return path;
}
