// Finds outputs that would be wrong in another checkout, because they hold the path of this one.
import { lstatSync, readlinkSync, realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import { isWithin, nativePath, slashed } from '../../fileset/paths.js';
import { ancestors } from '../../system/files/paths.js';
import { orUndefined } from '../../system/os-error.js';
import { readVariable } from '../../system/platform.js';
import { checkoutPaths } from '../recipe/checkout.js';
import type { Facts } from '../recipe/fingerprint.js';
import { OpenFile } from '../store/open-file.js';

function realPath(path: string): string | undefined {
  return orUndefined(() => realpathSync.native(path));
}

/** The paths that tell this checkout from others. A module may lie outside the project. */
export function pathsOfCheckout({ call, context }: Facts): string[] {
  const paths = checkoutPaths(call.identity, context);
  const directory = resolve(call.directory);
  if (!paths.some((path) => isWithin(slashed(directory), slashed(path))) && directory !== resolve('/'))
    paths.push(directory);
  return [...new Set(paths.flatMap((path) => [path, slashed(path)]))];
}

/** The ways in which programs write the paths: with and without symlinks, in JSON, in a URL, and in UTF-16. */
function spellingsOf(paths: readonly string[]): Buffer[] {
  const real = paths.flatMap((path) => realPath(path) ?? []);
  // A shell's `pwd` keeps the symlinks through which the user came.
  const typed = [...ancestors(readVariable('PWD') ?? '')].filter((path) => real.includes(realPath(path) ?? ''));
  const plain = [...paths, ...real, ...typed]
    .flatMap((path) => [path, slashed(path)])
    // The drive letter is left out, since it may be in upper or lower case, and Git Bash writes it as `/c`.
    .map((path) => path.replace(/^[A-Za-z]:/, ''));
  const texts = plain.flatMap((path) => {
    const json = JSON.stringify(path).slice(1, -1);
    const ascii = json.replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
    const url = orUndefined(() => encodeURI(path)) ?? path;
    return [path, json, ascii, json.replaceAll('/', '\\/'), url, path.replaceAll(' ', '\\ ')];
  });
  const all = [...texts.map((text) => Buffer.from(text)), ...plain.map((path) => Buffer.from(path, 'utf16le'))];
  // A spelling that contains another needs no search of its own.
  const isNeeded = (bytes: Buffer, index: number): boolean =>
    !all.some((other, at) => bytes.includes(other) && (other.length < bytes.length || at < index));
  return all.filter(isNeeded);
}

async function fileHolds(path: string | Buffer, spellings: readonly Buffer[]): Promise<boolean> {
  const overlap = Math.max(...spellings.map(({ length }) => length));
  const file = new OpenFile(path);
  try {
    let tail: Buffer | undefined;
    for await (const chunk of file.chunks()) {
      const seam = tail && Buffer.concat([tail, chunk.subarray(0, overlap)]);
      if (spellings.some((bytes) => chunk.includes(bytes) || seam?.includes(bytes))) return true;
      tail = chunk.subarray(-overlap);
    }
    return false;
  } finally {
    file.close();
  }
}

async function holds(path: string | Buffer, spellings: readonly Buffer[]): Promise<boolean> {
  const stats = lstatSync(path);
  if (!stats.isSymbolicLink()) return stats.isFile() && fileHolds(path, spellings);
  const target = readlinkSync(path, 'buffer');
  return spellings.some((bytes) => target.includes(bytes));
}

/**
 * Finds the first file that contains one of the paths, or that links to one. An unreadable file is passed over, since
 * storing it will fail anyway.
 */
export async function findCheckoutPath(
  files: readonly string[],
  paths: readonly string[],
): Promise<string | undefined> {
  // Most recipes have none of tsc's notes, and working out the spellings reads the disk.
  const spellings = files.length === 0 ? [] : spellingsOf(paths);
  if (spellings.length === 0) return undefined;
  for (const file of files) if (await holds(nativePath(file), spellings).catch(() => false)) return file;
  return undefined;
}
