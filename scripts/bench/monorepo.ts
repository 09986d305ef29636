// 50 modules of 200 files, beside turbo: a run with nothing changed, and runs that restore everything.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { median, timeInTurns } from './measure.js';
import {
  buildsIn,
  contenders,
  COUNT_BUILD,
  inScratchDirectory,
  rootFiles,
  sourceFile,
  writeRepository,
} from './repository.js';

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
  { title: 'Restore everything, no records', removed: 'packages/*/dist packages/*/.justcache' },
];

/** A git repository for both tools. */
function writeMonorepo(directory: string, command: string): void {
  const build = `${COUNT_BUILD} && ${command}`;
  const files = rootFiles(MODULES, { inputs: ['src/**'], outputs: ['dist/**'] });
  for (const name of MODULES) {
    files[`packages/${name}/package.json`] = JSON.stringify({ name, scripts: { build } });
    files[`packages/${name}/mod.just`] =
      `[metadata("jr:inputs", "src", "jr:outputs", "dist", "jr:restore")]\nbuild:\n    @${build}\n`;
    for (let index = 0; index < FILES; index++)
      files[`packages/${name}/src/d${index % 10}/f${index}.js`] = sourceFile(name, index);
  }
  writeRepository(directory, files);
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

function printRows({ title, command, outputs }: (typeof BUILDS)[number], directory: string): void {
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
  for (const build of BUILDS) inScratchDirectory((directory) => printRows(build, directory));
}
