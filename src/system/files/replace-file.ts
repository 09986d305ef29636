import {
  accessSync,
  appendFileSync,
  constants,
  copyFileSync,
  realpathSync,
  statSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { writeAtomically } from './files.js';
import { errorCode } from '../os-error.js';
import { joinPath } from './paths.js';
import { temporaryDirectory } from './temporary.js';

/** A directory that may not be written to, or a file that is a mount of its own. */
const CANNOT_RENAME = ['EACCES', 'EPERM', 'EROFS', 'EBUSY', 'EXDEV'];

/** The room is claimed before any old byte changes. If jr is killed meanwhile, a copy stays in the temporary directory. */
function overwrite(path: string, data: Uint8Array, oldSize: number): void {
  const backup = temporaryDirectory();
  copyFileSync(path, joinPath(backup.path, 'justfile'));
  try {
    appendFileSync(path, data.subarray(oldSize));
  } catch (error) {
    truncateSync(path, oldSize);
    throw error;
  }
  writeFileSync(path, data, { flag: 'r+' });
  truncateSync(path, data.length);
  backup.remove();
}

/** Replaces the contents of a user's file, keeping its mode, its owner, and the links that lead to it. */
export function replaceFile(path: string, data: Uint8Array): void {
  const target = realpathSync(path);
  // A rename would succeed on a read-only file, which its owner has asked to keep as it is.
  accessSync(target, constants.W_OK);
  const stats = statSync(target);
  if (!stats.isFile()) throw new Error('it is not a regular file');
  if (stats.nlink > 1) return overwrite(target, data, stats.size);
  try {
    writeAtomically(target, data, stats);
  } catch (error) {
    if (!CANNOT_RENAME.includes(errorCode(error) ?? '')) throw error;
    overwrite(target, data, stats.size);
  }
}
