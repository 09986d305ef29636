// Workspaces with shared libraries, beside turbo: a run with nothing changed, and a restore in a new checkout.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { roundsFor } from './options.js';
import {
  buildsIn,
  contenders,
  COUNT_BUILD,
  inScratchDirectory,
  justfileWithEach,
  printBesideTurbo,
  rootFiles,
  sourceFile,
} from './repository.js';

const PACKAGES = 200;
const FILES = 20;
const ROUNDS = 15;
const BUILD = `${COUNT_BUILD} && mkdir -p dist && cat src/* > dist/bundle.js`;

interface Shape {
  readonly title: string;
  /** The packages that one uses, by their numbers. Those below zero are left out. */
  uses(index: number): number[];
  /** With `mod` lines, both tools are told the inputs. Otherwise each takes all that git does not ignore. */
  readonly hasModules?: boolean;
  /** How many packages from a registry the lock file has. Each package of the workspace uses one of the last hundred. */
  readonly installed?: number;
}

const LIBRARIES: Shape['uses'] = (index) => (index < 10 ? [] : [0, 3, 7].map((step) => (index + step) % 10));

export const WORKSPACE_SHAPES: readonly Shape[] = [
  { title: '`jr:cache`, each uses three of ten libraries', uses: LIBRARIES },
  { title: '`jr:cache`, each uses the three before it', uses: (index) => [index - 1, index - 2, index - 3] },
  { title: '`jr:cache`, three of ten libraries, 2,000 more in the lock file', uses: LIBRARIES, installed: 2000 },
  { title: '`mod` lines and `jr:inputs`, three of ten libraries', uses: LIBRARIES, hasModules: true },
];

/** A new checkout has neither outputs nor records, so jr reads every input. The stores stay. */
const CASES = [
  { title: 'nothing changed', removed: '' },
  { title: 'new checkout', removed: '.justcache packages/*/dist packages/*/.justcache packages/*/.turbo' },
];

function filesOf({ uses, hasModules, installed }: Shape): Record<string, string> {
  const names = Array.from({ length: PACKAGES }, (_, index) => `p${index}`);
  const dependenciesOf = (index: number): object => ({
    ...Object.fromEntries(uses(index).flatMap((used) => (used < 0 ? [] : [[`p${used}`, '*']]))),
    ...(installed && { [`library${installed - 1 - (index % 100)}`]: '^1.0.0' }),
  });
  const task = { dependsOn: ['^build'], inputs: hasModules ? ['src/**'] : undefined, outputs: ['dist/**'] };
  const files = rootFiles(names, task, dependenciesOf, installed);
  const keys = '"jr:needs", "^build", "jr:inputs", "src", "package.json", "jr:outputs", "dist", "jr:restore"';
  if (hasModules) files['package.just'] = `[metadata(${keys})]\nbuild:\n    @${BUILD}\n`;
  else files['justfile'] = justfileWithEach(BUILD);
  for (const [index, name] of names.entries()) {
    const manifest = { name, scripts: { build: BUILD }, dependencies: dependenciesOf(index) };
    files[`packages/${name}/package.json`] = JSON.stringify(manifest);
    if (hasModules) files[`packages/${name}/justfile`] = "import '../../package.just'\n";
    for (let file = 0; file < FILES; file++) files[`packages/${name}/src/f${file}.js`] = sourceFile(name, file);
  }
  return files;
}

/** A time means nothing if a tool has built again, or has restored only a part. */
function checkRestored(checkout: string): void {
  const names = readdirSync(join(checkout, 'packages'), { recursive: true, encoding: 'utf8' });
  const [outputs, builds] = [names.filter((name) => name.endsWith('bundle.js')).length, buildsIn(checkout)];
  if (builds > PACKAGES || outputs !== PACKAGES)
    throw new Error(`${checkout} has ${outputs} outputs after ${builds} builds`);
}

function printRows(shape: Shape, directory: string): void {
  const turns = contenders(directory, filesOf(shape), shape.hasModules ? '**::build' : 'build');
  const rounds = roundsFor(ROUNDS);
  for (const { title, removed } of CASES)
    printBesideTurbo(turns, { work: `${shape.title}: ${title}`, rounds, removed, check: checkRestored });
}

export function benchWorkspace(shapes: readonly Shape[]): void {
  console.log(`| ${PACKAGES} packages of ${FILES} files | Program | ms | × turbo |\n|---|---|--:|--:|`);
  for (const shape of shapes) inScratchDirectory((directory) => printRows(shape, directory));
}
