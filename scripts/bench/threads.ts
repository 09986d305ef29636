// Peak memory while worker threads hash and restore many files in a new checkout. It should not grow with their size.
import { execFileSync } from 'node:child_process';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { peakMemory } from './measure.js';
import { jrPrograms } from './programs.js';
import { buildsIn, inScratchDirectory } from './repository.js';

const SIZES_MIB = [128, 1024];
/** Each has at most 4 MiB that compress well, so that its archive is unpacked in memory. */
const MODULES = 256;
const FILES = 16;
const RECIPE = `[metadata("jr:inputs", "src", "jr:outputs", "dist", "jr:restore")]
build:
    @echo >> ../built.log; cp -R src dist
`;
const ARGS = ['--parallel', '*::build'];

function printRow(mebibytes: number, programs: readonly string[], directory: string): void {
  const modules = Array.from({ length: MODULES }, (_, index) => `m${index}`);
  const fileBytes = (mebibytes * 1024 * 1024) / (MODULES * FILES);
  writeFileSync(join(directory, 'justfile'), modules.map((name) => `mod ${name}\n`).join(''));
  for (const name of modules) {
    mkdirSync(join(directory, name, 'src'), { recursive: true });
    writeFileSync(join(directory, name, 'mod.just'), RECIPE);
    for (let file = 0; file < FILES; file++)
      writeFileSync(join(directory, name, 'src', String(file)), Buffer.alloc(fileBytes, `${name} ${file}\n`));
  }
  execFileSync(programs.at(-1)!, ARGS, { cwd: directory, stdio: 'ignore' });
  const removeOutputs = (): void => {
    for (const name of modules)
      for (const made of ['dist', '.justcache']) rmSync(join(directory, name, made), { recursive: true });
  };
  const cells = programs.map((program) => {
    const megabytes = peakMemory([program, ...ARGS], directory, removeOutputs);
    if (buildsIn(directory) !== modules.length) throw new Error(`${program} built again in place of restoring`);
    return megabytes === undefined ? 'needs GNU time' : `${megabytes.toFixed(0)} MB`;
  });
  console.log(`| ${mebibytes} MiB in ${modules.length} modules | ${cells.join(' | ')} |`);
}

export function benchThreads(): void {
  const programs = [...jrPrograms().values()];
  console.log('| Inputs, and as many outputs | npm package | Standalone |\n|---|--:|--:|');
  for (const mebibytes of SIZES_MIB) inScratchDirectory((directory) => printRow(mebibytes, programs, directory));
}
