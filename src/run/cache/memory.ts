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
  /** The recorded output patterns of a recipe's calls, by the recipe's record path and then by each call's. */
  readonly recordedOutputs = new Map<string, Map<string, readonly string[]>>();
  /** git's ignore rules by the top of each project, with the write counter when the rules were last known to hold. */
  readonly ignoredFiles = new Map<string, { readonly files: IgnoredFiles; clock: number }>();
  /**
   * The first recipe that needs one of the next four fields creates it, so that a plain run loads none of their code.
   */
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
    // If the store could not be opened, the recipe that asked for it has reported the error already.
    const store = await this.store?.catch(() => undefined);
    await store?.finish();
  }
}
