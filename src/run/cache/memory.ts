import type { Rechecks } from '../../cache/recipe/rechecks.js';
import type { ResultTracker } from '../../cache/recipe/result-tracker.js';
import { Writes } from '../../cache/recipe/writes.js';
import type { Store } from '../../cache/store/store.js';
import type { IgnoredFiles } from '../../fileset/git/ignored-files.js';
import type { RunGraph } from '../graph/graph.js';
import type { PackageGroups } from './package-groups.js';

/** What the recipes of one run have found out so far. */
export class RunMemory {
  /** For each record, the hashes of the argument lists that this run has asked for so far. */
  readonly requested = new Map<string, Set<string>>();
  /** git's rules by the top of each project, and the write counter when they were last known to hold. */
  readonly ignoredFiles = new Map<string, { readonly files: IgnoredFiles; clock: number }>();
  /** Each of these four is made by the first recipe that needs it, so that a plain run loads none of them. */
  results: ResultTracker | undefined;
  rechecks: Rechecks | undefined;
  packageGroups: PackageGroups | undefined;
  store: Promise<Store> | undefined;

  constructor(
    readonly graph: RunGraph,
    /** Under `--audit` nothing is stored or restored, since the declarations are in doubt. */
    readonly usesStore: boolean,
    readonly writes: Writes = new Writes(),
  ) {}

  /** Waits for the last records, archives and uploads. */
  async finish(): Promise<void> {
    await this.rechecks?.finish();
    // A store that would not open has failed its recipe already.
    const store = await this.store?.catch(() => undefined);
    await store?.finish();
  }
}
