// How processor time and memory grow with the number of packages, in a deep workspace.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { median, type Usage, usageOf } from './measure.js';
import { jrPrograms } from './programs.js';
import { buildsIn, COUNT_BUILD, inScratchDirectory, rootFiles, sourceFile, writeRepository } from './repository.js';

const SIZES = [200, 2000];
const FILES = 10;
const ROUNDS = 3;
const KEYS = '"jr:needs", "^build", "jr:inputs", "src", "jr:outputs", "dist", "jr:restore", "jr:clean"';
const BODY = `    @${COUNT_BUILD} && mkdir -p dist && cp src/* dist\n`;
const CACHED = `[metadata(${KEYS})]\nbuild:\n${BODY}`;

/** Each has the justfile of every tenth package. All other packages have `CACHED`. */
const KINDS = [
  { title: 'None', tenth: CACHED, isCached: true },
  {
    title: 'A plain dependency',
    tenth: `[metadata(${KEYS})]\nbuild: generate\n${BODY}\ngenerate:\n    @true\n`,
    isCached: true,
  },
  { title: 'A plain `build`', tenth: `[metadata("jr:needs", "^build")]\nbuild:\n${BODY}`, isCached: false },
];

type Kind = (typeof KINDS)[number];

/** Each package uses the three before it, so the last one depends on all the others. */
function filesOf({ tenth }: Kind, count: number): Record<string, string> {
  const names = Array.from({ length: count }, (_, index) => `p${index}`);
  const files = { ...rootFiles(names, {}), 'cached.just': CACHED, 'tenth.just': tenth } as Record<string, string>;
  for (const [index, name] of names.entries()) {
    const dependencies = Object.fromEntries(names.slice(Math.max(0, index - 3), index).map((used) => [used, '*']));
    files[`packages/${name}/package.json`] = JSON.stringify({ name, dependencies });
    files[`packages/${name}/justfile`] = `import '../../${index % 10 === 5 ? 'tenth' : 'cached'}.just'\n`;
    for (let file = 0; file < FILES; file++) files[`packages/${name}/src/f${file}.js`] = sourceFile(name, file);
  }
  return files;
}

/** A cold run, and then a run with nothing to do. A figure means nothing if the wrong packages were built. */
function measureRound(program: string, kind: Kind, count: number, checkout: string): [cold: Usage, unchanged: Usage] {
  for (let index = 0; index < count; index++)
    for (const name of ['dist', '.justcache'])
      rmSync(join(checkout, `packages/p${index}`, name), { recursive: true, force: true });
  rmSync(process.env['JR_CACHE_DIR']!, { recursive: true, force: true });
  const run = (expected: number): Usage => {
    const before = buildsIn(checkout);
    const usage = usageOf([program, '*::build'], checkout);
    const builds = buildsIn(checkout) - before;
    if (builds !== expected) throw new Error(`${checkout} has had ${builds} builds, and not ${expected}`);
    return usage;
  };
  const plain = kind.isCached ? 0 : count / 10;
  const cold = run(count);
  // The first run after a build reads again the outputs that were too new to be known by their stamps.
  run(plain);
  return [cold, run(plain)];
}

function printKind(kind: Kind, directory: string): void {
  const checkouts = SIZES.map((count) => join(directory, String(count)));
  for (const [index, count] of SIZES.entries()) writeRepository(checkouts[index]!, filesOf(kind, count));
  for (const [name, program] of jrPrograms()) {
    const rounds = Array.from({ length: ROUNDS }, () =>
      SIZES.map((count, index) => measureRound(program, kind, count, checkouts[index]!)),
    );
    for (const [run, title] of ['Cold', 'Nothing changed'].entries()) {
      const pairs = rounds.map(([small, large]) => ({ small: small![run]!, large: large![run]! }));
      const figures = [
        median(pairs.map(({ large }) => large.processorMs / 1000)).toFixed(1),
        median(pairs.map(({ small, large }) => large.processorMs / small.processorMs)).toFixed(1),
        median(pairs.map(({ large }) => large.megabytes)).toFixed(0),
      ];
      console.log(`| ${[kind.title, name, title, ...figures].join(' | ')} |`);
    }
  }
}

export function benchGrowth(): void {
  const [small, large] = SIZES;
  console.log(`| In every tenth package | Program | Run | Processor seconds for ${large} | × that for ${small} | MB |`);
  console.log('|---|---|---|--:|--:|--:|');
  for (const kind of KINDS) inScratchDirectory((directory) => printKind(kind, directory));
}
