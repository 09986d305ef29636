import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

export interface Workload {
  readonly title: string;
  readonly rounds: number;
  readonly args: readonly string[];
  /** Writes the project into an empty directory. */
  setUp(directory: string): void;
  /** Other tools that can do the same work. */
  readonly rivals?: readonly ('make' | 'npm run')[];
  readonly skipsJust?: true;
  readonly measuresMemory?: true;
}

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
    const head =
      "set positional-arguments\n\nout := 'build' / arch()\nexport STAGE := env('STAGE', 'dev')\n\n# Do nothing\nnoop:\n    @true\n\n\n\n";
    writeFileSync(join(directory, 'justfile'), head + times(recipes, recipe));
    writeFileSync(join(directory, 'Makefile'), 'noop:\n\t@true;\n');
    writeFileSync(join(directory, 'package.json'), '{ "scripts": { "noop": "true" } }');
  };
}

function manyLines(directory: string): void {
  writeFileSync(join(directory, 'justfile'), `noop:\n${'    @true\n'.repeat(200)}`);
  // The semicolon makes make use a shell too.
  writeFileSync(join(directory, 'Makefile'), `noop:\n${'\t@true;\n'.repeat(200)}`);
}

function manyInputs(directory: string): void {
  writeFileSync(join(directory, 'justfile'), '[metadata("jr:inputs", "src/**/*.ts")]\nbuild:\n    @true\n');
  for (let folder = 0; folder < 100; folder++) {
    mkdirSync(join(directory, 'src', `part-${folder}`), { recursive: true });
    for (let file = 0; file < 100; file++)
      writeFileSync(
        join(directory, 'src', `part-${folder}`, `file-${file}.ts`),
        `export const value = ${folder * 100 + file};\n`.repeat(40),
      );
  }
}

export const WORKLOADS: readonly Workload[] = [
  { title: '`--list`, 200-line justfile', rounds: 80, args: ['--list'], setUp: justfile(27) },
  {
    title: 'One-line recipe from that file',
    rounds: 80,
    args: ['noop'],
    setUp: justfile(27),
    rivals: ['make', 'npm run'],
  },
  { title: 'Recipe of 200 `@true` lines', rounds: 9, args: ['noop'], setUp: manyLines, rivals: ['make'] },
  { title: '`--list`, 1,000 recipes', rounds: 15, args: ['--list'], setUp: justfile(1000), measuresMemory: true },
  { title: '`--list`, 10,000 recipes', rounds: 5, args: ['--list'], setUp: justfile(10_000), measuresMemory: true },
  { title: '10,000 unchanged `jr:inputs`', rounds: 9, args: ['build'], setUp: manyInputs, skipsJust: true },
];
