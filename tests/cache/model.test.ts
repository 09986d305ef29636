// After any history, a run leaves what a run that skips nothing would.
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { project } from '../support/project.js';
import { build, Disk } from './world.js';

class Failure extends Error {}

/** Of one length, so that sizes give nothing away. */
const mix = (...parts) => createHash('md5').update(JSON.stringify(parts)).digest('hex');

/** A recipe that makes one file of what `read` gives. If a source says so, it fails half-way. */
function maker(output, inputs, read, more = {}) {
  const run = (disk, argument, { env, exports }) => {
    const seen = [read(disk), argument, exports, more.env && env];
    disk.write(output, JSON.stringify(seen).includes('"bad"') ? 'half' : mix(seen));
    if (disk.read(output) === 'half') throw new Failure();
  };
  return { inputs, outputs: [output], run, ...more };
}

function sharer(name, source, restores) {
  const run = (disk, argument) => disk.write(`site/${name}${argument}`, mix(disk.files(source)));
  return { inputs: [source], outputs: ['site'], hasParameter: true, restores, run };
}

function recipesOf(restores) {
  const app = (disk) => [disk.files('src'), disk.files('gen'), disk.read('lib.a'), disk.read('stamp')];
  return {
    lib: maker('lib.a', ['lib/*'], (disk) => disk.files('lib'), { restores, env: ['CC'] }),
    // Undeclared, between two that are declared.
    libs: { needs: ['lib'] },
    gen: {
      inputs: ['schema', '!schema/old', 'schema/old/keep'],
      outputs: ['gen/*.js'],
      restores,
      run(disk) {
        disk.remove('gen');
        for (const [name, text] of Object.entries(disk.files('schema')))
          if (name !== 'schema/old/x') disk.write(`gen/${name.replaceAll('/', '-')}.js`, mix(text));
      },
    },
    // Always runs.
    version: { outputs: ['stamp'], run: (disk) => disk.write('stamp', disk.read('version')) },
    debug: maker('app', ['src'], (disk) => ['debug', app(disk)], { restores, needs: ['libs', 'gen', 'version'] }),
    release: maker('app', ['src/**'], (disk) => ['release', app(disk)], { needs: ['version', 'gen', 'lib'] }),
    // Overwrites the output of another.
    stub: maker('lib.a', ['version'], () => 'stub', { restores }),
    pack: maker('pack', ['version'], (disk) => [disk.read('app'), disk.read('lib.a')], { restores, needs: ['debug'] }),
    // These share a directory, and each call writes one file in it.
    page: sharer('page', 'src', restores),
    style: sharer('style', 'lib', restores),
    tidy: {
      inputs: ['src'],
      run(disk) {
        for (const [name, text] of Object.entries(disk.files('src'))) if (text === 'ugly') disk.write(name, 'neat');
      },
    },
  };
}

const FIXED = ['src/main', 'lib/main', 'schema/main', 'schema/old/keep', 'version'];
const LOOSE = ['src/a', 'src/deep/b', 'lib/c', 'lib/deep/d', 'schema/e', 'schema/old/x'];
const CALLS = ['debug', 'debug', 'debug fast', 'release', 'pack', 'pack', 'lib', 'gen', 'stub', 'tidy'];
const MADE = ['lib.a', 'app', 'pack', 'stamp', 'gen/schema-main.js', 'gen/schema-old-keep.js'];

const one = (...values) => fc.constantFrom(...values);
const rarely = one(false, false, false, false, false, true);
const text = one('ugly', 'neat', 'neat', 'fine', 'fine', 'bad', 'bad');
const buildStep = fc.record({
  kind: one('build'),
  calls: fc.array(one(...CALLS, 'page', 'page fr', 'style'), {
    minLength: 1,
    maxLength: 3,
  }),
  noCache: rarely,
  noDeps: rarely,
  parallel: rarely,
});
const step = fc.oneof(
  { weight: 8, arbitrary: buildStep },
  { weight: 3, arbitrary: fc.record({ kind: one('write'), name: one(...FIXED, ...LOOSE), text }) },
  fc.record({ kind: one('spoil'), name: one(...MADE) }),
  fc.record({ kind: one('remove'), name: one(...LOOSE, ...MADE, 'gen', '.justcache') }),
  fc.record({ kind: one('rename'), name: one(...LOOSE), to: one(...LOOSE) }),
  fc.record({ kind: one('env', 'exports'), value: one({}, { CC: '' }, { CC: 'clang' }) }),
  fc.record({ kind: one('undo', 'switch') }),
);

async function follow(steps, recipes, base, tally) {
  const checkouts = [new Disk(`${base}/one`), new Disk(`${base}/else/where`)];
  for (const disk of checkouts) for (const name of [...FIXED, 'src/a', 'lib/c']) disk.write(name, 'fine');
  const settings = { store: `${base}/store`, env: {}, exports: {} };
  const undo = [];
  for (const { kind, name, to, value, calls, ...flags } of steps) {
    const [disk] = checkouts;
    const exists = name !== undefined && fs.existsSync(disk.path(name));
    if (kind === 'write' && exists) undo.push([name, disk.read(name)]);
    if (kind === 'write') disk.write(name, flags.text);
    if (kind === 'undo' && undo.length > 0) disk.write(...undo.pop());
    if (kind === 'spoil' && exists) disk.write(name, mix('spoilt'));
    if (kind === 'remove') disk.remove(name);
    if (kind === 'rename' && exists) {
      fs.mkdirSync(disk.path(`${to}/..`), { recursive: true });
      fs.renameSync(disk.path(name), disk.path(to));
    }
    if (kind === 'env' || kind === 'exports') settings[kind] = value;
    if (kind === 'switch') checkouts.reverse();
    if (kind !== 'build') continue;

    // Recipes that write one file have no one result when they run at once.
    const chosen = flags.parallel ? calls.slice(0, 1) : calls;
    const scratch = new Disk(`${base}/scratch`);
    for (const [file, content] of Object.entries(disk.files())) scratch.write(file, content);
    const expected = await build(scratch, recipes, chosen, { ...settings, ...flags, noCache: true });
    const actual = await build(disk, recipes, chosen, { ...settings, ...flags });
    expect([disk.files(), actual.error, actual.warnings]).toEqual([scratch.files(), expected.error, []]);
    expect(actual.error ?? new Failure()).toBeInstanceOf(Failure);
    expect(expected.log.filter((line) => !line.startsWith('ran'))).toEqual([]);
    scratch.remove('.');
    for (const line of [...actual.log, actual.error ? 'failed' : '']) tally.push(line.split(' ')[0]);
  }
}

test.each([
  ['skipping', false, ['skipped', 'failed']],
  ['restoring', true, ['skipped', 'failed', 'restored']],
])(
  '%s leaves what running everything would',
  async (_, restores, outcomes) => {
    const { dir } = project();
    const tally = [];
    let histories = 0;
    await fc.assert(
      fc.asyncProperty(fc.array(step, { minLength: 1, maxLength: 40, size: 'max' }), (steps) =>
        follow(steps, recipesOf(restores), `${dir}/${histories++}`, tally),
      ),
      { seed: Number(process.env.MODEL_SEED ?? 11), numRuns: Number(process.env.MODEL_RUNS ?? 15) },
    );
    // Running everything would keep the promise too.
    for (const outcome of outcomes) expect(tally.filter((each) => each === outcome).length).toBeGreaterThan(5);
  },
  600_000,
);
