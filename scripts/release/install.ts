// Puts the standalone executable where the shell finds it.
import { spawnSync } from 'node:child_process';
import {
  accessSync,
  constants,
  copyFileSync,
  existsSync,
  lstatSync,
  mkdirSync,
  renameSync,
  rmSync,
  symlinkSync,
} from 'node:fs';
import { basename, delimiter, dirname, extname, join, resolve } from 'node:path';
import { orUndefined } from '../../src/system/os-error.js';
import { findProgram } from '../../src/system/process/which.js';

/** The user's own PATH. `npm run` puts directories of its own in front. */
export function userPath(path: string): string[] {
  return path
    .split(delimiter)
    .filter((directory) => directory !== '' && !/[\\/](?:node_modules[\\/]\.bin|node-gyp-bin)$/.test(directory))
    .map((directory) => resolve(directory));
}

function isWritable(directory: string): boolean {
  return orUndefined(() => accessSync(directory, constants.W_OK) ?? true) ?? false;
}

/** `~/.local/bin`, unless that is not on PATH and npm's directory for programs will do. */
export function chooseDirectory(path: readonly string[], home: string, npmDirectory: string | undefined): string {
  const own = join(home, '.local', 'bin');
  const usesNpm = !path.includes(own) && npmDirectory && path.includes(npmDirectory) && isWritable(npmDirectory);
  return usesNpm ? npmDirectory : own;
}

function isJr(program: string): boolean {
  const { stdout } = spawnSync(program, ['--version'], { encoding: 'utf8', timeout: 10_000 });
  return /^jr \S+ \(matches just /.test(stdout ?? '');
}

/** A rename replaces a jr that is running, and replaces a link without writing through it. */
function replace(target: string, write: (draft: string) => void): void {
  const draft = `${target}.${process.pid}.tmp`;
  try {
    write(draft);
    renameSync(draft, target);
  } finally {
    rmSync(draft, { force: true });
  }
}

/** npm deletes or replaces the programs of a global package when it updates it, whoever has written them since. */
function hasGlobalPackage(directory: string): boolean {
  if (process.platform === 'win32') return existsSync(join(directory, 'node_modules/jr'));
  return basename(directory) === 'bin' && existsSync(join(directory, '../lib/node_modules/jr'));
}

/** Under the name `jr-lsp`, jr is the language server. Returns the line that says what was done. */
function installServer(jr: string): string {
  const server = join(dirname(jr), `jr-lsp${extname(jr)}`);
  const isTaken = lstatSync(server, { throwIfNoEntry: false }) !== undefined;
  if (isTaken && !isJr(server)) return `${server} is another program, and stays; have your editor run \`jr --lsp\``;
  // On Windows, making a symbolic link takes a privilege.
  replace(server, (draft) => (extname(jr) === '.exe' ? copyFileSync(jr, draft) : symlinkSync(basename(jr), draft)));
  return `installed ${server}`;
}

/** Returns the lines that tell the user what was done, and what is left to do. */
export function install(executable: string, directory: string, path: readonly string[]): string[] {
  const target = join(directory, basename(executable));
  if (hasGlobalPackage(directory))
    throw new Error(
      'npm has a global package named jr there, and `npm update --global` would replace this jr with another program; ' +
        'run `npm uninstall --global jr` first',
    );
  if (existsSync(target) && !isJr(target))
    throw new Error(`${target} is another program; remove it, or name another directory`);
  mkdirSync(directory, { recursive: true });
  replace(target, (draft) => copyFileSync(executable, draft));

  const lines = [`installed ${target}`, installServer(target)];
  const found = findProgram(basename(executable), { PATH: path.join(delimiter) }, directory);
  if (!path.includes(directory)) lines.push(`add ${directory} to your PATH, in your shell's start-up file`);
  else if (found !== target) lines.push(`${found} comes first on your PATH; remove it to use the new one`);
  return lines;
}
