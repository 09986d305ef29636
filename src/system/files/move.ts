// Moves and removes files and whole directories.
import { cpSync, lstatSync, rmdirSync, rmSync } from 'node:fs';
import { errorCode, orUndefined } from '../os-error.js';
import { rename } from './files.js';

type Path = string | Buffer;

/** Whether anything has this path, even a link that leads nowhere. */
export function isTaken(path: Path): boolean {
  return orUndefined(() => lstatSync(path, { throwIfNoEntry: false })) !== undefined;
}

/** A failure is ignored. */
export function removeTree(path: Path): void {
  if (!isTaken(path)) return;
  try {
    // `rmSync` loads a module of its own, and most of these directories are empty.
    rmdirSync(path);
  } catch {
    orUndefined(() => rmSync(path, { recursive: true, force: true }));
  }
}

export function copyTree(from: Path, to: Path): void {
  cpSync(String(from), String(to), { recursive: true, preserveTimestamps: true, verbatimSymlinks: true });
}

/** Throws if `to` is taken. What is moved appears there whole or not at all, even on another file system. */
export function move(from: Path, to: Path): void {
  if (isTaken(to)) throw new Error(`\`${to}\` is in the way`);
  try {
    rename(from, to);
  } catch (error) {
    if (errorCode(error) !== 'EXDEV') throw error;
    const copy = `${to}.jr-copy`;
    try {
      removeTree(copy);
      copyTree(from, copy);
      rename(copy, to);
    } finally {
      removeTree(copy);
    }
    rmSync(from, { recursive: true });
  }
}
