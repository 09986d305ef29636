// What the recipes of one run share.
import type { IgnoredFiles } from '../../fileset/git/ignored-files.js';
import type { Wait } from '../../system/files/lock.js';
import type { Store } from '../store/store.js';
import type { Rechecks } from './rechecks.js';
import type { ResultTracker } from './result-tracker.js';
import type { Writes } from './writes.js';

export interface CacheContext {
  /** The path of the root justfile. */
  readonly justfile: string;
  /** Where the root justfile's recipes run. */
  readonly root: string;
  readonly noCache: boolean;
  /** Whether the user will see why a recipe runs. Otherwise jr does not start git for a better reason. */
  readonly showsReasons: boolean;
  /** The value of `JR_CACHE_DIR`. The store never counts as an input or output, even where a pattern matches it. */
  readonly storeDirectory: string | undefined;
  readonly writes: Writes;
  readonly results: ResultTracker;
  readonly rechecks: Rechecks;
  /** For each record, the hashes of the argument lists that this run has asked for so far. */
  readonly requested: Map<string, Set<string>>;
  /** The recorded output patterns of a recipe's calls, by the recipe's record path and then by each call's. */
  readonly recordedOutputs: Map<string, Map<string, readonly string[]>>;
  /** If a recipe's commands have started this jr, these claims identify the locks that the outer jr holds. */
  readonly outerClaims: readonly string[];
  readonly wait: Wait;
  /** Returns git's present ignore rules for the project whose top is `top`. */
  ignoredFiles(top: string): IgnoredFiles;
  store(): Promise<Pick<Store, 'restore' | 'save' | 'discard'>>;
}
