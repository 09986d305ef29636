// The files from which the parts of a lock file are worked out. Nothing here parses the lock file.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { unlessFaulty } from '../../diagnostics/error.js';
import { pathFrom } from '../../system/files/relative.js';
import { orUndefined } from '../../system/os-error.js';
import { Packages } from '../packages.js';
import { MANIFEST } from '../top.js';

export const YARN_LOCK = 'yarn.lock';
export const YARN_OPTIONS = '.yarnrc.yml';

/** The texts of files, by their paths from the top of the workspace. A file that cannot be read is left out. */
export type Texts = ReadonlyMap<string, string>;

/**
 * The hash of each package's part, by the package's directory from the top. For a package that is not listed, the
 * whole file counts.
 */
export type Parts = ReadonlyMap<string, string>;

export interface LockFile {
  /** The top of the workspace. */
  readonly top: string;
  readonly name: string;
}

/** The part of a lock file that counts for one package: its dependencies, however indirect, and those of the top. */
export interface LockPart {
  readonly lock: LockFile;
  /** The package's directory from the top, with forward slashes. */
  readonly directory: string;
}

export function isOfYarn1(text: string): boolean {
  return /^# yarn lockfile v1\r?$/m.test(text.slice(0, 1000));
}

export function textOf(bytes: Buffer): string {
  return bytes.toString().replace(/^\uFEFF/, '');
}

function readText(path: string): string | undefined {
  return orUndefined(() => textOf(readFileSync(path)));
}

export function readTexts(top: string, names: readonly string[]): Map<string, string> {
  const texts = new Map<string, string>();
  for (const name of names) {
    const text = readText(join(top, name));
    if (text !== undefined) texts.set(name, text);
  }
  return texts;
}

/** The other files that are needed to understand a lock file, by their paths from the top. They need not exist. */
export async function companionsOf({ top, name }: LockFile): Promise<string[]> {
  const text = name === YARN_LOCK ? readText(join(top, name)) : undefined;
  if (text === undefined) return [];
  if (!isOfYarn1(text)) return [MANIFEST, YARN_OPTIONS];
  const { members = [] } = (await unlessFaulty(new Packages(async (path) => readText(path)).membersAround(top))) ?? {};
  return [MANIFEST, ...members.map(({ directory }) => pathFrom(top, join(directory, MANIFEST)))];
}
