// Paths by Rust's rules. Node's `path` normalises as it joins, which changes what recipes see.
import { HOST, type Os, pathSeparator } from '../platform.js';

interface Part {
  readonly name: string;
  readonly end: number;
}

function rootOf(path: string, os: Os): string {
  if (os !== 'windows') return path.startsWith('/') ? '/' : '';
  return /^(?:[\\/]{2}[^\\/]+[\\/][^\\/]+|[A-Za-z]:)?[\\/]?/.exec(path)![0];
}

/** The names after the root. Only a leading `.` counts as one. */
function partsOf(path: string, os: Os): Part[] {
  const root = rootOf(path, os).length;
  const parts: Part[] = [];
  for (const { 0: name, index } of path.slice(root).matchAll(os === 'windows' ? /[^\\/]+/g : /[^/]+/g)) {
    if (name !== '.' || root + index === 0) parts.push({ name, end: root + index + name.length });
  }
  return parts;
}

export function isAbsolute(path: string, os: Os = HOST): boolean {
  return os === 'windows' ? /^(?:[A-Za-z]:[\\/]|[\\/]{2})/.test(path) : path.startsWith('/');
}

/** Appends `path` to `base`, or replaces `base` if `path` has a root. */
export function joinPath(base: string, path: string, os: Os = HOST): string {
  const root = rootOf(path, os);
  if (os === 'windows' && root.length === 1) return rootOf(base, os).replace(/[\\/]$/, '') + path;
  if (root !== '' || base === '') return path;
  const separated = os === 'windows' ? /[\\/]$|^[A-Za-z]:$/.test(base) : base.endsWith('/');
  return separated ? base + path : base + pathSeparator(os) + path;
}

export function parentOf(path: string, os: Os = HOST): string | undefined {
  const parts = partsOf(path, os);
  if (parts.length === 0) return undefined;
  return parts.length === 1 ? rootOf(path, os) : path.slice(0, parts.at(-2)!.end);
}

export function fileName(path: string, os: Os = HOST): string | undefined {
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
  const root = rootOf(path, os);
  const names: string[] = [];
  for (const { name } of partsOf(path, os)) {
    if (name === '.') continue;
    if (name !== '..') names.push(name);
    else if (names.length > 0 && names.at(-1) !== '..') names.pop();
    else if (root === '') names.push(name);
  }
  const separator = pathSeparator(os);
  return root.replaceAll('/', separator) + names.join(separator) || '.';
}

/** `directory`, its parent, and so on up to the root. */
export function* ancestors(directory: string): Generator<string> {
  for (let at: string | undefined = directory; at !== undefined; at = parentOf(at)) yield at;
}
