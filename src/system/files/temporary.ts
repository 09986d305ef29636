import { mkdtempSync, readdirSync, rmdirSync, rmSync, unlinkSync } from 'node:fs';
import { resolve } from 'node:path';
import { systemTempDirectory } from './directories.js';
import { atExit } from '../exit.js';
import { orUndefined } from '../os-error.js';
import { joinPath } from './paths.js';

export interface TemporaryDirectory {
  readonly path: string;
  remove(): void;
}

/** `rmSync` loads a module of its own, so it is kept for directories that a recipe has nested things in. */
function removeDirectory(path: string): void {
  try {
    for (const name of readdirSync(path)) unlinkSync(joinPath(path, name));
    rmdirSync(path);
  } catch {
    orUndefined(() => rmSync(path, { recursive: true, force: true }));
  }
}

/** A directory that only this user can enter. It goes when jr exits, if not before. */
function privateDirectory(parent: string, prefix: string): TemporaryDirectory {
  const path = mkdtempSync(joinPath(resolve(parent), prefix));
  return { path, remove: atExit(() => removeDirectory(path)) };
}

/** For a script, or a copy of the justfile. It has the name that just gives it, since recipes glob for that. */
export function scriptDirectory(parent: string = systemTempDirectory()): TemporaryDirectory {
  return privateDirectory(parent, 'just-');
}

/** For files that just would not have, which those globs must not find. */
export function temporaryDirectory(parent: string = systemTempDirectory()): TemporaryDirectory {
  return privateDirectory(parent, 'jr-');
}
