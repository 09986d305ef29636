// Paths by Rust's rules. Node's `path` normalises as it joins, which changes what recipes see.
import { HOST, type Os, pathSeparator } from '../platform.js';

interface Part {
  readonly name: string;
  readonly end: number;
}

/** `\\?\UNC\host\share`, `\\?\C:`, `\\.\device`, `\\host\share` or `C:`. */
const WINDOWS_PREFIX =
  /^(?:\\\\\?\\(?:UNC\\[^\\]*(?:\\[^\\]+)?|[^\\]*)|[\\/]{2}\.[\\/][^\\/]*|[\\/]{2}[^\\/]+[\\/][^\\/]+|[A-Za-z]:)/;

/** A path such as `canonicalize()` gives on Windows, in which `/`, `.` and `..` have no meaning. */
function isVerbatim(path: string, os: Os): boolean {
  return os === 'windows' && path.startsWith('\\\\?\\');
}

function prefixOf(path: string, os: Os): string {
  return os === 'windows' ? (WINDOWS_PREFIX.exec(path)?.[0] ?? '') : '';
}

/** The prefix, and the separator that follows it or starts the path. */
function rootOf(path: string, os: Os): string {
  const { length } = prefixOf(path, os);
  const isRooted = path[length] === '/' || path[length] === pathSeparator(os);
  return path.slice(0, isRooted ? length + 1 : length);
}

/** The names after the root. Only a leading `.` counts as one. */
function partsOf(path: string, os: Os): Part[] {
  const root = rootOf(path, os).length;
  const verbatim = isVerbatim(path, os);
  const separator = pathSeparator(os);
  const rest = os === 'windows' && !verbatim ? path.slice(root).replaceAll('/', separator) : path.slice(root);
  const parts: Part[] = [];
  let start = root;
  for (const name of rest.split(separator)) {
    if (name !== '' && (name !== '.' || verbatim || start === 0)) parts.push({ name, end: start + name.length });
    start += name.length + 1;
  }
  return parts;
}

/** An absolute Unix path with no empty, `.` or `..` name. Most are such, and need not be taken apart. */
export function isPlain(path: string, os: Os): boolean {
  return os !== 'windows' && path.startsWith('/') && !/\/\.{0,2}(?:\/|$)/.test(path);
}

export function isAbsolute(path: string, os: Os = HOST): boolean {
  return os === 'windows' ? /^(?:[A-Za-z]:[\\/]|[\\/]{2})/.test(path) : path.startsWith('/');
}

/** Windows will not resolve `.`, `..` and `/` after a verbatim base, so that is done here. */
function joinVerbatim(base: string, path: string, os: Os): string {
  const names = rootOf(path, os) === '' ? partsOf(base, os).map(({ name }) => name) : [];
  for (const { name } of partsOf(path, os)) {
    if (name !== '.' && name !== '..') names.push(name);
    else if (name === '..' && names.at(-1) !== '.' && names.at(-1) !== '..') names.pop();
  }
  return `${prefixOf(base, os)}\\${names.join('\\')}`;
}

/** Appends `path` to `base`, or replaces `base` if `path` has a root. */
export function joinPath(base: string, path: string, os: Os = HOST): string {
  if (base === '' || prefixOf(path, os) !== '') return path;
  if (path !== '' && isVerbatim(base, os)) return joinVerbatim(base, path, os);
  if (rootOf(path, os) !== '') return prefixOf(base, os) + path;
  const separated = os === 'windows' ? /[\\/]$|^[A-Za-z]:$/.test(base) : base.endsWith('/');
  return separated ? base + path : base + pathSeparator(os) + path;
}

export function parentOf(path: string, os: Os = HOST): string | undefined {
  if (isPlain(path, os)) return path.slice(0, path.lastIndexOf('/') || 1);
  const parts = partsOf(path, os);
  if (parts.length === 0) return undefined;
  return parts.length === 1 ? rootOf(path, os) : path.slice(0, parts.at(-2)!.end);
}

export function fileName(path: string, os: Os = HOST): string | undefined {
  if (isPlain(path, os)) return path.slice(path.lastIndexOf('/') + 1);
  const name = partsOf(path, os).at(-1)?.name;
  return name === '.' || name === '..' ? undefined : name;
}

export function fileStem(path: string, os: Os = HOST): string | undefined {
  const name = fileName(path, os);
  const dot = name?.lastIndexOf('.') ?? -1;
  return dot > 0 ? name!.slice(0, dot) : name;
}

export function extensionOf(path: string, os: Os = HOST): string | undefined {
  const name = fileName(path, os);
  const dot = name?.lastIndexOf('.') ?? -1;
  return dot > 0 ? name!.slice(dot + 1) : undefined;
}

/** Removes `.`, `..` and doubled separators without asking the file system. */
export function cleanPath(path: string, os: Os = HOST): string {
  if (isPlain(path, os)) return path;
  const root = rootOf(path, os);
  const names: string[] = [];
  for (const { name } of partsOf(path, os)) {
    if (name === '.') continue;
    if (name !== '..') names.push(name);
    else if (names.length > 0 && names.at(-1) !== '..') names.pop();
    else if (root === '') names.push(name);
  }
  if (isVerbatim(path, os)) return names.reduce((base, name) => joinPath(base, name, os), root);
  const separator = pathSeparator(os);
  const prefix = prefixOf(path, os);
  // A share or a device is a root even with no separator after it.
  const isRooted = root !== prefix || /^[\\/]{2}[^?]/.test(prefix);
  return prefix + (isRooted ? separator : '') + names.join(separator) || '.';
}

/** `directory`, its parent, and so on up to the root. */
export function* ancestors(directory: string): Generator<string> {
  for (let at: string | undefined = directory; at !== undefined; at = parentOf(at)) yield at;
}
