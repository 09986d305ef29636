// Remembers the hashes of a lock file's parts, so that an unchanged run does not parse the file.
import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeAtomically } from '../../system/files/files.js';
import { parentOf } from '../../system/files/paths.js';
import { pathFrom } from '../../system/files/relative.js';
import { sha256 } from '../../system/files/sha256.js';
import { orUndefined } from '../../system/os-error.js';
import { companionsOf, type LockFile, type Parts, readTexts, textOf } from '../../workspace/locks/sources.js';
import { hideFromGit, readEntry } from '../record/directory.js';
import { recordPath } from '../record/record.js';
import { isTexts } from '../record/stored-snapshot.js';

/** This number has to change whenever the same files would give other hashes. */
const PARTS_VERSION = 1;

function digestOf(source: string, parts: unknown): string {
  return sha256(JSON.stringify([PARTS_VERSION, source, parts]));
}

/** The digest covers the parts too, so a damaged file is a miss. */
function readParts(path: string, source: string): Parts | undefined {
  const { digest, parts } = readEntry(path) ?? {};
  if (!Array.isArray(parts) || !parts.every(isTexts) || digest !== digestOf(source, parts)) return undefined;
  return new Map(parts as [string, string][]);
}

/** The file only spares parsing, so a failure to write it is ignored. */
function writeParts(path: string, name: string, source: string, parts: Parts): void {
  orUndefined(() => {
    mkdirSync(parentOf(path)!, { recursive: true });
    writeAtomically(path, JSON.stringify({ recipe: name, digest: digestOf(source, [...parts]), parts: [...parts] }));
    hideFromGit(path);
  });
}

/** `hash` is that of the lock file as it was surveyed. The parts are kept in the `.justcache` beside `justfile`. */
export async function partsOfLock(
  lock: LockFile,
  hash: string,
  justfile: string,
  keepsRecord: boolean,
): Promise<Parts> {
  const file = join(lock.top, lock.name);
  const path = recordPath({ justfile, name: `parts of ${pathFrom(parentOf(justfile)!, file)}` });
  const texts = readTexts(lock.top, await companionsOf(lock));
  const source = sha256(JSON.stringify([hash, ...texts]));
  const known = readParts(path, source);
  if (known) return known;

  const bytes = orUndefined(() => readFileSync(file));
  // If the file has changed since the survey, its parts would not be those of the file that the key stands for.
  if (!bytes || sha256(bytes) !== hash) return new Map();
  const { parseParts } = await import('../../workspace/locks/parse.js');
  const parts = await parseParts(lock.name, texts.set(lock.name, textOf(bytes)));
  if (keepsRecord) writeParts(path, lock.name, source, parts);
  return parts;
}
