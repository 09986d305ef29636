// Compiles the text of a pattern into the names and wildcards that a matching path must have.
import { existsSync, lstatSync, realpathSync } from 'node:fs';
import { userDirectory } from '../system/files/directories.js';
import { isPlain } from '../system/files/paths.js';
import { orUndefined } from '../system/os-error.js';
import type { Os } from '../system/platform.js';
import { expandBraces } from './braces.js';
import { compileName, type NameTest } from './name-glob.js';
import { childPath, namesOf, slashed } from './paths.js';

/** `**`: any number of directories. */
export const ANY_DEPTH = Symbol('**');

export type Segment = string | NameTest | typeof ANY_DEPTH;

/** One alternative of a pattern. `{src,lib}/*.c` has two routes. */
export interface Route {
  /** The segments start at the root of the file system. The last segment is never `**`. */
  readonly segments: readonly Segment[];
  /** The path up to the first wildcard. A base is literal text, even if the project lives in `app [old]/`. */
  readonly base: string;
  /** Whether the route has no wildcard, so that the base is the whole route. */
  readonly isLiteral: boolean;
  /** Whether the route starts at the root or at `~`, and so means the same wherever the project is. */
  readonly isAbsolute: boolean;
}

export interface Pattern {
  /** The pattern as it is written, without the `!` of an exclusion. */
  readonly text: string;
  readonly isExclusion: boolean;
  readonly routes: readonly Route[];
}

const ANY_NAME: NameTest = () => true;

/** Drops the `\\?\` of a verbatim path, and spells the drive in one way. */
function plainWindowsPath(path: string): string {
  return path
    .replace(/^\/\/\?\/UNC\//, '//')
    .replace(/^\/\/\?\//, '')
    .replace(/^[a-z]:/, (drive) => drive.toUpperCase());
}

/** Backslashes separate names, except before a bracket in a pattern that otherwise uses `/`. */
function fromWindows(text: string): string {
  return plainWindowsPath(text.replace(text.includes('/') ? /\\(?![()[\]{}])/g : /\\/g, '/'));
}

/** `/`, `C:/` or `//host/share`. */
function rootOf(path: string, os: Os): string | undefined {
  return (os === 'windows' ? /^(?:[A-Za-z]:\/|\/\/[^/]+\/[^/]+)/ : /^\//).exec(path)?.[0];
}

/** Returns the directory at which `text` starts, and the rest of the text. */
function startOf(text: string, directory: string, os: Os): [start: string, rest: string] {
  const root = rootOf(text, os);
  if (root !== undefined) return [root, text.slice(root.length)];
  if (text.startsWith('/')) return [rootOf(directory, os) ?? '/', text];
  const home = text.startsWith('~/') && !existsSync(`${directory}/~`) ? userDirectory('home') : undefined;
  return home ? [slashed(home), text.slice(1)] : [directory, text];
}

/** The directory from which `..` goes up. Except on Windows, `link/..` is the parent of the link's target. */
function throughLink(segments: readonly Segment[], os: Os): readonly Segment[] {
  if (os === 'windows' || segments.some((segment) => typeof segment !== 'string')) return segments;
  const path = segments.join('/');
  return orUndefined(() => (lstatSync(path).isSymbolicLink() ? namesOf(realpathSync(path)) : undefined)) ?? segments;
}

function routeOf(text: string, directory: string, os: Os, isGlob: boolean): Route {
  const [start, rest] = startOf(text, directory, os);
  const root = rootOf(start, os) ?? '/';
  let segments: Segment[] = namesOf(root);
  const rootLength = segments.length;
  const add = (name: string, mayBeGlob: boolean): void => {
    if (name === '' || name === '.') return;
    if (name === '..') {
      const from = throughLink(segments, os);
      segments = from.slice(0, Math.max(rootLength, from.length - 1));
    } else if (!mayBeGlob) segments.push(name);
    else if (!name.startsWith('**')) segments.push(compileName(name));
    else {
      if (segments.at(-1) !== ANY_DEPTH) segments.push(ANY_DEPTH);
      // A user who writes `**.c` means files at any depth.
      if (name !== '**') segments.push(compileName(name.slice(1)));
    }
  };
  for (const name of start.slice(root.length).split('/')) add(name, false);
  for (const name of rest.split('/')) add(name, isGlob);
  // A match includes all that is below it, so a final `**` equals `*`. A final `/` asks for directories.
  if (segments.at(-1) === ANY_DEPTH) segments.splice(-1, 1, ANY_NAME);
  else if (rest.endsWith('/') && typeof segments.at(-1) !== 'string') segments.push(ANY_NAME);

  const wildcard = segments.findIndex((segment) => typeof segment !== 'string');
  const names = wildcard < 0 ? segments : segments.slice(0, wildcard);
  const base = names.length === rootLength ? root : names.join('/');
  return { segments, base, isLiteral: wildcard < 0, isAbsolute: rest !== text };
}

/** Most patterns are the directory itself or one plain name in it, with at most a star at one end. */
function simpleRouteOf(text: string, directory: string): Route | undefined {
  const isLiteral = text === '.' || /^\w[\w.-]*$/.test(text);
  if (!isLiteral && !/^(?:[\w.-]+\*|\*[\w.-]*)$/.test(text)) return undefined;
  const base = isLiteral && text !== '.' ? childPath(directory, text) : directory;
  const segments = isLiteral ? namesOf(base) : [...namesOf(base), compileName(text)];
  return { segments, base, isLiteral, isAbsolute: false };
}

function routesOf(text: string, directory: string, os: Os): Route[] {
  const simple = simpleRouteOf(text, directory);
  if (simple) return [simple];
  // A file that exists is meant literally, even if it is called `[id].tsx`. A stray file called `*.c` is not.
  if (/[[{(\\]/.test(text) && !/[*?]/.test(text)) {
    const literal = routeOf(text, directory, os, false);
    if (existsSync(literal.base)) return [literal];
  }
  return expandBraces(text)
    .filter((glob) => glob !== '')
    .map((glob) => routeOf(glob, directory, os, true));
}

/** An absolute path as listings spell it. */
export function plainPath(path: string, os: Os): string {
  if (isPlain(path, os)) return path;
  return routeOf(os === 'windows' ? plainWindowsPath(path.replaceAll('\\', '/')) : path, '/', os, false).base;
}

export function escapeWildcards(text: string): string {
  return text.replace(/[*?[\]{}()\\]/g, '\\$&');
}

/** The pattern that matches exactly this name. */
export function literalPattern(name: string): string {
  const pattern = escapeWildcards(name);
  return /^(?:[!~]|jr:)/.test(pattern) ? `./${pattern}` : pattern;
}

export function parsePattern(written: string, directory: string, os: Os): Pattern {
  const isExclusion = written.startsWith('!');
  const text = isExclusion ? written.slice(1) : written;
  const routes = routesOf(os === 'windows' ? fromWindows(text) : text, plainPath(directory, os), os);
  return { text, isExclusion, routes };
}
