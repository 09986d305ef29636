// The files of a project at one time.
import { storeDirectory } from '../cache/store/settings.js';
import { FileSet } from '../fileset/file-set.js';
import { foldersOf } from '../fileset/listing.js';
import { isWithin, slashed } from '../fileset/paths.js';
import { parsePattern } from '../fileset/pattern.js';
import { Stamps, waitUntilSettled } from '../fileset/stamps.js';
import { systemTempDirectory } from '../system/files/directories.js';
import { realPath } from '../system/files/files.js';
import { outputTargets } from '../system/output.js';
import { HOST } from '../system/platform.js';

/** These matter for a justfile in the root directory. */
const SYSTEM_DIRECTORIES = HOST === 'windows' ? [] : ['/dev', '/proc', '/sys'];

export class ProjectFiles {
  /** The paths of the files and links, each with the place of its stamp. */
  private readonly indexes = new Map<string, number>();
  private readonly directories = new Set<string>();
  private readonly stamps: Stamps;
  private readonly realRoots: readonly string[];

  constructor(private readonly roots: readonly string[]) {
    const foreign = [systemTempDirectory(), storeDirectory(process.env) ?? [], ...SYSTEM_DIRECTORIES]
      .flat()
      .filter((path) => !roots.some((root) => isWithin(root, slashed(path))));
    const patterns = [
      ...roots.map((root) => parsePattern('.', root, HOST)),
      ...foreign.map((path) => parsePattern('!.', path, HOST)),
    ];
    const paths = new FileSet(patterns).entries();
    this.stamps = Stamps.take(foldersOf(paths), false);
    const streams = outputTargets();
    for (const [index, path] of paths.entries()) {
      const kind = this.stamps.kind(index);
      if (kind === 'directory') this.directories.add(path);
      const isStream = streams.some((stats) => stats.isFile() && stats.ino === this.stamps.inode(index));
      if ((kind === 'file' || kind === 'link') && !isStream) this.indexes.set(path, index);
    }
    this.realRoots = roots.map((root) => slashed(realPath(root)));
  }

  /** Returns once any later write is sure to show. */
  settled(): Promise<void> {
    return waitUntilSettled(this.stamps.settleAt);
  }

  get paths(): string[] {
    return [...this.indexes.keys()];
  }

  has(path: string): boolean {
    return this.indexes.has(path);
  }

  hasDirectory(path: string): boolean {
    return this.directories.has(path);
  }

  /** Whether the path is one at which the project could have a file. */
  covers(path: string): boolean {
    return this.roots.some((root) => isWithin(path, root));
  }

  /** The path as the project spells it, if the way to the project leads through a symlink. */
  pathFor(real: string): string {
    const at = this.realRoots.findIndex((root) => isWithin(real, root));
    return at < 0 ? real : this.roots[at] + real.slice(this.realRoots[at]!.length);
  }

  /** The files that are new or have been written. A new change time alone counts only for those in `opened`. */
  writtenSince(earlier: ProjectFiles, opened: ReadonlySet<string>): string[] {
    return this.paths.filter((path) => {
      const [index, at] = [earlier.indexes.get(path), this.indexes.get(path)!];
      const change = index === undefined ? 'written' : earlier.stamps.changeAt(index, this.stamps, at);
      return change === 'written' || (change === 'status' && opened.has(path));
    });
  }
}
