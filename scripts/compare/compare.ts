// Runs generated justfiles through jr and a given just binary, and reports where they differ.
// Recipes are only ever listed, dumped or dry-run, and backticks go to a shell that is really `echo`.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { Source } from '../../src/diagnostics/source.js';
import { parseLeniently } from '../../src/syntax/recover.js';
import { generateProject, type Project } from './generate.js';
import { generateUntidy } from './untidy.js';

interface Result {
  readonly status: number | null;
  readonly stdout: string;
  readonly stderr: string;
}

const UNTIDY_FILE = 'untidy.just';

const { values: options } = parseArgs({
  options: {
    just: { type: 'string' },
    jr: { type: 'string', default: 'bin/jr.js' },
    from: { type: 'string', default: '0' },
    count: { type: 'string', default: '500' },
    show: { type: 'string', default: '5' },
    /** Also compares `--fmt --check`, on a long untidy file too, and `--usage`, `--summary`, `--groups` and `--show`. */
    more: { type: 'boolean', default: false },
  },
});

async function run(executable: string, args: readonly string[], cwd: string): Promise<Result> {
  const env = { PATH: process.env['PATH']!, HOME: cwd, JUST_UNSTABLE: '1' };
  const child = spawn(executable, ['--shell', 'echo', '--clear-shell-args', ...args], {
    cwd,
    env,
    stdio: ['ignore', 'pipe', 'pipe'],
    timeout: 20_000,
  });
  const [stdout, stderr]: [Buffer[], Buffer[]] = [[], []];
  child.stdout.on('data', (chunk: Buffer) => stdout.push(chunk));
  child.stderr.on('data', (chunk: Buffer) => stderr.push(chunk));
  const [status] = await once(child, 'close');
  const text = (chunks: Buffer[]): string =>
    Buffer.concat(chunks)
      .toString()
      .replace(/(?<=^ {4}|Usage: )jr /gm, 'just ');
  return { status, stdout: text(stdout), stderr: text(stderr) };
}

/** A diagnostic's wording is jr's own, so only what comes before it, and the place that it points at, count. */
function essence({ status, stdout, stderr }: Result): Record<string, unknown> {
  const plain = stderr.replace(/\x1b\[[\d;]*m/g, '');
  const start = status === 0 ? plain.length : plain.search(/^error: /m);
  return { status, stdout, stderr: plain.slice(0, start), place: /——▶ (.*)/.exec(plain.slice(start))?.[1] };
}

function commandsFor({ listFlags, invocation }: Project): string[][] {
  const more = [
    ['--fmt', '--check', '--justfile', UNTIDY_FILE],
    ['--usage'],
    ['--summary', '--unsorted'],
    ['--groups', '--unsorted'],
    ['--show', invocation[0] ?? 'build'],
    // It comes last, since a listed difference ends the comparisons of an input.
    ['--fmt', '--check'],
  ];
  return [
    ['--dump'],
    ['--json'],
    ['--list', ...listFlags],
    ['--evaluate'],
    ['--dry-run', '--yes', ...invocation],
    ...(options.more ? more : []),
  ];
}

/** The generator puts none after attributes. */
function hasCommentThatJustDrops(text: string): boolean {
  const { items } = parseLeniently(new Source('justfile', 'justfile', text)).ast;
  return items.some((item) => item.kind === 'recipe' && item.body.length > 0 && item.trailingComment !== undefined);
}

/** The differences that docs/compatibility.md lists and that the generator can hit. */
function isListedDifference(project: Project, args: readonly string[], just: Result): boolean {
  const texts = Object.values(project.files);
  const oldAssignment = just.status !== 0 && /^\d+ │ (?:(?:export|eager|alias) +)?[\w-]+ *=/m.test(just.stderr);
  const keepsComment = args.join(' ') === '--fmt --check' && hasCommentThatJustDrops(project.files['justfile']!);
  return oldAssignment || keepsComment || (args[0] === '--evaluate' && texts.some((text) => /```[^`]*\r\n/.test(text)));
}

async function main(): Promise<void> {
  if (options.just === undefined)
    throw new Error('usage: npm run compare -- --just PATH [--jr PATH] [--from SEED] [--count N] [--show N] [--more]');
  const [just, jr] = [resolve(options.just), resolve(options.jr)];
  const seeds = Array.from({ length: Number(options.count) }, (_, index) => Number(options.from) + index).values();
  const tally = { inputs: 0, valid: 0, comparisons: 0, listed: 0, different: 0 };

  const check = async (seed: number, directory: string): Promise<void> => {
    const project = generateProject(seed);
    for (const [name, text] of Object.entries(project.files)) writeFileSync(join(directory, name), text);
    if (options.more) writeFileSync(join(directory, UNTIDY_FILE), generateUntidy(seed));
    tally.inputs++;
    for (const args of commandsFor(project)) {
      const [expected, actual] = [await run(just, args, directory), await run(jr, args, directory)];
      const [wanted, got] = [essence(expected), essence(actual)];
      const aspect = Object.keys(wanted).find((key) => wanted[key] !== got[key]);
      tally.comparisons++;
      if (args[0] === '--dump' && expected.status === 0) tally.valid++;
      if (aspect && isListedDifference(project, args, expected)) return void tally.listed++;
      if (aspect) {
        console.log(`seed ${seed}: ${aspect} differs for ${args.join(' ')}`);
        if (++tally.different <= Number(options.show)) console.log({ ...project.files, just: expected, jr: actual });
        return;
      }
      // A justfile that does not load fails in the same way for every other command.
      if (args[0] === '--dump' && expected.status !== 0) return;
    }
  };

  await Promise.all(
    Array.from({ length: availableParallelism() + 1 }, async () => {
      for (const seed of seeds) {
        const directory = realpathSync(mkdtempSync(join(tmpdir(), 'jr-compare-')));
        await check(seed, directory).finally(() => rmSync(directory, { recursive: true }));
      }
    }),
  );
  console.log(
    `${tally.inputs} inputs (${tally.valid} valid), ${tally.comparisons} comparisons: ${tally.different} differ, ${tally.listed} differ as documented`,
  );
  process.exitCode = tally.different === 0 ? 0 : 1;
}

void main();
