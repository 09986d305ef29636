import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Argv } from './measure.js';
import { mise } from './peers.js';

export interface Workload {
  readonly title: string;
  readonly rounds: number;
  readonly args: readonly string[];
  /** Writes the project into an empty directory. */
  setUp(directory: string): void;
  /** Other tools that can do the same work, by name. */
  peers?(): Readonly<Record<string, Argv>>;
  /** The peer that the others are compared with, in work that just cannot do. */
  readonly yardstick?: string;
  /** Arguments for a lighter run, which takes its turn in the same rounds. */
  readonly plainArgs?: readonly string[];
  readonly measuresMemory?: true;
}

const HEAD = `set positional-arguments

out := 'build' / arch()
export STAGE := env('STAGE', 'dev')

# Do nothing
noop:
    @true

`;

/** What real justfiles use, and the plain one does not. */
const EVERYDAY = `set dotenv-load

revision := \`echo v1.2.3\`
channel := if revision =~ '^v\\d+\\.\\d+\\.\\d+$' { 'stable' } else { 'nightly' }

[arg('profile', pattern='debug|release')]
ship profile='debug':
    @true {{ channel }} {{ profile }}

`;

function times(count: number, make: (index: number) => string): string {
  return Array.from({ length: count }, (_, index) => make(index)).join('');
}

/** Seven lines: a doc comment, a group, parameters, a dependency and interpolations. */
function recipe(index: number): string {
  const dependency = index % 4 === 3 ? ` task-${index - 1}` : '';
  return `# Carry out step ${index}\n[group('area-${index % 5}')]\ntask-${index} target='debug' *flags:${dependency}\n    echo "building {{ target }}" {{ flags }}\n    @mkdir -p {{ out }}/${index}\n    touch {{ out / target }}\n\n`;
}

function justfile(recipes: number): (directory: string) => void {
  return (directory) => {
    writeFileSync(join(directory, 'justfile'), HEAD + times(recipes, recipe));
    writeFileSync(join(directory, 'Makefile'), 'noop:\n\t@true;\n');
    writeFileSync(join(directory, 'package.json'), '{ "scripts": { "noop": "true" } }');
    writeFileSync(join(directory, 'mise.toml'), '[tasks.noop]\nrun = "true"\n');
  };
}

function everyday(directory: string): void {
  writeFileSync(join(directory, 'justfile'), HEAD + EVERYDAY + times(26, recipe));
  writeFileSync(join(directory, '.env'), 'PORT=8080\nDATABASE_URL="postgres://localhost:5432/app"\n# Local\nDEBUG=1\n');
  mkdirSync(join(directory, 'plain'));
  justfile(27)(join(directory, 'plain'));
}

function manyLines(directory: string): void {
  writeFileSync(join(directory, 'justfile'), `noop:\n${'    @true\n'.repeat(200)}`);
  // The semicolon makes make use a shell too.
  writeFileSync(join(directory, 'Makefile'), `noop:\n${'\t@true;\n'.repeat(200)}`);
}

function manyInputs(directory: string): void {
  writeFileSync(
    join(directory, 'justfile'),
    '[metadata("jr:inputs", "src/**/*.ts", "jr:outputs", "out")]\nbuild:\n    @touch out\n',
  );
  writeFileSync(
    join(directory, 'mise.toml'),
    '[tasks.build]\nrun = "touch mise-out"\nsources = ["src/**/*.ts"]\noutputs = ["mise-out"]\n',
  );
  for (let folder = 0; folder < 100; folder++) {
    mkdirSync(join(directory, 'src', `part-${folder}`), { recursive: true });
    for (let file = 0; file < 100; file++)
      writeFileSync(
        join(directory, 'src', `part-${folder}`, `file-${file}.ts`),
        `export const value = ${folder * 100 + file};\n`.repeat(40),
      );
  }
}

const MAKE = ['make', '--silent', 'noop'];

export const WORKLOADS: readonly Workload[] = [
  {
    title: 'One-line recipe in a 200-line justfile',
    rounds: 80,
    args: ['noop'],
    setUp: justfile(27),
    peers: () => ({ make: MAKE, mise: [mise(), 'run', 'noop'], 'npm run': ['npm', 'run', '--silent', 'noop'] }),
  },
  { title: 'Everyday justfile', rounds: 80, args: ['ship', 'release'], plainArgs: ['plain/noop'], setUp: everyday },
  { title: 'Recipe of 200 `@true` lines', rounds: 9, args: ['noop'], setUp: manyLines, peers: () => ({ make: MAKE }) },
  { title: '`--list`, 800 lines', rounds: 80, args: ['--list'], setUp: justfile(113) },
  { title: '`--list`, 10,000 recipes', rounds: 21, args: ['--list'], setUp: justfile(10_000), measuresMemory: true },
  {
    title: '10,000 unchanged `jr:inputs`',
    rounds: 25,
    args: ['build'],
    setUp: manyInputs,
    peers: () => ({ mise: [mise(), 'run', 'build'], find: ['find', 'src', '-newer', 'justfile'] }),
    yardstick: 'mise',
  },
];
