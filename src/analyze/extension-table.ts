// Every `jr:` key, once. The analyzer, help, hover, completion, the linter and the manual all read this table.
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
  /** The values with which the manual shows the key. */
  readonly example: readonly string[];
  /** The keys without which this one does nothing. Their absence is for the linter, and is no compile error. */
  readonly needs: readonly ExtensionKey[];
}

export const EXTENSION_KEYS: Readonly<Record<ExtensionKey, ExtensionRow>> = {
  'jr:allow': {
    takes: 'the name of a lint rule',
    description: 'Turns the named lint rules off for this recipe.',
    example: ['lost-state'],
    needs: [],
  },
  'jr:cache': {
    takes: 'a file, directory or glob',
    interpolated: 'output',
    mayStandAlone: true,
    description:
      'Skips this recipe or restores its outputs. The inputs are all files that git does not ignore. The paths that follow are the outputs, which jr empties before a run.',
    example: ['dist'],
    needs: [],
  },
  'jr:clean': {
    takes: undefined,
    description: 'Removes the outputs that this recipe wrote earlier, before it runs again.',
    example: [],
    needs: ['jr:inputs', 'jr:outputs'],
  },
  'jr:dotenv': {
    takes: 'the path of an environment file',
    interpolated: 'dotenv',
    description:
      'Loads environment files for this recipe. The later file wins, and only a `.local` file may be missing.',
    example: ['.env.{{stage}}', '.env.local'],
    needs: [],
  },
  'jr:each': {
    takes: '`workspace:*`, a glob or a word',
    description:
      'Runs this recipe once for each package, matching file or word, and passes that value as the first argument.',
    example: ['docs/*.md'],
    needs: [],
  },
  'jr:env': {
    takes: 'the name of an environment variable',
    interpolated: 'text',
    description: 'Makes these variables of your shell count as inputs of this recipe. A name may have a `*`.',
    example: ['CC', 'VITE_*'],
    needs: ['jr:inputs'],
  },
  'jr:finally': {
    takes: 'the name of a recipe',
    description: 'Runs the named recipes after this recipe, even if it fails or is stopped.',
    example: ['down'],
    needs: [],
  },
  'jr:gitignore': {
    takes: undefined,
    description: 'Leaves the files that git ignores out of the inputs, unless you name them explicitly.',
    example: [],
    needs: ['jr:inputs'],
  },
  'jr:grace': {
    takes: 'a duration, such as `10s`',
    interpolated: 'text',
    description: 'Sets how long this recipe may take to end when jr stops it. After that, jr kills it.',
    example: ['30s'],
    needs: [],
  },
  'jr:inputs': {
    takes: 'a file, directory or glob',
    interpolated: 'input',
    description: 'Names the files that this recipe reads. jr skips the recipe while they are unchanged.',
    example: ['src', '!src/drafts'],
    needs: [],
  },
  'jr:log': {
    takes: undefined,
    description: 'Keeps what this recipe prints, and prints it again when the recipe is skipped or restored.',
    example: [],
    needs: ['jr:inputs'],
  },
  'jr:needs': {
    takes: 'a recipe, as in `../core/build` or `^build`',
    description:
      'Adds dependencies that just cannot express: a recipe in another directory, all recipes that a `*` matches, or with `^`, the recipe of each package that this package uses.',
    example: ['^build'],
    needs: [],
  },
  'jr:optional-inputs': {
    takes: 'a file, directory or glob',
    interpolated: 'input',
    description: 'Names further inputs, which may be missing.',
    example: ['.npmrc'],
    needs: [],
  },
  'jr:outputs': {
    takes: 'a file, directory or glob',
    interpolated: 'output',
    description: 'Names the files that this recipe makes. jr runs the recipe again if they are missing or changed.',
    example: ['dist'],
    needs: ['jr:inputs'],
  },
  'jr:restore': {
    takes: undefined,
    options: ['anywhere'],
    description:
      "Stores this recipe's outputs. When the same inputs come again, jr puts the outputs back instead of running the recipe.",
    example: [],
    needs: ['jr:inputs'],
  },
  'jr:retry': {
    takes: 'a number of retries, and optionally a pause such as `5s`',
    interpolated: 'text',
    needsCommands: true,
    description: 'Runs the commands of this recipe again if they fail, up to this many more times. A pause may follow.',
    example: ['2', '5s'],
    needs: [],
  },
  'jr:secret': {
    takes: 'the name of a variable',
    description: 'Hides the values of these variables in what jr prints and stores. A name may have a `*`.',
    example: ['*_TOKEN'],
    needs: [],
  },
  'jr:service': {
    takes: 'a readiness check, such as `port:5432`',
    interpolated: 'probe',
    description:
      'Keeps this recipe running while other recipes depend on it. They start once a port, URL, line or command shows that it is ready. A time limit, `reuse`, `reloads` and `quiet` may follow.',
    example: ['port:5432'],
    needs: [],
  },
  'jr:timeout': {
    takes: 'a duration, such as `10m`',
    interpolated: 'text',
    needsCommands: true,
    description: 'Stops this recipe after this long, and fails it with exit code 124.',
    example: ['10m'],
    needs: [],
  },
};
