// Every `jr:` key, once. The analyzer, help, hover, completion and the linter all read this table.
import type { ValueKind } from '../model/justfile.js';

export type ExtensionKey =
  | 'jr:allow'
  | 'jr:cache'
  | 'jr:clean'
  | 'jr:dotenv'
  | 'jr:each'
  | 'jr:env'
  | 'jr:finally'
  | 'jr:gitignore'
  | 'jr:grace'
  | 'jr:inputs'
  | 'jr:log'
  | 'jr:needs'
  | 'jr:optional-inputs'
  | 'jr:outputs'
  | 'jr:restore'
  | 'jr:retry'
  | 'jr:secret'
  | 'jr:service'
  | 'jr:timeout';

export interface ExtensionRow {
  /** What follows the key, for messages. Undefined if nothing has to. */
  readonly takes: string | undefined;
  /** Whether the key may also stand without what it `takes`. */
  readonly mayStandAlone?: boolean;
  /** The words that may follow a key which needs none. */
  readonly options?: readonly string[];
  /** What a value is, if it may have `{{…}}` in it. */
  readonly interpolated?: ValueKind;
  /** Whether the key does nothing in a recipe without commands. */
  readonly needsCommands?: boolean;
  readonly description: string;
  /** The keys without which this one does nothing. Their absence is for the linter, and is no compile error. */
  readonly needs: readonly ExtensionKey[];
}

export const EXTENSION_KEYS: Readonly<Record<ExtensionKey, ExtensionRow>> = {
  'jr:allow': {
    takes: 'the name of a lint rule',
    description: 'Turns lint rules off for this recipe.',
    needs: [],
  },
  'jr:cache': {
    takes: 'a file, directory or glob',
    interpolated: 'output',
    mayStandAlone: true,
    description:
      "Skips or restores this recipe. What git does not ignore is the input, and the paths that follow are the recipe's alone.",
    needs: [],
  },
  'jr:clean': {
    takes: undefined,
    description: 'Removes the outputs that this recipe wrote earlier, before it runs again.',
    needs: ['jr:inputs', 'jr:outputs'],
  },
  'jr:dotenv': {
    takes: 'the path of an environment file',
    interpolated: 'dotenv',
    description:
      'Loads environment files for this recipe. The later file wins, and only a `.local` file may be missing.',
    needs: [],
  },
  'jr:each': {
    takes: '`workspace:*`, a pattern or a word',
    description:
      'Runs this recipe once for each package, match of a pattern or word, which becomes its first argument.',
    needs: [],
  },
  'jr:env': {
    takes: 'the name of an environment variable',
    interpolated: 'text',
    description: 'Counts inherited environment variables among the inputs of this recipe. A name may have a `*`.',
    needs: ['jr:inputs'],
  },
  'jr:finally': {
    takes: 'the name of a recipe',
    description: 'Runs other recipes after this one, however it ends.',
    needs: [],
  },
  'jr:gitignore': {
    takes: undefined,
    description:
      'Leaves the files that git ignores out of the inputs of this recipe, unless they are named explicitly.',
    needs: ['jr:inputs'],
  },
  'jr:grace': {
    takes: 'a duration, such as `10s`',
    interpolated: 'text',
    description: 'How long this recipe gets to end after a signal, before jr kills it.',
    needs: [],
  },
  'jr:inputs': {
    takes: 'a file, directory or glob',
    interpolated: 'input',
    description: 'The files that this recipe reads. It is skipped while they are unchanged.',
    needs: [],
  },
  'jr:log': {
    takes: undefined,
    description: 'Keeps what this recipe prints, and prints it again when the recipe is skipped or restored.',
    needs: ['jr:inputs'],
  },
  'jr:needs': {
    takes: 'a recipe, as in `../core/build` or `^build`',
    description:
      'Depends on a recipe in another directory, on all that a `*` matches, or with `^`, on one for each workspace package that this one uses.',
    needs: [],
  },
  'jr:optional-inputs': {
    takes: 'a file, directory or glob',
    interpolated: 'input',
    description: 'Further inputs, which may match nothing.',
    needs: [],
  },
  'jr:outputs': {
    takes: 'a file, directory or glob',
    interpolated: 'output',
    description: 'The files that this recipe makes. It runs again if they are missing or changed.',
    needs: ['jr:inputs'],
  },
  'jr:restore': {
    takes: undefined,
    options: ['anywhere'],
    description:
      'Stores the result of this recipe, and puts its outputs back instead of running it on the same inputs.',
    needs: ['jr:inputs'],
  },
  'jr:retry': {
    takes: 'a number of further tries, and then a pause such as `5s` if one is wanted',
    interpolated: 'text',
    needsCommands: true,
    description: 'Runs the commands of this recipe again if they fail.',
    needs: [],
  },
  'jr:secret': {
    takes: 'the name of a variable',
    description: 'Hides the values of variables in what jr prints and keeps for this recipe. A name may have a `*`.',
    needs: [],
  },
  'jr:service': {
    takes: 'a sign that the service is ready',
    interpolated: 'probe',
    description:
      'Keeps this recipe running for its dependants, which wait for a port, URL, line or command. A time limit, `reuse`, `reloads` and `quiet` may follow.',
    needs: [],
  },
  'jr:timeout': {
    takes: 'a duration, such as `10m`',
    interpolated: 'text',
    needsCommands: true,
    description: 'Stops a try of this recipe after this long, and fails it with exit code 124.',
    needs: [],
  },
};
