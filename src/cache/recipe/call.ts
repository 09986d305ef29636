// A recipe and its run as plain data. The cache knows nothing else about a recipe.
import type { Origin } from '../store/outputs.js';
import type { FileDeclaration } from './declared-files.js';
import type { DependencyResult } from './dependency-result.js';

export type Variable = readonly [name: string, value: string | undefined];

/** The evaluated lines of a recipe. */
export type Body = readonly string[];

/** A recipe with its arguments and everything else that it is given. */
export interface RecipeCall extends FileDeclaration {
  /** The value of each parameter, and then the positional arguments. */
  readonly arguments: readonly (readonly string[])[];
  /** The variables that the justfile exports, in order of name. */
  readonly variables: readonly Variable[];
  /** The variables that `jr:env` names, and inherited ones that override `.env`. */
  readonly environment: readonly Variable[];
  /** The shell or interpreter. */
  readonly shell: unknown;
  /** The results of the recipe's dependencies. The list stops at a cached dependency, whose result covers its own. */
  readonly dependencies: readonly DependencyResult[];
  /** Whether the recipe has `jr:clean`. */
  readonly cleans: boolean;
  /** Whether the recipe has `"jr:restore", "anywhere"`. */
  readonly restoresAnywhere: boolean;
  /** Whether the recipe has `jr:log`. */
  readonly keepsLog: boolean;
  /** The values of `jr:secret`, if the recipe has a log in which they are hidden. */
  readonly secretsInLog?: readonly string[] | undefined;
  /** Whether the shell is given positional arguments. */
  readonly hasPositionalArguments: boolean;
  /** Whether `set guards` makes one of the recipe's lines a guard. */
  readonly hasGuards: boolean;
  /** The `[extension]` of a script, from which an interpreter may choose its language. */
  readonly scriptExtension: string | undefined;
  /** The overrides that nested calls get. */
  readonly inherited?: readonly Variable[] | undefined;
}

export interface CachedRecipe extends RecipeCall {
  /** Only a recipe that is stored and restored has an origin. */
  readonly origin: Origin | undefined;
  /** If this is false, a recipe that can be neither skipped nor restored is not run. */
  readonly mayRun: boolean;
  /** Tells the recipe's commands that jr holds its lock, in case one of them calls the same recipe. */
  passOnClaim(claim: string): void;
  /** Returns the body as it would be now, or undefined if that cannot be known without running the recipe. */
  evaluate(): Promise<Body | undefined>;
  /**
   * Returns the body as it ran, or undefined if it was cut short. `evaluated` is the result of an earlier `evaluate`.
   */
  run(evaluated: Body | undefined): Promise<Body | undefined>;
  /** Returns what the run printed, if the recipe has `jr:log`. */
  log(): Buffer | undefined;
  report(event: CacheEvent): void;
}

export type CacheEvent =
  | { readonly kind: 'skipped'; readonly log: Buffer | undefined }
  | {
      readonly kind: 'restored';
      readonly reason: string;
      readonly from: 'local' | 'remote';
      readonly log: Buffer | undefined;
    }
  | {
      readonly kind: 'runs' | 'not restored' | 'not stored' | 'not cleaned' | 'stored for this checkout';
      readonly reason: string;
    }
  | { readonly kind: 'not recorded'; readonly reason: string; readonly namesFile: boolean }
  | { readonly kind: 'moved'; readonly names: readonly string[]; readonly directory: string; readonly days: number }
  | { readonly kind: 'waiting'; readonly pid: number }
  | { readonly kind: 'warning'; readonly message: string };
