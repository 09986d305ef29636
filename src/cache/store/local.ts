// The store on disk: for each key an archive, and a label for `--clean`. docs/contributing/stored-formats.md has the
// format. The store needs no lock, because an archive appears by a rename, and whoever reads an archive holds it open.
import {
  closeSync,
  lstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  rmSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { cryptoModule } from '../../system/builtin.js';
import { atExit } from '../../system/exit.js';
import { rename } from '../../system/files/files.js';
import { sha256 } from '../../system/files/sha256.js';
import { orUndefined } from '../../system/os-error.js';
import { listenForSignals } from '../../system/process/signals.js';
import { OpenFile } from './open-file.js';
import type { Origin } from './outputs.js';
import { FORMAT_VERSION } from './seal.js';

const ARCHIVE = /^([\da-f]{64})\.tar\.gz$/;
/**
 * A draft that has not grown for this long was left by a killed run. So was a label of this age that has no archive.
 */
const ABANDONED_MS = 60 * 60 * 1000;

/** An origin, with its justfile and definition hashed. */
export type Label = Omit<Origin, 'name'>;

/** An archive that is being written, and that no other run sees yet. */
export interface Draft {
  readonly path: string;
  readonly descriptor: number;
  /** Call this for every draft. A draft that has been added to the store stays there. */
  discard(): void;
}

export function labelOf({ recipe, justfile, definition }: Origin): Label {
  return { recipe, justfile: sha256(justfile), definition: sha256(definition) };
}

export class LocalStore {
  readonly directory: string;

  constructor(root: string) {
    this.directory = join(root, `store-${FORMAT_VERSION}`);
  }

  open(key: string): OpenFile | undefined {
    return orUndefined(() => new OpenFile(this.archivePath(key)));
  }

  markUsed(key: string): void {
    const now = new Date();
    orUndefined(() => utimesSync(this.archivePath(key), now, now));
  }

  draft(): Draft {
    // Outputs may be private, so only the user can read a store that jr creates.
    mkdirSync(this.directory, { recursive: true, mode: 0o700 });
    const path = join(this.directory, `${cryptoModule().randomUUID()}.tmp`);
    listenForSignals();
    const descriptor = openSync(path, 'wx');
    const discard = atExit(() => {
      orUndefined(() => closeSync(descriptor));
      orUndefined(() => rmSync(path, { force: true }));
    });
    return { path, descriptor, discard };
  }

  add(key: string, origin: Origin, draft: Draft): void {
    const label = this.draft();
    try {
      writeFileSync(label.descriptor, JSON.stringify(labelOf(origin)));
      rename(label.path, this.labelPath(key));
    } finally {
      label.discard();
    }
    rename(draft.path, this.archivePath(key));
    this.markUsed(key);
  }

  remove(key: string): void {
    rmSync(this.archivePath(key), { force: true });
    rmSync(this.labelPath(key), { force: true });
  }

  keys(): string[] {
    return this.names().flatMap((name) => ARCHIVE.exec(name)?.[1] ?? []);
  }

  /** Returns undefined if the label is missing or damaged. */
  label(key: string): Label | undefined {
    const label = orUndefined(() => JSON.parse(readFileSync(this.labelPath(key), 'utf8')) as Label | null);
    return typeof label?.recipe === 'string' ? label : undefined;
  }

  /** Drops the least recently used archives until the rest fit. */
  shrinkTo(maxBytes: number): void {
    const archives = this.keys().flatMap((key) => {
      const stats = orUndefined(() => lstatSync(this.archivePath(key)));
      return stats ? { key, size: stats.size, used: stats.mtimeMs } : [];
    });
    let total = 0;
    for (const { key, size } of archives.sort((a, b) => b.used - a.used)) {
      // An archive that is larger than the whole store is dropped without pushing other archives out.
      if (size <= maxBytes) total += size;
      if (size > maxBytes || total > maxBytes) orUndefined(() => this.remove(key));
    }
    this.removeAbandoned(new Set(archives.map(({ key }) => `${key}.json`)));
  }

  private removeAbandoned(labelsInUse: ReadonlySet<string>): void {
    for (const name of this.names()) {
      if (labelsInUse.has(name) || !/^[\da-f-]+\.(?:tmp|json)$/.test(name)) continue;
      const path = join(this.directory, name);
      const stats = orUndefined(() => lstatSync(path));
      if (stats && Date.now() - stats.mtimeMs > ABANDONED_MS) orUndefined(() => rmSync(path));
    }
  }

  private names(): string[] {
    return orUndefined(() => readdirSync(this.directory)) ?? [];
  }

  private archivePath(key: string): string {
    return join(this.directory, `${key}.tar.gz`);
  }

  private labelPath(key: string): string {
    return join(this.directory, `${key}.json`);
  }
}
