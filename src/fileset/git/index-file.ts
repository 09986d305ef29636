// Searches git's index for a name. An ignored name such as `dist` is seldom in it, and git then need not be started.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { orUndefined } from '../../system/os-error.js';
import { lastName } from '../paths.js';

/** Each name costs a search of the whole index, so for more names git's sorted list is quicker. */
const MOST_NAMES = 32;

/** Versions 2 and 3 spell out each path. Version 4 shortens them, and a split or sparse index leaves some out. */
function readIfPlain(path: string): Buffer | undefined {
  return orUndefined(() => {
    const bytes = readFileSync(path);
    const isSplit = readdirSync(dirname(path)).some((name) => name.startsWith('sharedindex.'));
    const hasWholePaths = /^DIRC\0\0\0[\x02\x03]/.test(bytes.toString('latin1', 0, 8));
    return hasWholePaths && !isSplit && !bytes.includes('sdir') ? bytes : undefined;
  });
}

export class IndexFile {
  private bytes: Buffer | undefined;
  private readonly absent = new Set<string>();

  constructor(private readonly path: string) {
    this.bytes = readIfPlain(path);
  }

  /** Returns true only if no tracked path has the last name of this one. The path's bytes are given as Latin-1. */
  lacks(path: string): boolean {
    const name = lastName(path);
    if (this.absent.has(name)) return true;
    if (this.absent.size === MOST_NAMES || this.mayHave(name)) return false;
    this.absent.add(name);
    return true;
  }

  /** Reads the index again, and says whether an earlier answer of `lacks` may have become wrong. */
  hasGainedName(): boolean {
    this.bytes = readIfPlain(this.path);
    return [...this.absent].some((name) => this.mayHave(name));
  }

  private mayHave(name: string): boolean {
    return ['/', '\0'].some((end) => this.bytes?.includes(name + end, 0, 'latin1') ?? true);
  }
}
