// What the benchmarks beside turbo have in common.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { QUIET_TURBO, turbo } from '../turbo.js';
import type { Argv } from './measure.js';
import { jrPrograms } from './programs.js';

/** Each build starts with this, so that `buildsIn` can count them. */
export const COUNT_BUILD = 'echo >> ../../built.log';

export function buildsIn(checkout: string): number {
  const log = join(checkout, 'built.log');
  return existsSync(log) ? readFileSync(log).length : 0;
}

export function sourceFile(module: string, index: number): string {
  const line = (_: unknown, number: number): string =>
    `export const ${module}_${index}_${number} = (value) => value * ${(index + 1) * (number + 7919)};\n`;
  return Array.from({ length: 20 }, line).join('');
}

/** The one justfile of a workspace in which each package is built by `command`. */
export function justfileWithEach(command: string): string {
  const keys = '"jr:each", "workspace:*", "jr:needs", "^build", "jr:cache", "dist"';
  return `[metadata(${keys})]\n[working-directory(package)]\nbuild package:\n    @${command}\n`;
}

/** The lock file's entries for `count` packages from a registry, of which each uses the next two. */
function installedEntries(count: number): [string, object][] {
  const used = (index: number): string[][] => (index < count ? [[`library${index}`, '^1.0.0']] : []);
  return Array.from({ length: count }, (_, index) => [
    `node_modules/library${index}`,
    {
      version: '1.0.0',
      integrity: `sha512-${createHash('sha512').update(String(index)).digest('base64')}`,
      dependencies: Object.fromEntries([...used(index + 1), ...used(index + 2)]),
    },
  ]);
}

/** What npm writes for a workspace. `installed` is the number of its packages that come from a registry. */
function lockFileOf(packages: readonly string[], dependenciesOf: (index: number) => object, installed: number): string {
  const entries = packages.flatMap((name, index) => [
    [`node_modules/${name}`, { resolved: `packages/${name}`, link: true }],
    [`packages/${name}`, { dependencies: dependenciesOf(index) }],
  ]);
  const top = { name: 'root', workspaces: ['packages/*'] };
  return JSON.stringify(
    {
      name: 'root',
      lockfileVersion: 3,
      requires: true,
      packages: { '': top, ...Object.fromEntries([...entries, ...installedEntries(installed)]) },
    },
    undefined,
    2,
  );
}

/** The top of an npm workspace whose packages are modules too. */
export function rootFiles(
  packages: readonly string[],
  task: object,
  dependenciesOf: (index: number) => object = () => ({}),
  installed: number = 0,
): Record<string, string> {
  return {
    justfile: packages.map((name) => `mod ${name} 'packages/${name}'\n`).join(''),
    '.gitignore': 'dist\n.turbo\n.justcache\nbuilt.log\n',
    '.npmrc': 'update-notifier=false\n',
    'package.json': JSON.stringify({ name: 'root', packageManager: 'npm@10.0.0', workspaces: ['packages/*'] }),
    'package-lock.json': lockFileOf(packages, dependenciesOf, installed),
    'turbo.json': JSON.stringify({ tasks: { build: task } }),
  };
}

export function writeRepository(directory: string, files: Readonly<Record<string, string>>): void {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(directory, name)), { recursive: true });
    writeFileSync(join(directory, name), text);
  }
  const identity = ['-c', 'user.name=bench', '-c', 'user.email=bench@example.com', '-c', 'gc.auto=0'];
  for (const args of ['init -q', 'add .', 'commit -qm files'])
    execFileSync('git', [...identity, ...args.split(' ')], { cwd: directory });
}

/** Each runs in a checkout of its own. turbo comes first, as the yardstick. */
export function contenders(recipe: string = '**::build'): Map<string, (checkout: string) => Argv> {
  const jr = (program: string) => (checkout: string) => [program, '-f', `${checkout}/justfile`, '--parallel', recipe];
  const all = new Map([['turbo', (checkout: string) => [turbo(), 'run', 'build', '--cwd', checkout]]]);
  for (const [name, program] of jrPrograms()) all.set(name, jr(program));
  return all;
}

/** Gives `work` a directory, with a store of its own, and removes it afterwards. */
export function inScratchDirectory(work: (directory: string) => void): void {
  const directory = mkdtempSync(join(tmpdir(), 'jr-bench-'));
  Object.assign(process.env, QUIET_TURBO, { JR_CACHE_DIR: join(directory, 'store'), JR_CACHE_URL: '' });
  try {
    work(directory);
  } finally {
    rmSync(directory, { recursive: true });
  }
}
