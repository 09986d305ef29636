// Whatever a user does between runs, jr leaves what the recipe would have left without a cache, or what it builds
// from clean. In both, the user's own files are as the recipe alone would have left them.
import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { project } from '../../support/project.js';
import { build, Disk } from '../world.js';

const mix = (...parts) => createHash('md5').update(JSON.stringify(parts)).digest('hex');
const sourcesOf = (disk) => Object.entries(disk.files('src')).map(([name, text]) => [name.slice(4), text]);

function copyInto(folder) {
  return (disk, argument) => {
    for (const [name, text] of sourcesOf(disk)) disk.write(`${folder}/${argument}${name}`, mix(text));
  };
}

/** Like `tsc --incremental`, it trusts its note of what it has built, and never looks at the files. */
function compile(disk) {
  const note = disk.read('note');
  const built = note.startsWith('{') ? JSON.parse(note) : {};
  for (const [name, text] of sourcesOf(disk)) if (built[name] !== text) disk.write(`dist/${name}`, mix(text));
  const now = JSON.stringify(Object.fromEntries(sourcesOf(disk)));
  if (now !== note) disk.write('note', now);
}

/** Like make, it does not know that `MODE` matters. */
function make(disk, _, { env }) {
  for (const [name, text] of sourcesOf(disk))
    if (!disk.read(`dist/${name}`).startsWith(`${text} `)) disk.write(`dist/${name}`, `${text} ${env.MODE}`);
}

function fix(disk) {
  for (const [name, text] of sourcesOf(disk)) disk.write(`src/${name}`, text.replace('ugly', disk.read('config.js')));
}

function install(disk) {
  const lock = disk.read('src/lock.js') || mix(disk.read('config.js'));
  disk.write('src/lock.js', lock);
  disk.write('dist/package', mix(lock, disk.read('config.js')));
}

const SRC = { inputs: ['src'], outputs: ['dist'] };
const PROJECTS = {
  'a copier': { build: { ...SRC, run: copyInto('dist'), hasParameter: true } },
  'a recipe that clears its directory': {
    build: { ...SRC, clears: true, run: (disk) => (disk.remove('dist'), copyInto('dist')(disk, '')) },
  },
  'an incremental compiler': { build: { ...SRC, outputs: ['dist', 'note'], run: compile } },
  make: { build: { ...SRC, env: ['MODE'], run: make } },
  'a fixer': { build: { inputs: ['**/*.js'], outputs: ['src'], run: fix } },
  'an install with a lock file': {
    build: { inputs: ['**/{config,lock}*.js'], outputs: ['dist', 'src/lock.js'], run: install },
  },
  'outputs among the inputs': { build: { inputs: ['.'], outputs: ['dist'], run: copyInto('dist') } },
  'a shared directory': {
    build: { ...SRC, run: copyInto('dist') },
    other: { inputs: ['config.js'], outputs: ['dist'], run: (disk) => disk.write('dist/x.js', disk.read('config.js')) },
  },
};

const SOURCES = ['src/a.js', 'src/b.js', 'src/c.js', 'config.js'];
const ELSEWHERE = ['dist/a.js', 'dist/b.js', 'dist/mine.js', 'src/lock.js', 'note'];

const one = (...values) => fc.constantFrom(...values);
const text = one('ugly', 'neat');
const step = fc.oneof(
  {
    weight: 16,
    arbitrary: fc.record({
      kind: one('build'),
      isOther: one(false, false, false, true),
      meddles: one(...Array(9).fill(false), true),
    }),
  },
  { weight: 5, arbitrary: fc.record({ kind: one('write'), name: one(...SOURCES), text }) },
  { weight: 3, arbitrary: fc.record({ kind: one('remove'), name: one('src/b.js', 'src/c.js') }) },
  { weight: 6, arbitrary: fc.record({ kind: one('branch', 'branch', 'clone') }) },
  { weight: 2, arbitrary: fc.record({ kind: one('write'), name: one(...ELSEWHERE), text }) },
  fc.record({ kind: one('remove'), name: one(...ELSEWHERE, 'dist', '.justcache') }),
  { weight: 2, arbitrary: fc.record({ kind: one('mode'), MODE: one('debug', 'release') }) },
  fc.record({ kind: one('by hand') }),
);

/** A checkout that knows who last wrote each file: the user, a recipe's call, or the recipe's tool run by hand. */
class Checkout extends Disk {
  authors = new Map();
  author = 'user';

  write(name, content) {
    // All in `src` is the user's, even a lock file or what a fixer wrote. Saving an output unchanged does not claim it.
    if (name.startsWith('src/')) this.authors.set(name, 'user');
    else if (this.author !== 'user' || this.read(name) !== content) this.authors.set(name, this.author);
    super.write(name, content);
  }

  filesBy(accepts) {
    return Object.fromEntries(Object.entries(this.files()).filter(([name]) => accepts(this.authors.get(name))));
  }
}

function checkoutOf(path, files) {
  const checkout = new Checkout(path);
  for (const [name, content] of Object.entries(files)) checkout.write(name, content);
  return checkout;
}

async function follow(steps, recipes, base, tally) {
  let checkouts = 0;
  const fresh = (files) => checkoutOf(`${base}/${checkouts++}/project`, files);
  let disk = fresh({ 'src/a.js': 'ugly', 'src/b.js': 'neat', 'config.js': 'neat' });
  let branch = disk.files();
  const settings = { store: `${base}/store`, env: { MODE: 'debug' } };
  const isUser = (author) => author === 'user';

  async function buildAndCompare({ isOther, meddles }) {
    const name = isOther && recipes.other ? 'other' : 'build';
    const recipe = recipes[name];
    const argument = isOther && recipe.hasParameter ? 'x' : '';
    const call = `${name} ${argument}`.trim();
    const withoutCache = (files) => {
      const copy = fresh(files);
      copy.author = call;
      recipe.run(copy, argument, settings);
      return copy;
    };
    const before = disk.files();
    const isEarlier = (author) => author === call || (recipe.cleans && author.startsWith(name));
    const plain = withoutCache(before).files();
    const clean = withoutCache(disk.filesBy((author) => !isEarlier(author) && author !== 'hand'));

    // The user edits a source while the recipe runs, and takes the edit back.
    const meddle = (at, ...rest) => {
      const kept = at.read('src/a.js');
      Disk.prototype.write.call(at, 'src/a.js', 'draft');
      recipe.run(at, ...rest);
      Disk.prototype.write.call(at, 'src/a.js', kept);
    };
    const isMeddled = meddles && recipe.inputs[0] === 'src';
    disk.author = call;
    const result = await build(disk, { [name]: isMeddled ? { ...recipe, run: meddle } : recipe }, [call], settings);
    disk.author = 'user';
    expect([result.error, result.warnings]).toEqual([undefined, []]);
    const [outcome] = result.log[0].split(' ');
    tally.push(outcome);
    if (outcome === 'restored') {
      // A file that was right already stays whose it was.
      const isClaimed = (file) => !(file in before) || disk.authors.get(file).startsWith(name);
      for (const [file, author] of clean.authors) if (author === call && isClaimed(file)) disk.authors.set(file, call);
      for (const file of Object.keys(disk.files('src'))) disk.authors.set(file, 'user');
    }
    if (outcome === 'ran') {
      // Whatever the run has stored must be right for a new checkout, which stores nothing itself.
      const sources = disk.filesBy(isUser);
      const other = fresh(sources);
      const wrapStore = (store) => ({ restore: (...args) => store.restore(...args), save: () => undefined });
      await build(other, { [name]: recipe }, [call], { ...settings, wrapStore });
      expect(other.files()).toEqual(withoutCache(sources).files());
    }
    if (outcome === 'ran' && isMeddled) return;

    const actual = disk.files();
    if (outcome === 'skipped') {
      // A file that was added to the outputs does not make a recipe run, even one that would clear it away.
      expect(actual).toEqual(recipe.clears ? { ...before, ...plain } : plain);
    } else if (outcome === 'restored') {
      // Beside a file that the tool made when it was run by hand, running it is all that jr can match.
      const beside = withoutCache(disk.filesBy((author) => !isEarlier(author))).files();
      expect([plain, clean.files(), beside]).toContainEqual(actual);
    } else if (!recipe.cleans) {
      expect(actual).toEqual(plain);
    } else {
      for (const file of new Set([...Object.keys(actual), ...Object.keys(plain)]))
        expect([file, [plain[file], clean.files()[file]]]).toEqual([file, expect.arrayContaining([actual[file]])]);
    }
  }

  for (const { kind, name, text, MODE, ...options } of steps) {
    if (kind === 'write') disk.write(name, text);
    if (kind === 'remove') disk.remove(name);
    // Without its record, jr cannot tell the recipe's files from those of a run by hand.
    if (kind === 'remove' && name === '.justcache')
      for (const [file, author] of disk.authors) if (!isUser(author)) disk.authors.set(file, 'hand');
    if (kind === 'mode') settings.env = { MODE };
    if (kind === 'clone') disk = fresh(disk.filesBy(isUser));
    if (kind === 'branch') {
      const [left, entered] = [disk.filesBy(isUser), branch];
      for (const file of Object.keys(left)) if (!(file in entered)) disk.remove(file);
      for (const [file, content] of Object.entries(entered)) if (left[file] !== content) disk.write(file, content);
      branch = left;
    }
    if (kind === 'by hand') {
      disk.author = 'hand';
      recipes.build.run(disk, '', settings);
      disk.author = 'user';
    }
    if (kind === 'build') await buildAndCompare(options);
  }
}

test.each(
  Object.keys(PROJECTS).flatMap((name) => [
    [name, 'without'],
    [name, 'with'],
  ]),
)(
  '%s, %s `jr:clean`',
  async (name, clean) => {
    const entries = Object.entries(PROJECTS[name]);
    const recipes = Object.fromEntries(
      entries.map(([key, each]) => [key, { ...each, restores: true, cleans: clean === 'with' }]),
    );
    const { dir } = project();
    const tally = [];
    let histories = 0;
    await fc.assert(
      fc.asyncProperty(fc.array(step, { minLength: 15, maxLength: 30, size: 'max' }), (steps) =>
        follow(steps, recipes, `${dir}/${histories++}`, tally),
      ),
      { unbiased: true, seed: Number(process.env.MODEL_SEED ?? 7), numRuns: Number(process.env.MODEL_RUNS ?? 10) },
    );
    // Running every time would keep the rules too.
    expect(new Set(tally)).toEqual(new Set(['ran', 'skipped', 'restored']));
  },
  600_000,
);
