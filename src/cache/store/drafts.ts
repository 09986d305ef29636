// A restore writes its files elsewhere first, and then moves them into place. A killed restore therefore leaves no
// half-written file, whose new time would tell make that it is built.
import { lstatSync, mkdirSync } from 'node:fs';
import { lastName, nativePath, parentPath, slashed } from '../../fileset/paths.js';
import { isBuildInfo } from '../../fileset/scratch.js';
import { atExit } from '../../system/exit.js';
import { move, removeTree } from '../../system/files/move.js';
import { temporaryDirectory } from '../../system/files/temporary.js';
import { orUndefined } from '../../system/os-error.js';
import type { Member } from './member.js';
import type { Archive } from './unpack.js';
import { writeFiles } from './write-files.js';

function makeRoot(path: string): string {
  removeTree(path);
  try {
    mkdirSync(path);
    return path;
  } catch {
    return slashed(temporaryDirectory().path);
  }
}

export class Drafts {
  /** Removes whatever has not been moved into place. */
  readonly discard: () => void;
  private root: string | undefined;
  /** The draft of each directory that does not exist yet. Such a directory is moved as a whole. */
  private readonly directories = new Map<string, string>();
  private readonly moves: { readonly draft: string; readonly path: string }[] = [];

  /** If all that is to be written lies in one new directory, `place` itself becomes the draft of that directory. */
  constructor(
    private readonly place: string,
    private readonly onlyDirectory: string | undefined,
  ) {
    this.discard = atExit(() => this.root !== undefined && removeTree(this.root));
  }

  /** Returns false if the directory is there already. A directory has to be added after its parent. */
  addDirectory(path: string): boolean {
    const mayExist = !this.directories.has(parentPath(path));
    if (mayExist && orUndefined(() => lstatSync(nativePath(path), { throwIfNoEntry: false }))?.isDirectory())
      return false;
    const draft = path === this.onlyDirectory ? this.rootAsDraftOf(path) : this.draftOf(path);
    if (draft !== this.root) mkdirSync(nativePath(draft));
    this.directories.set(path, draft);
    return true;
  }

  /** Returns the hashes of the files that were written from memory, by path. */
  async addFiles(archive: Archive, members: ReadonlyMap<string, Member>): Promise<Map<string, string>> {
    const files = [...members].filter(([, { type }]) => type === 'file');
    const hashes = await writeFiles(archive, new Map(files.map(([path, member]) => [member, this.draftOf(path)])));
    return new Map(hashes.map((hash, index) => [files[index]![0], hash]));
  }

  /** tsc's notes come last, so that they never describe files that a killed restore has yet to bring. */
  moveIntoPlace(): void {
    const others = this.moves.filter(({ path }) => !isBuildInfo(path));
    for (const { draft, path } of new Set([...others, ...this.moves])) move(nativePath(draft), nativePath(path));
  }

  private rootAsDraftOf(path: string): string {
    const draft = (this.root = makeRoot(this.place));
    // A temporary directory is private, and so cannot become an output.
    if (draft !== this.place) return this.draftOf(path);
    this.moves.push({ draft, path });
    return draft;
  }

  private draftOf(path: string): string {
    const parent = this.directories.get(parentPath(path));
    if (parent !== undefined) return `${parent}/${lastName(path)}`;
    const draft = `${(this.root ??= makeRoot(this.place))}/${this.moves.length}`;
    this.moves.push({ draft, path });
    return draft;
  }
}
