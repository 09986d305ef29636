// Every flag, once. The argument scanner, help, the man page and completion all read this table.
import { indentationProblem } from '../syntax/setting-table.js';
import type { OptionSpec } from './option-spec.js';
import { durationProblem, jobsProblem } from './values.js';

export const SHELLS = ['bash', 'elvish', 'fish', 'nushell', 'powershell', 'zsh'] as const;

const TABLE = {
  'alias-style': {
    help: 'Where --list shows aliases',
    env: 'JUST_ALIAS_STYLE',
    values: ['STYLE'],
    choices: ['left', 'right', 'separate'],
    default: 'right',
    conflicts: ['no-aliases'],
  },
  'allow-missing': { help: 'Succeed quietly if a named recipe or module does not exist', env: 'JUST_ALLOW_MISSING' },
  ceiling: {
    help: 'Search for a justfile no higher than this directory',
    env: 'JUST_CEILING',
    values: ['DIR'],
    completes: 'directory',
  },
  check: { help: 'With --fmt, change nothing: print a diff and fail if the file is not formatted', requires: 'fmt' },
  chooser: {
    help: "The command that --choose offers recipes to, or builtin for jr's own picker",
    env: 'JUST_CHOOSER',
    values: ['COMMAND'],
    suggests: ['builtin'],
    completes: 'file',
  },
  'clear-shell-args': { help: 'Give the shell no arguments before the command', cancels: 'shell-arg' },
  color: {
    help: 'When to use colour',
    env: 'JUST_COLOR',
    values: ['WHEN'],
    choices: ['always', 'auto', 'never'],
    default: 'auto',
  },
  'command-color': {
    help: 'The colour of echoed recipe lines',
    env: 'JUST_COMMAND_COLOR',
    values: ['COLOR'],
    choices: ['black', 'blue', 'cyan', 'green', 'purple', 'red', 'yellow'],
  },
  'complete-aliases': { help: 'Offer aliases as well as recipes in shell completion', env: 'JUST_COMPLETE_ALIASES' },
  cygpath: {
    help: 'The program that translates Unix paths on Windows',
    env: 'JUST_CYGPATH',
    values: ['PATH'],
    default: 'cygpath',
    completes: 'file',
  },
  'default-list': { help: 'List recipes, instead of running the first, when none is named', env: 'JUST_DEFAULT_LIST' },
  'dotenv-command': {
    help: 'Read environment variables from the output of this command',
    env: 'JUST_DOTENV_COMMAND',
    values: ['COMMAND'],
    repeatable: true,
    conflicts: ['dotenv-filename', 'dotenv-path'],
  },
  'dotenv-filename': {
    help: 'Search for an environment file of this name instead of .env',
    short: 'F',
    values: ['NAME'],
    repeatable: true,
    conflicts: ['dotenv-path'],
    completes: 'file',
  },
  'dotenv-path': {
    help: 'Read environment variables from this file',
    short: 'E',
    values: ['PATH'],
    repeatable: true,
    completes: 'file',
  },
  'dry-run': { help: 'Print commands without running them', short: 'n', env: 'JUST_DRY_RUN', conflicts: ['quiet'] },
  'dump-format': {
    help: 'What --dump prints',
    env: 'JUST_DUMP_FORMAT',
    values: ['FORMAT'],
    choices: ['json', 'just'],
    default: 'just',
    conflicts: ['json'],
  },
  'evaluate-format': {
    help: 'The syntax in which --evaluate prints variables',
    env: 'JUST_EVALUATE_FORMAT',
    values: ['FORMAT'],
    choices: ['just', 'shell'],
    default: 'just',
  },
  explain: { help: "Print each recipe's doc comment before it runs", env: 'JUST_EXPLAIN' },
  'global-justfile': {
    help: 'Use your own justfile, such as ~/.justfile',
    short: 'g',
    conflicts: ['justfile', 'working-directory'],
  },
  group: {
    help: 'List or choose only from this group',
    env: 'JUST_GROUP',
    values: ['GROUP'],
    repeatable: true,
    requires: 'list',
    completes: 'group',
  },
  highlight: { help: 'Echo recipe lines in bold (the default)', env: 'JUST_HIGHLIGHT', cancels: 'no-highlight' },
  indentation: {
    help: 'What --fmt and --dump indent recipes with',
    env: 'JUST_INDENTATION',
    values: ['TEXT'],
    problem: indentationProblem,
  },
  jobs: { help: 'Run at most this many recipes at once', env: 'JUST_JOBS', values: ['N'], problem: jobsProblem },
  justfile: {
    help: 'Use this justfile, or - for standard input',
    short: 'f',
    env: 'JUST_JUSTFILE',
    values: ['PATH'],
    completes: 'file',
  },
  'justfile-name': {
    help: 'Search for a justfile of this name; separate several with commas',
    env: 'JUST_JUSTFILE_NAME',
    values: ['NAME'],
    repeatable: true,
  },
  'list-heading': {
    help: 'The text that --list starts with',
    env: 'JUST_LIST_HEADING',
    values: ['TEXT'],
    default: 'Available recipes:\n',
  },
  'list-prefix': {
    help: 'The text that each row of --list starts with',
    env: 'JUST_LIST_PREFIX',
    values: ['TEXT'],
    default: '    ',
  },
  'list-submodules': {
    help: 'With --list, show the recipes of modules too',
    env: 'JUST_LIST_SUBMODULES',
    requires: 'list',
  },
  'no-aliases': { help: 'Leave aliases out of --list', env: 'JUST_NO_ALIASES' },
  'no-cache': { help: 'Run recipes even if they are cached or up to date', env: 'JUST_NO_CACHE' },
  'no-deps': {
    help: 'Run the named recipes without their dependencies',
    aliases: ['no-dependencies'],
    env: 'JUST_NO_DEPS',
  },
  'no-dotenv': { help: 'Read no environment file', env: 'JUST_NO_DOTENV' },
  'no-highlight': { help: 'Echo recipe lines without bold', env: 'JUST_NO_HIGHLIGHT', cancels: 'highlight' },
  one: { help: 'Refuse to run more than one named recipe', env: 'JUST_ONE' },
  quiet: {
    help: 'Print no errors and no commands, and discard what recipe lines print',
    short: 'q',
    env: 'JUST_QUIET',
  },
  set: { help: 'Give a variable this value', values: ['VARIABLE', 'VALUE'], repeatable: true, completes: 'variable' },
  shell: { help: 'Run recipe lines and backticks with this program', values: ['SHELL'] },
  'shell-arg': {
    help: 'Give the shell this argument instead of its usual ones',
    values: ['ARG'],
    repeatable: true,
    dashedValues: true,
    cancels: 'clear-shell-args',
  },
  'shell-command': { help: 'With --command, run the command through the shell', requires: 'command' },
  tempdir: {
    help: 'Write script files below this directory',
    env: 'JUST_TEMPDIR',
    values: ['DIR'],
    completes: 'directory',
  },
  time: { help: 'Print how long each recipe took', env: 'JUST_TIME' },
  timestamp: { help: 'Print the time before each command', env: 'JUST_TIMESTAMP' },
  'timestamp-format': {
    help: 'The strftime format of timestamps',
    env: 'JUST_TIMESTAMP_FORMAT',
    values: ['FORMAT'],
    default: '%H:%M:%S',
  },
  unsorted: { help: 'List recipes in the order in which they are written', short: 'u', env: 'JUST_UNSORTED' },
  unstable: { help: 'Allow unstable features', env: 'JUST_UNSTABLE' },
  verbose: {
    help: 'Say what is being run; twice, also print scripts and cache keys',
    short: 'v',
    env: 'JUST_VERBOSE',
    repeatable: true,
  },
  'working-directory': {
    help: 'Run recipes in this directory',
    short: 'd',
    env: 'JUST_WORKING_DIRECTORY',
    values: ['DIR'],
    completes: 'directory',
  },
  yes: { help: 'Answer yes to every [confirm] prompt', env: 'JUST_YES' },
  help: { help: 'Print this help, or that of the recipe that follows', short: 'h' },
  version: { help: 'Print the version, and that of just which it matches', short: 'V' },

  audit: {
    help: 'Run recipes without the cache, and list the files and variables that they use but do not declare',
    addition: true,
    conflicts: ['dry-run', 'watch', 'watch-path'],
  },
  'fail-fast': {
    help: 'Stop the recipes that are running as soon as one fails',
    addition: true,
    conflicts: ['keep-going'],
  },
  filter: {
    help: 'Run only the values of jr:each, and the modules of a *, that match this directory or package name; ! excludes',
    addition: true,
    values: ['PATTERN'],
    repeatable: true,
    completes: 'filter',
  },
  fix: {
    help: 'With --lint, first apply the fixes that change only what fails without them',
    addition: true,
    requires: 'lint',
    conflicts: ['check', 'dry-run'],
  },
  inherit: {
    help: 'Pass overrides, --justfile, -g, --yes and --no-cache on to nested calls that reach the same justfile',
    addition: true,
    env: 'JR_INHERIT',
  },
  'keep-going': { help: 'Run everything that does not depend on a failure, then print a summary', addition: true },
  'lint-format': {
    help: 'How --lint prints its findings',
    addition: true,
    values: ['FORMAT'],
    choices: ['text', 'json', 'github'],
    default: 'text',
    requires: 'lint',
  },
  'no-input': {
    help: 'Never ask: a run that would need a confirmation fails before it starts',
    addition: true,
    env: 'JR_NO_INPUT',
  },
  output: {
    help: 'How to show the output of recipes',
    addition: true,
    env: 'JR_OUTPUT',
    values: ['MODE'],
    choices: ['interleaved', 'prefixed', 'grouped', 'failures'],
    default: 'interleaved',
  },
  parallel: { help: 'Run the named recipes, and independent dependencies, at once', addition: true },
  plan: {
    help: 'Run no recipe, but show which would run, be skipped or be restored, and why',
    addition: true,
    conflicts: ['audit', 'dry-run', 'watch', 'watch-path'],
  },
  'quote-arguments': {
    help: 'Hand each argument that you type to the command as one word, whatever it holds',
    addition: true,
    env: 'JR_QUOTE_ARGUMENTS',
  },
  report: {
    help: 'End with a table of what each recipe did, when and why',
    addition: true,
    env: 'JR_REPORT',
    conflicts: ['dry-run'],
  },
  'report-json': {
    help: 'Write the report, or the plan, to this file as JSON; - gives standard output to the JSON alone',
    addition: true,
    values: ['FILE'],
    completes: 'file',
    conflicts: ['dry-run'],
  },
  since: {
    help: 'Of the named recipes, run only those that a change since this git commit can affect',
    addition: true,
    values: ['REF'],
  },
  stdio: { help: 'Accepted after --lsp, because editors pass it', requires: 'lsp', addition: true, hidden: true },
  strict: { help: 'With --lint, also show advice, and fail on it', addition: true, requires: 'lint' },
  timeout: {
    help: 'Stop after this long, such as 500ms, 30s, 5m or 1h, and exit with 124',
    addition: true,
    values: ['DURATION'],
    problem: durationProblem,
  },
  'tree-format': {
    help: 'What --tree draws',
    addition: true,
    values: ['FORMAT'],
    choices: ['text', 'mermaid', 'dot'],
    default: 'text',
    requires: 'tree',
  },
  watch: { help: 'Run again whenever a file changes', addition: true },
  'watch-path': {
    help: 'Watch these files, directories or globs; implies --watch',
    addition: true,
    values: ['GLOB'],
    repeatable: true,
    completes: 'file',
  },

  changelog: { help: 'Print what each release of jr brought', command: true },
  choose: { help: 'Pick recipes to run, with --chooser, fzf or a built-in picker', command: true },
  clean: {
    help: 'Forget cached runs, of all recipes or of those at a path',
    command: true,
    values: ['[PATH...]'],
    completes: 'recipe',
  },
  command: {
    help: "Run a command with the justfile's directory, .env and exports",
    short: 'c',
    command: true,
    values: ['COMMAND...'],
    dashedValues: true,
    completes: 'file',
  },
  complete: {
    help: 'Print completions; called by the completion scripts',
    command: true,
    hidden: true,
    values: ['SHELL', 'WORD...'],
    dashedValues: true,
  },
  completions: { help: 'Print the completion script for a shell', command: true, values: ['SHELL'], choices: SHELLS },
  dump: { help: 'Print the justfile, formatted', command: true },
  edit: { help: 'Open the justfile in $VISUAL, $EDITOR or vim', short: 'e', command: true },
  evaluate: { help: 'Print all variables, or the value of the one that is named', aliases: ['eval'], command: true },
  fmt: { help: 'Format the justfile in place', aliases: ['format'], command: true },
  groups: { help: 'List recipe groups', command: true },
  init: { help: "Create a justfile in the project's root", aliases: ['initialize'], command: true },
  json: { help: 'Print the justfile as JSON; with --list, only its recipes', command: true },
  lint: {
    help: 'Print every error and likely mistake in the justfile, without running anything',
    command: true,
    addition: true,
  },
  list: {
    help: 'List the recipes of the justfile, or of a module',
    short: 'l',
    command: true,
    values: ['[MODULE...]'],
    completes: 'module',
  },
  'list-all': {
    help: 'As --list, with private recipes and those that `set fallback` would reach',
    command: true,
    addition: true,
    values: ['[MODULE...]'],
    completes: 'module',
  },
  lsp: { help: 'Serve an editor as a language server, on standard input and output', command: true, addition: true },
  man: { help: 'Print the man page', command: true },
  show: { help: 'Print a recipe', short: 's', command: true, values: ['RECIPE...'], completes: 'recipe' },
  summary: { help: 'Print the names of all recipes on one line', command: true },
  tree: {
    help: 'Draw the dependencies of a recipe, or of all, without running anything',
    command: true,
    addition: true,
    values: ['[RECIPE...]'],
    completes: 'recipe',
  },
  usage: {
    help: 'Show how to call a recipe, or every recipe of a module',
    command: true,
    values: ['[PATH...]'],
    completes: 'recipe',
  },
  variables: { help: 'Print the names of all variables on one line', command: true },
} as const satisfies Record<string, OptionSpec>;

export type OptionName = keyof typeof TABLE;
export type CommandName = {
  [Name in OptionName]: (typeof TABLE)[Name] extends { command: true } ? Name : never;
}[OptionName];

export const OPTIONS: Readonly<Record<OptionName, OptionSpec>> = TABLE;
export const OPTION_NAMES = Object.keys(TABLE) as OptionName[];

export function longOption(name: string): OptionName | undefined {
  return Object.hasOwn(TABLE, name)
    ? (name as OptionName)
    : OPTION_NAMES.find((candidate) => OPTIONS[candidate].aliases?.includes(name));
}

export function shortOption(letter: string): OptionName | undefined {
  return OPTION_NAMES.find((candidate) => OPTIONS[candidate].short === letter);
}
