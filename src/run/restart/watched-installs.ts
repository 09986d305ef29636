// Under `--watch`, an install changes a manifest and the lock file. That restarts only the packages that it concerns.
import { join } from 'node:path';
import { unlessFaulty } from '../../diagnostics/error.js';
import { slashed } from '../../fileset/paths.js';
import { textIfThere } from '../../load/read-source.js';
import type { Recipe } from '../../model/justfile.js';
import { fileName, parentOf } from '../../system/files/paths.js';
import { orUndefined } from '../../system/os-error.js';
import { fieldsWithout } from '../../workspace/locks/graph.js';
import { companionsOf, type LockFile, readTexts } from '../../workspace/locks/sources.js';
import { changedParts, LockVersion, type PartTest } from '../../workspace/locks/versions.js';
import { DEPENDENCY_FIELDS, fieldsOf } from '../../workspace/manifest.js';
import { Packages } from '../../workspace/packages.js';
import { MANIFEST } from '../../workspace/top.js';
import type { Affected } from '../graph/affected.js';

interface LoadedManifest {
  readonly directory: string;
  readonly otherFields: string | undefined;
}

/** All that a manifest says apart from its dependencies, or undefined if it cannot be read. */
function otherFieldsOf(path: string): string | undefined {
  return orUndefined(() => JSON.stringify(fieldsWithout(fieldsOf(JSON.parse(textIfThere(path)!)), DEPENDENCY_FIELDS)));
}

export class WatchedInstalls {
  /** Each lock file as the recipes last saw it. */
  private readonly versions = new Map<LockFile, LockVersion>();
  /** For each watched file, the lock file whose parts depend on it. */
  private readonly locksByPath = new Map<string, LockFile>();
  private readonly manifests = new Map<string, LoadedManifest>();

  private constructor(
    private readonly affected: Affected,
    private readonly watchFile: (path: string) => void,
  ) {}

  /** `loaded` are the files that were read along with the justfile. `watchFile` is told of each further file. */
  static async of(
    affected: Affected,
    loaded: Iterable<string>,
    watchFile: (path: string) => void,
  ): Promise<WatchedInstalls> {
    const installs = new WatchedInstalls(affected, watchFile);
    const locks = new Set([...affected.sources.values()].flatMap(({ parts }) => parts.map(({ lock }) => lock)));
    for (const lock of locks) await installs.read(lock);
    for (const path of loaded)
      if (fileName(path) === MANIFEST)
        installs.manifests.set(slashed(path), { directory: parentOf(path)!, otherFields: otherFieldsOf(path) });
    return installs;
  }

  /** The lock files and their companions. */
  get files(): Iterable<string> {
    return this.locksByPath.keys();
  }

  /**
   * Whether each of the files is a package's manifest in which only dependencies have changed, and which still leads to
   * the same packages of the workspace. The recipes that were loaded are then still right.
   */
  async keepLinks(paths: readonly string[]): Promise<boolean> {
    const before = this.affected.files.graph.selection.linked?.resolver?.packages;
    const now = new Packages(async (path) => textIfThere(path));
    for (const path of paths) {
      const { directory, otherFields } = this.manifests.get(path) ?? {};
      if (!before || directory === undefined || otherFields === undefined || otherFields !== otherFieldsOf(path))
        return false;
      const earlier = await unlessFaulty(before.dependenciesOf(directory));
      const later = await unlessFaulty(now.dependenciesOf(directory));
      if (!earlier || earlier.top === directory || JSON.stringify(earlier) !== JSON.stringify(later)) return false;
    }
    return true;
  }

  /** The recipes whose parts of a lock file have changed since the last call. */
  async affectedBy(paths: readonly string[]): Promise<Recipe[]> {
    const tests = new Map<LockFile, PartTest>();
    for (const lock of new Set(paths.flatMap((path) => this.locksByPath.get(path) ?? []))) {
      const before = this.versions.get(lock)!;
      const now = await this.read(lock);
      const hasFileChanged = before.texts.get(lock.name) !== now.texts.get(lock.name);
      tests.set(lock, await changedParts(before, now, hasFileChanged));
    }
    if (tests.size === 0) return [];
    return this.affected.readersOfParts(async ({ lock, directory }) => tests.get(lock)?.(directory) ?? false);
  }

  private async read(lock: LockFile): Promise<LockVersion> {
    const names = [lock.name, ...(await companionsOf(lock))];
    // Each file is watched before it is read, so that no change falls between.
    for (const name of names) {
      const path = slashed(join(lock.top, name));
      this.locksByPath.set(path, lock);
      this.watchFile(path);
    }
    const version = new LockVersion(lock, readTexts(lock.top, names));
    this.versions.set(lock, version);
    return version;
  }
}
