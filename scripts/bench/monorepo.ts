// 50 modules of 200 files, beside turbo: a run with nothing changed, and runs that restore everything.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { DIST, ROOT } from '../bundling.js';
import { fetchPackage } from '../tools.js';
import { type Argv, median, timeInTurns } from './measure.js';

const MODULES = Array.from({ length: 50 }, (_, index) => `m${index}`);
const FILES = 200;
const ROUNDS = 10;

const BUILDS = [
  { title: 'one output each', command: 'mkdir -p dist && cat src/*/* > dist/bundle.js', outputs: 1 },
  { title: '200 outputs each', command: 'mkdir -p dist && cp -R src/. dist', outputs: FILES },
];

/** What is removed before each run. Without `.justcache`, jr reads every input, as in a new checkout. */
const CASES = [
  { title: 'Nothing changed', removed: '' },
  { title: 'Restore everything', removed: 'packages/*/dist' },
  { title: 'Restore everything, no records', removed: 'packages/*/dist .justcache' },
];

/** Keeps turbo, and the npm that it starts, off the network. */
const QUIET_TURBO = {
  TURBO_TELEMETRY_DISABLED: '1',
  DO_NOT_TRACK: '1',
  TURBO_NO_UPDATE_NOTIFIER: '1',
  TURBO_DAEMON: 'false',
  TURBO_CACHE: 'local:rw',
};

/** The program itself, without the Node script that npm puts in front of it. */
function turbo(): string {
  const platform = `${process.platform}-${process.arch === 'x64' ? '64' : process.arch}`;
  return join(dirname(fetchPackage('turbo', '2.11.14')), '@turbo', platform, 'bin', 'turbo');
}

function sourceFile(module: string, index: number): string {
  const line = (_: unknown, number: number): string =>
    `export const ${module}_${index}_${number} = (value) => value * ${(index + 1) * (number + 7919)};\n`;
  return Array.from({ length: 20 }, line).join('');
}

/** A git repository for both tools. Each build adds a line to `built.log`. */
function writeMonorepo(directory: string, command: string): void {
  const build = `echo >> ../../built.log && ${command}`;
  const files: Record<string, string> = {
    justfile: MODULES.map((name) => `mod ${name} 'packages/${name}'\n`).join(''),
    '.gitignore': 'dist\n.turbo\n.justcache\nbuilt.log\n',
    '.npmrc': 'update-notifier=false\n',
    'package.json': JSON.stringify({ name: 'root', packageManager: 'npm@10.0.0', workspaces: ['packages/*'] }),
    'package-lock.json': JSON.stringify({ lockfileVersion: 3, packages: {} }),
    'turbo.json': JSON.stringify({ tasks: { build: { inputs: ['src/**'], outputs: ['dist/**'] } } }),
  };
  for (const name of MODULES) {
    files[`packages/${name}/package.json`] = JSON.stringify({ name, scripts: { build } });
    files[`packages/${name}/mod.just`] =
      `[metadata("jr:inputs", "src", "jr:outputs", "dist", "jr:restore")]\nbuild:\n    @${build}\n`;
    for (let index = 0; index < FILES; index++)
      files[`packages/${name}/src/d${index % 10}/f${index}.js`] = sourceFile(name, index);
  }
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(directory, name)), { recursive: true });
    writeFileSync(join(directory, name), text);
  }
  const identity = ['-c', 'user.name=bench', '-c', 'user.email=bench@example.com', '-c', 'gc.auto=0'];
  for (const args of ['init -q', 'add .', 'commit -qm files'])
    execFileSync('git', [...identity, ...args.split(' ')], { cwd: directory });
}

/** Each runs in a checkout of its own. turbo comes first, as the yardstick. */
function contenders(): Map<string, (checkout: string) => Argv> {
  const jr = (program: string) => (checkout: string) => [
    program,
    '-f',
    `${checkout}/justfile`,
    '--parallel',
    '**::build',
  ];
  const all = new Map([['turbo', (checkout: string) => [turbo(), 'run', 'build', '--cwd', checkout]]]);
  all.set('jr, npm package', jr(join(ROOT, 'bin', 'jr.js')));
  if (existsSync(join(DIST, 'jr'))) all.set('jr, standalone', jr(join(DIST, 'jr')));
  return all;
}

/** A time means nothing if a tool built again, or restored only a part. */
function checkRestored(checkout: string, outputs: number): void {
  const log = join(checkout, 'built.log');
  const builds = existsSync(log) ? readFileSync(log).length : 0;
  const files = MODULES.flatMap((name) =>
    readdirSync(join(checkout, 'packages', name, 'dist'), { recursive: true, encoding: 'utf8' }),
  );
  const found = files.filter((name) => name.endsWith('.js')).length;
  if (builds > MODULES.length || found !== MODULES.length * outputs)
    throw new Error(`${checkout} has ${found} outputs after ${builds} builds`);
}

function printRows({ title, command, outputs }: (typeof BUILDS)[number], directory: string): void {
  Object.assign(process.env, QUIET_TURBO, { JR_CACHE_DIR: join(directory, 'store'), JR_CACHE_URL: '' });
  const runners = [...contenders()].map(([name, argvIn], index) => {
    const checkout = join(directory, String(index));
    writeMonorepo(checkout, command);
    return { name, checkout, argv: argvIn(checkout) };
  });
  for (const { title: work, removed } of CASES) {
    // The removals take turns too, and their times are dropped.
    const turns = runners.flatMap(({ checkout, argv }) => [
      ['sh', '-c', `cd "$0" && rm -rf ${removed}`, checkout],
      argv,
    ]);
    const samples = timeInTurns(turns, ROUNDS, directory).filter((_, index) => index % 2 === 1);
    for (const [index, { name, checkout }] of runners.entries()) {
      checkRestored(checkout, outputs);
      const own = samples[index]!;
      const ratio = median(own.map((time, round) => time / samples[0]![round]!));
      console.log(
        `| ${index === 0 ? `${work}, ${title}` : ''} | ${name} | ${median(own).toFixed(0)} | ${ratio.toFixed(2)} |`,
      );
    }
  }
}

export function benchMonorepo(): void {
  console.log('| 50 modules of 200 files | Program | ms | × turbo |\n|---|---|--:|--:|');
  for (const build of BUILDS) {
    const directory = mkdtempSync(join(tmpdir(), 'jr-bench-'));
    try {
      printRows(build, directory);
    } finally {
      rmSync(directory, { recursive: true });
    }
  }
}
