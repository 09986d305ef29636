// Paths in file sets are absolute, with forward slashes. A byte that is not UTF-8 is held as a lone surrogate.
import { HOST } from '../system/platform.js';

export const CACHE_DIRECTORY = '.justcache';

const RAW_BYTE_OFFSET = 0xdc00;
const RAW_BYTE = /([\udc80-\udcff])/u;

export function slashed(path: string): string {
  return HOST === 'windows' ? path.replaceAll('\\', '/') : path;
}

/** Whether wildcards and directory patterns leave this name out. */
export function isBookkeeping(name: string): boolean {
  return name === '.git' || name === CACHE_DIRECTORY;
}

export function isInPackages(name: string): boolean {
  return /(?:^|\/)node_modules(?:\/|$)/.test(name);
}

export function isWithin(path: string, directory: string): boolean {
  return (
    path.startsWith(directory) &&
    (path.length === directory.length || directory.endsWith('/') || path[directory.length] === '/')
  );
}

export function childPath(directory: string, name: string): string {
  return directory.endsWith('/') ? directory + name : `${directory}/${name}`;
}

export function parentPath(path: string): string {
  return path.slice(0, path.lastIndexOf('/')) || '/';
}

export function lastName(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

/** The names in a path. The first name is the drive on Windows, and empty elsewhere. */
export function namesOf(path: string): string[] {
  return (path.endsWith('/') ? path.slice(0, -1) : path).split('/');
}

/** A file name as text, from which `nativePath` gets the same bytes back. */
export function decodeName(bytes: Uint8Array): string {
  const buffer = Buffer.from(bytes);
  const text = buffer.toString();
  if (Buffer.from(text).equals(buffer)) return text;
  return Array.from(buffer, (byte) => String.fromCharCode(byte < 0x80 ? byte : RAW_BYTE_OFFSET + byte)).join('');
}

/** What to hand to `node:fs` for a path that a listing gave. */
export function nativePath(path: string): string | Buffer {
  if (HOST === 'windows' || !RAW_BYTE.test(path)) return path;
  const pieces = path
    .split(RAW_BYTE)
    .map((piece, index) => (index % 2 === 0 ? Buffer.from(piece) : Buffer.of(piece.charCodeAt(0) - RAW_BYTE_OFFSET)));
  return Buffer.concat(pieces);
}
