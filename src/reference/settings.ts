import { entriesOf } from './entry.js';

export const SETTING_ENTRIES = entriesOf({
  'allow-duplicate-recipes | allow-duplicate-variables':
    'Let a later definition replace an earlier one. An importing file wins over the file that it imports',
  'default-list': 'With no recipe named, list recipes',
  'default-script': 'Recipes are `[script]` unless marked `[shell]`',
  'dotenv-load': 'Read the nearest `.env`',
  'dotenv-filename': 'Read the nearest file of this name instead of `.env`',
  'dotenv-path': 'Read variables from this file, relative to the justfile',
  'dotenv-command': 'Read variables from what this command prints',
  'dotenv-override': "The values of `.env` win over the environment's",
  'dotenv-required': 'Fail if there is no `.env`',
  export: 'Export every variable and parameter',
  fallback: 'Look for an unknown recipe in the next justfile up',
  guards: 'Allow `?` before a line. If that line exits with 1, the recipe ends without a failure',
  'ignore-comments': 'Do not echo or run recipe lines that start with `#`',
  indentation: 'What `--fmt` indents with',
  lazy: 'Evaluate only the variables that are needed, here and in the modules below',
  lists: 'Allow [lists](language.md#unstable-features). The `dotenv-` settings may then name several files or commands',
  'minimum-version': 'Refuse to run on an older version of just. jr counts as 1.59.0',
  'no-cd': 'Run recipes where jr was started',
  'no-exit-message': 'Print no error when a recipe fails',
  'positional-arguments': 'Pass arguments as `$1`, `$2`, … too',
  quiet: 'Echo no lines',
  'script-interpreter': "What a bare `[script]` runs with; `['sh', '-eu']` by default",
  shell: "What lines and backticks run with; `['sh', '-cu']` by default",
  tempdir: 'Where script files go',
  unstable: 'Allow unstable features',
  'windows-shell | windows-powershell':
    'The shell on Windows. `windows-shell` wins over `windows-powershell`, and both win over `shell`',
  'working-directory': 'Where recipes and backticks run, relative to the justfile',
});
