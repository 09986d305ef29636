import type { ColorChoice } from '../system/style.js';

/** A variable set on the command line. `path` ends in the variable's name. */
export interface Override {
  readonly path: readonly string[];
  readonly value: string;
}

export type OutputMode = 'interleaved' | 'prefixed' | 'grouped' | 'failures';

/** How to find the justfile. */
export interface SearchConfig {
  readonly invocationDirectory: string;
  readonly ceiling: string | undefined;
  readonly globalJustfile: boolean;
  readonly justfile: string | undefined;
  readonly justfileNames: readonly string[] | undefined;
  /** The `dir/` of `jr dir/recipe`. */
  readonly searchDirectory: string | undefined;
  readonly workingDirectory: string | undefined;
}

export interface DotenvConfig {
  readonly dotenvCommands: readonly string[];
  readonly dotenvFilenames: readonly string[];
  readonly dotenvPaths: readonly string[];
  readonly noDotenv: boolean;
}

/** How to show recipes. */
export interface ListConfig {
  readonly aliasStyle: 'left' | 'right' | 'separate';
  readonly groups: readonly string[];
  readonly listHeading: string;
  readonly listPrefix: string;
  readonly listSubmodules: boolean;
  readonly noAliases: boolean;
  readonly unsorted: boolean;
}

/** What the command line and `JUST_*` variables say about evaluating and running. */
export interface Config {
  readonly invocationDirectory: string;
  readonly color: ColorChoice;
  readonly commandColor: string | undefined;
  readonly cygpath: string;
  readonly dotenv: DotenvConfig;
  readonly dryRun: boolean;
  readonly explain: boolean;
  readonly failure: 'stop' | 'keep-going' | 'fail-fast';
  /** Whether a flag is given that just does not have. */
  readonly hasOwnFlag: boolean;
  readonly highlight: boolean;
  /** Whether nested calls get the overrides and some of the flags. */
  readonly inherits: boolean;
  readonly jobs: number | undefined;
  readonly noCache: boolean;
  readonly noDependencies: boolean;
  /** Whether jr may ask nothing. */
  readonly noInput: boolean;
  readonly output: OutputMode;
  readonly overrides: readonly Override[];
  readonly parallel: boolean;
  readonly plans: boolean;
  readonly quiet: boolean;
  readonly quotesArguments: boolean;
  /** Whether the run ends with the table of `--report`. */
  readonly reports: boolean;
  /** Where the run or the plan goes as JSON. */
  readonly reportFile: string | undefined;
  readonly shell: string | undefined;
  readonly shellArgs: readonly string[] | undefined;
  readonly tempdir: string | undefined;
  readonly time: boolean;
  readonly timeout: { readonly text: string; readonly milliseconds: number } | undefined;
  readonly timestamp: boolean;
  readonly timestampFormat: string;
  /** How many times `--verbose` was given. */
  readonly verbosity: number;
  readonly watches: boolean;
  readonly yes: boolean;
}
