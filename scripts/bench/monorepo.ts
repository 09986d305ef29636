// 50 modules of 200 files, beside turbo: a run with nothing changed, and runs that restore everything.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { roundsFor } from './options.js';
import {
  buildsIn,
  contenders,
  COUNT_BUILD,
  inScratchDirectory,
  printBesideTurbo,
  rootFiles,
  sourceFile,
} from './repository.js';

const MODULES = Array.from({ length: 50 }, (_, index) => `m${index}`);
const FILES = 200;
const ROUNDS = 10;

interface Build {
  readonly title: string;
  readonly command: string;
  readonly outputs: number;
}

export const MONOREPO_BUILDS: readonly Build[] = [
  { title: 'one output each', command: 'mkdir -p dist && cat src/*/* > dist/bundle.js', outputs: 1 },
  { title: '200 outputs each', command: 'mkdir -p dist && cp -R src/. dist', outputs: FILES },
];

/** What is removed before each run. Without `.justcache`, jr reads every input, as in a new checkout. */
const CASES = [
  { title: 'Nothing changed', removed: '' },
  { title: 'Restore everything', removed: 'packages/*/dist' },
  { title: 'Restore everything, no records', removed: 'packages/*/dist packages/*/.justcache' },
];

function filesOf(command: string): Record<string, string> {
  const build = `${COUNT_BUILD} && ${command}`;
  const files = rootFiles(MODULES, { inputs: ['src/**'], outputs: ['dist/**'] });
  for (const name of MODULES) {
    files[`packages/${name}/package.json`] = JSON.stringify({ name, scripts: { build } });
    files[`packages/${name}/mod.just`] =
      `[metadata("jr:inputs", "src", "jr:outputs", "dist", "jr:restore")]\nbuild:\n    @${build}\n`;
    for (let index = 0; index < FILES; index++)
      files[`packages/${name}/src/d${index % 10}/f${index}.js`] = sourceFile(name, index);
  }
  return files;
}

/** A time means nothing if a tool built again, or restored only a part. */
function checkRestored(checkout: string, outputs: number): void {
  const builds = buildsIn(checkout);
  const files = MODULES.flatMap((name) =>
    readdirSync(join(checkout, 'packages', name, 'dist'), { recursive: true, encoding: 'utf8' }),
  );
  const found = files.filter((name) => name.endsWith('.js')).length;
  if (builds > MODULES.length || found !== MODULES.length * outputs)
    throw new Error(`${checkout} has ${found} outputs after ${builds} builds`);
}

function printRows({ title, command, outputs }: Build, directory: string): void {
  const turns = contenders(directory, filesOf(command), '**::build');
  const check = (checkout: string): void => checkRestored(checkout, outputs);
  for (const { title: work, removed } of CASES)
    printBesideTurbo(turns, { work: `${work}, ${title}`, rounds: roundsFor(ROUNDS), removed, check });
}

export function benchMonorepo(builds: readonly Build[]): void {
  console.log('| 50 modules of 200 files | Program | ms | × turbo |\n|---|---|--:|--:|');
  for (const build of builds) inScratchDirectory((directory) => printRows(build, directory));
}
