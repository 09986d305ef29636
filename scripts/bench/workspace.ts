// Workspaces with shared libraries, in which nothing has changed, beside turbo.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { type Argv, median, timeInTurns } from './measure.js';
import {
  buildsIn,
  contenders,
  COUNT_BUILD,
  inScratchDirectory,
  rootFiles,
  sourceFile,
  writeRepository,
} from './repository.js';

const PACKAGES = 200;
const FILES = 20;
const ROUNDS = 15;
const BUILD = `${COUNT_BUILD} && mkdir -p dist && cat src/* > dist/bundle.js`;

interface Shape {
  readonly title: string;
  /** The packages that one uses, by their numbers. Those below zero are left out. */
  uses(index: number): number[];
  readonly inputs: string;
  /** turbo's default is all that git does not ignore. */
  readonly turboInputs?: readonly string[];
}

const LAYERS: Shape = {
  title: 'Each uses the three before it',
  uses: (index) => [index - 1, index - 2, index - 3],
  inputs: '"src", "package.json"',
  turboInputs: ['src/**'],
};

const LIBRARIES: Shape = {
  ...LAYERS,
  title: 'Each uses three of ten libraries',
  uses: (index) => (index < 10 ? [] : [0, 3, 7].map((step) => (index + step) % 10)),
};

const SHAPES: readonly Shape[] = [
  LAYERS,
  LIBRARIES,
  { title: 'The same, with `"."` and `jr:gitignore`', uses: LIBRARIES.uses, inputs: '".", "jr:gitignore"' },
];

function filesOf({ uses, inputs, turboInputs }: Shape): Record<string, string> {
  const names = Array.from({ length: PACKAGES }, (_, index) => `p${index}`);
  const files = rootFiles(names, { dependsOn: ['^build'], inputs: turboInputs, outputs: ['dist/**'] });
  const declaration = `"jr:needs", "^build", "jr:inputs", ${inputs}, "jr:outputs", "dist", "jr:restore"`;
  files['package.just'] = `[metadata(${declaration})]\nbuild:\n    @${BUILD}\n`;
  for (const [index, name] of names.entries()) {
    const dependencies = Object.fromEntries(uses(index).flatMap((used) => (used < 0 ? [] : [[`p${used}`, '*']])));
    files[`packages/${name}/package.json`] = JSON.stringify({ name, scripts: { build: BUILD }, dependencies });
    files[`packages/${name}/justfile`] = "import '../../package.just'\n";
    for (let file = 0; file < FILES; file++) files[`packages/${name}/src/f${file}.js`] = sourceFile(name, file);
  }
  return files;
}

interface Runner {
  readonly name: string;
  readonly checkout: string;
  readonly argv: Argv;
}

function prepared(name: string, shape: Shape, checkout: string): Runner {
  writeRepository(checkout, filesOf(shape));
  const argv = contenders().get(name)!(checkout);
  execFileSync(argv[0]!, argv.slice(1), { stdio: 'ignore' });
  return { name, checkout, argv };
}

/** For each runner its time, and the ratio to the first's. A time means nothing if a tool has built again. */
function measure(runners: readonly Runner[], directory: string): { readonly time: number; readonly ratio: number }[] {
  const samples = timeInTurns(
    runners.map(({ argv }) => argv),
    ROUNDS,
    directory,
  );
  for (const { checkout } of runners)
    if (buildsIn(checkout) > PACKAGES) throw new Error(`${checkout} has had ${buildsIn(checkout)} builds`);
  return samples.map((own) => ({
    time: median(own),
    ratio: median(own.map((time, round) => time / samples[0]![round]!)),
  }));
}

function printBesideTurbo(shape: Shape, directory: string): void {
  const runners = [...contenders().keys()].map((name, index) => prepared(name, shape, join(directory, String(index))));
  for (const [index, { time, ratio }] of measure(runners, directory).entries())
    console.log(
      `| ${index === 0 ? shape.title : ''} | ${runners[index]!.name} | ${time.toFixed(0)} | ${ratio.toFixed(2)} |`,
    );
}

export function benchWorkspace(): void {
  console.log(`| ${PACKAGES} packages of ${FILES} files | Program | ms | × turbo |\n|---|---|--:|--:|`);
  for (const shape of SHAPES) inScratchDirectory((directory) => printBesideTurbo(shape, directory));
}
