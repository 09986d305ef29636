import { type Entry, entriesOf } from './entry.js';

export const ATTRIBUTE_ENTRIES = entriesOf({
  "[arg('name', …)]": 'Describes a parameter: its option names, pattern and help',
  '[cache] | [cache(inputs=…, outputs=…)]': 'Skips a script that has already run. Unstable',
  '[confirm] | [confirm(prompt)]': 'Asks first, unless `--yes` is given',
  "[continue] | [continue('SIGHUP', …)]": 'Goes on after SIGINT, or the named signals, if the command succeeds',
  '[default]': 'Runs when no recipe is named',
  '[doc(text)] | [doc]': 'Replaces or hides the doc comment of a recipe or module',
  '[env(name, value)]': 'Sets an environment variable for the recipe',
  '[exit-message]': 'Prints an error when the recipe fails, despite `set no-exit-message`',
  '[no-exit-message]': 'Prints no error when the recipe fails',
  "[extension('.py')]": "The script file's ending",
  "[group('name')]": 'Lists a recipe or module under a heading',
  "[metadata('a', …)]": 'Data for other tools, and the `jr:` keys',
  '[no-cd]': 'Runs where jr was started',
  '[no-quiet]': 'Echoes despite `set quiet`',
  '[parallel]': "Runs the recipe's dependencies at once, up to `--jobs`",
  '[positional-arguments]': 'Passes arguments as `$1`, `$2`, … too',
  '[private]': 'Leaves a recipe, alias, variable or module out of lists',
  "[script] | [script('python3', …)]": 'Runs the body as a file',
  '[shell]': 'Runs the body line by line, despite a shebang or `set default-script`',
  '[timestamp] | [timestamp(format)]': 'Prints the time before each command',
  '[working-directory(path)]': 'Runs the recipe in that directory',
  '[android] | [dragonfly] | [freebsd] | [linux] | [macos] | [netbsd] | [openbsd] | [unix] | [windows]':
    'The item, of any kind, exists only on the named platforms',
});

/** The keys of the attributes that take any. */
export const KEY_ENTRIES: Readonly<Record<'arg' | 'cache', readonly Entry[]>> = {
  arg: entriesOf({
    "long | long='name'": 'Makes the parameter the option `--name`',
    "short | short='n'": 'Makes the parameter the option `-n`. Short switches combine: `-abc`',
    'value=…': 'The option takes no argument, and gives this value',
    'pattern=…': 'The whole value must match this regular expression',
    'help=…': 'Text for `--usage`',
    flag: "With lists: `'true'` if given, else `[]`",
    multiple: 'With lists: may be repeated',
    "min='1' | max='3'": 'With lists: bounds on the number of values',
  }),
  cache: entriesOf({
    'inputs=…': 'Files whose contents must be unchanged for the recipe to be skipped',
    'outputs=…': 'Files that must exist for the recipe to be skipped',
    'environment=…': 'The variables that count, instead of the exported ones',
    'extra=…': 'A further value that must be unchanged',
  }),
};
