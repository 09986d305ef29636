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
  /** `JR_CACHE_DIR`. The store in it is neither input nor output, even if it lies among them. */
  readonly storeDirectory: string | undefined;
  readonly writes: Writes;
  readonly results: ResultTracker;
  readonly rechecks: Rechecks;
  /** For each record, the hashes of the argument lists that this run has asked for so far. */
  readonly requested: Map<string, Set<string>>;
  /** The claims to locks of the recipes whose commands have started this jr. */
  readonly outerClaims: readonly string[];
  readonly wait: Wait;
  /** git's rules for the project with that top, as they are now. */
  ignoredFiles(top: string): IgnoredFiles;
  store(): Promise<Pick<Store, 'restore' | 'save' | 'discard'>>;
}
