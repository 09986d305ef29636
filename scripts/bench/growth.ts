// How processor time and memory grow with the number of packages in a deep workspace, and with the number of files.
import { execFileSync } from 'node:child_process';
import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { compareWithBaseline } from './baseline.js';
import { median, type Usage, usageOf } from './measure.js';
import { roundsFor } from './options.js';
import { withBaseline } from './programs.js';
import {
  buildsIn,
  COUNT_BUILD,
  inScratchDirectory,
  justfileWithEach,
  rootFiles,
  sourceFile,
  writeRepository,
} from './repository.js';

const SIZES = [200, 2000];
const FILES = 10;
const ROUNDS = 3;
const KEYS = '"jr:needs", "^build", "jr:inputs", "src", "jr:outputs", "dist", "jr:restore", "jr:clean"';
const COMMAND = `${COUNT_BUILD} && mkdir -p dist && cp src/* dist`;
const BODY = `    @${COMMAND}\n`;
const CACHED = `[metadata(${KEYS})]\nbuild:\n${BODY}`;
const PAGES = `[metadata("jr:each", "docs/*.md", "jr:inputs", "{{page}}", "jr:outputs", "{{without_extension(page)}}.html")]
build page:
    @echo >> built.log && cp {{page}} {{without_extension(page)}}.html
`;

type Files = Record<string, string>;

export interface Kind {
  readonly title: string;
  readonly recipe: string;
  filesOf(count: number): Files;
  /** The share of the builds that run even if nothing has changed. */
  readonly alwaysRun?: number;
}

/** Each package uses the three before it, so the last one depends on all the others. */
function packageFiles(count: number): Files {
  const names = Array.from({ length: count }, (_, index) => `p${index}`);
  const dependenciesOf = (index: number): object =>
    Object.fromEntries(names.slice(Math.max(0, index - 3), index).map((used) => [used, '*']));
  const files = rootFiles(names, {}, dependenciesOf);
  for (const [index, name] of names.entries()) {
    files[`packages/${name}/package.json`] = JSON.stringify({ name, dependencies: dependenciesOf(index) });
    for (let file = 0; file < FILES; file++) files[`packages/${name}/src/f${file}.js`] = sourceFile(name, file);
  }
  return files;
}

/** `tenth` is the justfile of every tenth package. All other packages have `CACHED`. */
function withModules(count: number, tenth: string): Files {
  const files: Files = { ...packageFiles(count), 'cached.just': CACHED, 'tenth.just': tenth };
  for (let index = 0; index < count; index++)
    files[`packages/p${index}/justfile`] = `import '../../${index % 10 === 5 ? 'tenth' : 'cached'}.just'\n`;
  return files;
}

function pageFiles(count: number): Files {
  const pages = Array.from({ length: count }, (_, index) => [`docs/page${index}.md`, sourceFile('page', index)]);
  return { justfile: PAGES, '.gitignore': '*.html\nbuilt.log\n', ...Object.fromEntries(pages) };
}

/** The files come first, since their short commands would show how slow ext4 is after the packages have been deleted. */
export const GROWTH_WITH_EACH: readonly Kind[] = [
  { title: 'Files under `jr:each`', recipe: 'build', filesOf: pageFiles },
  {
    title: 'Packages under `jr:each` and `jr:cache`',
    recipe: 'build',
    filesOf: (count) => ({ ...packageFiles(count), justfile: justfileWithEach(COMMAND) }),
  },
];

export const GROWTH_WITH_MODULES: readonly Kind[] = [
  { title: 'Modules, all cached', recipe: '*::build', filesOf: (count) => withModules(count, CACHED) },
  {
    title: 'Every tenth module has a plain dependency',
    recipe: '*::build',
    filesOf: (count) => withModules(count, `[metadata(${KEYS})]\nbuild: generate\n${BODY}\ngenerate:\n    @true\n`),
  },
  {
    title: 'Every tenth module has a plain `build`',
    recipe: '*::build',
    filesOf: (count) => withModules(count, `[metadata("jr:needs", "^build")]\nbuild:\n${BODY}`),
    alwaysRun: 0.1,
  },
];

/** A cold run, and then a run with nothing to do. A figure means nothing if the wrong packages were built. */
function measureRound(program: string, kind: Kind, count: number, origin: string): [cold: Usage, unchanged: Usage] {
  // Each round has a new checkout and store, since ext4 is slow to create files just after many were deleted.
  const checkout = mkdtempSync(`${origin}-`);
  execFileSync('git', ['clone', '-q', origin, checkout]);
  process.env['JR_CACHE_DIR'] = `${checkout}-store`;
  const run = (expected: number): Usage => {
    const before = buildsIn(checkout);
    const usage = usageOf([program, kind.recipe], checkout);
    const builds = buildsIn(checkout) - before;
    if (builds !== expected) throw new Error(`${checkout} has had ${builds} builds, and not ${expected}`);
    return usage;
  };
  const plain = count * (kind.alwaysRun ?? 0);
  const cold = run(count);
  // The first run after a build reads again the outputs that were too new to be known by their stamps.
  run(plain);
  return [cold, run(plain)];
}

function printKind(kind: Kind, directory: string): void {
  const checkouts = SIZES.map((count) => join(directory, String(count)));
  for (const [index, count] of SIZES.entries()) writeRepository(checkouts[index]!, kind.filesOf(count));
  const programs = withBaseline(kind.filesOf(1)['justfile']);
  const rounds = new Map(Array.from(programs.keys(), (name) => [name, [] as Usage[][][]]));
  for (let round = 0; round < roundsFor(ROUNDS); round++)
    for (const [name, program] of programs)
      rounds.get(name)!.push(SIZES.map((count, index) => measureRound(program, kind, count, checkouts[index]!)));
  for (const [run, title] of ['Cold', 'Nothing changed'].entries()) {
    const pairsOf = (name: string): { small: Usage; large: Usage }[] =>
      rounds.get(name)!.map(([small, large]) => ({ small: small![run]!, large: large![run]! }));
    const timesOf = (name: string): number[] => pairsOf(name).map(({ large }) => large.processorMs);
    const times = new Map(Array.from(programs.keys(), (name) => [name, timesOf(name)]));
    for (const name of compareWithBaseline(`${kind.title}: ${title.toLowerCase()}, processor time`, times).keys()) {
      const pairs = pairsOf(name);
      const figures = [
        median(pairs.map(({ large }) => large.processorMs / 1000)).toFixed(1),
        median(pairs.map(({ small, large }) => large.processorMs / small.processorMs)).toFixed(1),
        median(pairs.map(({ large }) => large.megabytes)).toFixed(0),
      ];
      console.log(`| ${[kind.title, name, title, ...figures].join(' | ')} |`);
    }
  }
}

export function benchGrowth(kinds: readonly Kind[]): void {
  const [small, large] = SIZES;
  console.log(`| Work | Program | Run | Processor seconds for ${large} | × that for ${small} | MB |`);
  console.log('|---|---|---|--:|--:|--:|');
  for (const kind of kinds) inScratchDirectory((directory) => printKind(kind, directory));
}
