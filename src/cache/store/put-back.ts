// Carries out a plan. Files are created exclusively and links come last, so that nothing is overwritten
// or written through a link even where two names mean one file, as they can on macOS and Windows.
import {
  chmodSync,
  closeSync,
  fchmodSync,
  lstatSync,
  mkdirSync,
  openSync,
  rmdirSync,
  symlinkSync,
  unlinkSync,
} from 'node:fs';
import { nativePath } from '../../fileset/paths.js';
import { atExit } from '../../system/exit.js';
import { errorCode, orUndefined } from '../../system/os-error.js';
import { writeWhole } from './open-file.js';
import type { Member } from './outputs.js';
import type { Plan } from './plan.js';
import type { Archive, FileWriter } from './unpack.js';

const OWNER_ALL = 0o700;

class OutputWriter implements FileWriter {
  private readonly paths = new Map<Member, string>();
  private current: { readonly path: string; readonly descriptor: number } | undefined;

  constructor({ members }: Plan) {
    for (const [path, member] of members) this.paths.set(member, path);
  }

  open(member: Member): void {
    const path = this.paths.get(member)!;
    this.current = { path, descriptor: openSync(nativePath(path), 'wx', member.mode) };
    // The umask has had its say in the line above.
    fchmodSync(this.current.descriptor, member.mode);
  }

  write(chunk: Uint8Array): void {
    writeWhole(this.current!.descriptor, chunk);
  }

  close(): void {
    const { descriptor } = this.current!;
    this.current = undefined;
    closeSync(descriptor);
  }

  /** To a tool such as make, half a file with a new time would look built. */
  removeUnfinished(): void {
    if (!this.current) return;
    const { path } = this.current;
    orUndefined(() => this.close());
    orUndefined(() => unlinkSync(nativePath(path)));
  }
}

/** Makes read-only output directories writable, and notes in `modes` how they were. */
function unlockDirectories({ existing }: Plan, modes: Map<string, number>): void {
  for (const [path, stats] of existing) {
    if (!stats.isDirectory() || (stats.mode & OWNER_ALL) === OWNER_ALL) continue;
    chmodSync(nativePath(path), stats.mode | OWNER_ALL);
    modes.set(path, stats.mode);
  }
}

function removeExisting({ existing, directories }: Plan, modes: Map<string, number>): void {
  const needed = new Set(directories);
  for (const path of [...existing.keys()].sort().reverse()) {
    if (!existing.get(path)!.isDirectory()) unlinkSync(nativePath(path));
    else if (!needed.has(path) && removeIfEmpty(path)) modes.delete(path);
  }
}

/** A directory stays if it holds inputs or excluded files. */
function removeIfEmpty(directory: string): boolean {
  try {
    rmdirSync(nativePath(directory));
    return true;
  } catch (error) {
    if (errorCode(error) === 'ENOTEMPTY' || errorCode(error) === 'EEXIST') return false;
    throw error;
  }
}

function makeDirectory(path: string): void {
  try {
    mkdirSync(nativePath(path));
  } catch (error) {
    if (errorCode(error) !== 'EEXIST' || !lstatSync(nativePath(path)).isDirectory()) throw error;
  }
}

/** Deepest first, while its parents can still be entered. */
function setModes(modes: ReadonlyMap<string, number>): void {
  for (const path of [...modes.keys()].sort().reverse()) chmodSync(nativePath(path), modes.get(path)! & 0o7777);
}

export async function putBack(archive: Archive, plan: Plan): Promise<void> {
  const modes = new Map<string, number>();
  const writer = new OutputWriter(plan);
  const removeUnfinished = atExit(() => writer.removeUnfinished());
  try {
    unlockDirectories(plan, modes);
    removeExisting(plan, modes);
    for (const path of plan.directories) makeDirectory(path);
    await archive.writeFiles(writer);
    for (const [path, { type, target }] of plan.members)
      if (type === 'symlink') symlinkSync(nativePath(target), nativePath(path));
    for (const path of plan.directories) {
      const member = plan.members.get(path);
      if (member) modes.set(path, member.mode);
    }
  } finally {
    removeUnfinished();
    setModes(modes);
  }
}
