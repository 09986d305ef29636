// What the benchmarks beside turbo have in common.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { QUIET_TURBO, turbo } from '../turbo.js';
import { compareWithBaseline } from './baseline.js';
import { type Argv, median, medianRatio, timeInTurns, type Turn } from './measure.js';
import { withBaseline } from './programs.js';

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

/** Gives turbo and each jr a checkout of `files`, and a store, of its own. */
export function contenders(
  directory: string,
  files: Readonly<Record<string, string>>,
  recipe: string,
): Map<string, Turn> {
  const commands = new Map<string, Argv>([['turbo', [turbo(), 'run', 'build']]]);
  for (const [name, program] of withBaseline(files['justfile'])) commands.set(name, [program, '--parallel', recipe]);
  return new Map(
    Array.from(commands, ([name, argv], index) => {
      const cwd = join(directory, String(index));
      writeRepository(cwd, files);
      return [name, { argv, cwd, store: `${cwd}-store` }];
    }),
  );
}

export interface Case {
  readonly work: string;
  readonly rounds: number;
  /** Shell patterns for what is removed before each run. */
  readonly removed: string;
  /** Throws if the runs have left a checkout in a state that makes their times meaningless. */
  check(checkout: string): void;
}

export function printBesideTurbo(turns: ReadonlyMap<string, Turn>, { work, rounds, removed, check }: Case): void {
  const measured = timeInTurns(new Map(Array.from(turns, ([name, turn]) => [name, { ...turn, removed }])), rounds);
  for (const { cwd } of turns.values()) check(cwd);
  for (const [name, own] of compareWithBaseline(work, measured)) {
    const ratio = medianRatio(own, measured.get('turbo')!);
    console.log(`| ${name === 'turbo' ? work : ''} | ${name} | ${median(own).toFixed(0)} | ${ratio.toFixed(2)} |`);
  }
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
