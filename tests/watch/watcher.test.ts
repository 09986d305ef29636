import * as fs from 'node:fs';
import { relative } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { HOST } from '../../src/system/platform.js';
import { eventSourceFor } from '../../src/watch/events.js';
import { Watcher } from '../../src/watch/watcher.js';
import { has } from '../support/project.js';
import { isolated } from './support.js';

const TIMING = { gatherMs: 1, calmMs: 5, longestWaitMs: 1000, longestRunWaitMs: 1000, pollMs: 10 };

function watching(subject, { inputs = [], outputs = [], events = eventSourceFor(HOST), timing = {} } = {}) {
  const told = [];
  const warnings = [];
  const watcher = new Watcher({
    events,
    timing: { ...TIMING, ...timing },
    onChange: (paths) => told.push(paths),
    onNoEvents: (cause) => warnings.push(cause),
  });
  onTestFinished(() => watcher.close());
  const patterns = (texts) => (texts.length === 0 ? [] : [{ directory: subject.dir, texts }]);
  const directory = inputs.length === 0 ? subject.dir : undefined;
  watcher.follow({ directory, inputs: patterns(inputs), outputs: patterns(outputs) });
  const mark = subject.path('mark');
  /** Runs a script, and gives what changed. Events come in order, so a last one shows that all have been seen. */
  async function after(script) {
    expect(subject.shell(`set -e; ${script}; echo >> ${mark}`)).toMatchObject({ status: 0 });
    await expect.poll(() => told.at(-1), { interval: 2 }).toContain(mark);
    told.length = 0;
    const paths = watcher.beginRun().filter((path) => path !== mark);
    await watcher.endRun();
    return paths.map((path) => relative(subject.dir, path)).sort();
  }
  return { watcher, after, told, warnings };
}

describe('links', () => {
  test('that are broken, or lead round in circles or upwards, do no harm', async () => {
    const subject = isolated({ f: '', 'sub/g': '', '../far/h': '' });
    const links = (name) =>
      `ln -s f/x ${name}1; ln -s g/x sub/${name}2; ln -s ${name}3 ${name}3; ln -s .. sub/${name}4; ln -s .. ${name}5`;
    subject.shell(`${links('old')}; ln -s ../far far; ln -s ../project ../far/back; ln -s . ../far/self`);
    const { after } = watching(subject);
    expect(await after('echo > f; echo > ../far/h; echo > ../other')).toEqual(['f', 'far/h']);
    expect(await after(links('new'))).toEqual(['new1', 'new3', 'new5', 'sub/new2', 'sub/new4']);
  });

  test.each([[[]], [['mark', 'lib']], [['mark', 'lib/*.c']], [['mark', '**/*.c']]])(
    'are followed to their new target, with inputs %j',
    async (inputs) => {
      const subject = isolated({ '../one/a.c': '', '../two/b.c': '' });
      subject.shell('ln -s ../one lib');
      const { after } = watching(subject, { inputs });
      expect(await after('ln -sfn ../two lib')).toEqual(expect.arrayContaining(['lib/a.c', 'lib/b.c']));
      expect(await after('echo > ../one/a.c; echo > ../two/b.c')).toEqual(['lib/b.c']);
      expect(await after('rm -r ../two; mkdir ../two; touch ../two/c.c')).toEqual(['lib/b.c', 'lib/c.c']);
      expect(await after('echo > ../two/c.c')).toEqual(['lib/c.c']);
    },
  );

  test('that lead upwards are followed where a pattern spells out the way', async () => {
    const subject = isolated({ 'src/a.c': '', 'lib/b.c': '' });
    subject.shell('ln -s .. src/up');
    const { after } = watching(subject, { inputs: ['mark', 'src/*.c', 'src/up/lib'] });
    expect(await after('echo > lib/b.c')).toEqual(['src/up/lib/b.c']);
  });

  test('do not bring back what is ignored or an output', async () => {
    const subject = isolated({ '.gitignore': 'build', 'build/db.json': '' });
    subject.shell('ln -s build/db.json db.json; ln -s build latest');
    for (const plan of [{}, { inputs: ['.'], outputs: ['build'] }])
      expect(await watching(subject, plan).after('echo >> build/db.json')).toEqual([]);
  });

  test('between many packages are not walked in every order', async () => {
    const subject = isolated();
    subject.shell('for a in {1..10}; do mkdir $a; for b in {1..10}; do ln -s ../$b $a/$b; done; done');
    expect(await watching(subject, { inputs: ['.'], timing: { pollMs: 60_000 } }).after('touch 1/new')).toContain(
      '1/new',
    );
  });
});

test('a directory that does not exist yet, or is replaced with those above it, is watched', async () => {
  const { after } = watching(isolated(), { inputs: ['mark', 'a/b/c/*.c'] });
  expect(await after('mkdir -p a/b/c; touch a/b/c/x.c')).toEqual(['a/b/c/x.c']);
  expect(await after('mv a old; mkdir -p a/b/c')).toEqual(['a/b/c/x.c']);
  expect(await after('touch old/b/c/z.c a/b/c/y.c')).toEqual(['a/b/c/y.c']);
});

describe.runIf(has('git'))('git', () => {
  test('a checkout that removes and recreates a directory leaves it watched', async () => {
    const subject = isolated({ '.gitignore': 'mark.*\n*.gen', 'src/lib/a': '' });
    const commit = 'git -c user.name=t -c user.email=t@example.com commit -qm .';
    subject.shell(`git init -b one; git add .; ${commit}; git checkout -b two; git mv src/lib/a src/lib/b`);
    subject.shell(`touch src/lib/c.gen; git add -f .; ${commit}; git checkout one`);
    const { after } = watching(subject);
    expect(await after('git status; git gc -q')).toEqual([]);
    expect(await after('git checkout -q two')).toEqual(['src/lib/a', 'src/lib/b', 'src/lib/c.gen']);
    expect(await after('echo > src/lib/b; echo > src/lib/c.gen; touch src/d.gen')).toEqual([
      'src/lib/b',
      'src/lib/c.gen',
    ]);
  });

  test('a directory that ignores itself, as caches do, causes no run', async () => {
    const subject = isolated();
    const { after, told } = watching(subject);
    subject.write({ '.cache/early': '' });
    await expect.poll(() => told).toHaveLength(1);
    expect(await after('echo "*" > .cache/.gitignore')).toEqual([]);
  });
});

describe('editors', () => {
  test.runIf(has('nvim')).each(['backupcopy=no', 'backupcopy=yes', 'backup undofile'])(
    'of all that Neovim writes with %s, only the file counts',
    async (options) => {
      const { after } = watching(isolated({ 'a.txt': 'one\n' }));
      // It leaves its swap file behind, as it would while it is open.
      const nvim = (command) =>
        `nvim --clean --headless --cmd 'set dir=. bdir=. udir=. bsk= ${options}' a.txt +'norm Ax' +${command} +'!kill -9 $PPID' || true`;
      expect(await after(`${nvim('preserve')}; rm .a.txt.swp`)).toEqual([]);
      expect(await after(`${nvim('write')}; test -e .a.txt.swp`)).toEqual(['a.txt']);
    },
  );

  test('scratch files count only where a pattern asks for them', async () => {
    const scratch = `touch .a.swp .a.swo .a.swx 4913 a~ '#a#' a___jb_tmp___ .DS_Store .a.kate-swp; ln -sf me@host '.#a'`;
    const alike = ['a.swift', 'movie.swf', '#notes', '49130', '.swcrc'].sort();
    const script = `${scratch}; touch ${alike.map((name) => `'${name}'`).join(' ')}`;
    expect(await watching(isolated()).after(script)).toEqual(alike);
    expect(await watching(isolated(), { inputs: ['.'] }).after(script)).toEqual(alike);
    expect(await watching(isolated(), { inputs: ['mark', '4913', '*.swp'] }).after(script)).toEqual(['.a.swp', '4913']);
  });
});

describe('what counts as a change', () => {
  test('touching and permissions do; reading, pipes and empty directories do not', async () => {
    const { after } = watching(isolated({ a: '', b: '', c: '' }));
    expect(await after('touch a; chmod +x b; cat c; mkfifo pipe; mkdir empty')).toEqual(['a', 'b']);
  });

  test('an edit that keeps the size and the time does', async () => {
    const subject = isolated({ a: '1\n' });
    subject.shell('touch -t 200001010000 a');
    const { after } = watching(subject);
    for (const digit of [2, 3]) expect(await after(`echo ${digit} > a; touch -t 200001010000 a`)).toEqual(['a']);
  });

  test.runIf(HOST === 'linux')('a name that is not UTF-8 does', async () => {
    const { after } = watching(isolated());
    expect(await after(`mkdir $'d\\xff'; touch $'d\\xff/f\\xfe'`)).toEqual(['d\udcff/f\udcfe']);
    expect(await after(`echo > $'d\\xff/f\\xfe'`)).toEqual(['d\udcff/f\udcfe']);
  });

  test("a run's idle chmod or hard link does not", async () => {
    const subject = isolated({ a: '', b: '' });
    const { watcher, after } = watching(subject);
    watcher.beginRun();
    expect(await after('chmod u+r a; ln b ../copy')).toEqual([]);
  });

  test.each([
    ['in place', 'cat ../text > a'],
    ['after emptying it', ': > a; sleep 0.05; cat ../text > a'],
    ['by a rename', 'cp ../text ../new; mv ../new a'],
    ['after removing it', 'rm a; cp ../text a'],
  ])('writing what a file held already, %s, does only between runs', async (_, rewrite) => {
    const subject = isolated({ '../text': 'text\n'.repeat(100_000) });
    const { watcher, after } = watching(subject);
    await after(`cp ../text a`);
    watcher.beginRun();
    expect(await after(`sleep 0.02; ${rewrite}`)).toEqual([]);
    expect(await after(`sleep 0.02; ${rewrite}`)).toEqual(['a']);
  });

  test('touching a file does during a run too, each time', async () => {
    const { watcher, after } = watching(isolated({ a: '' }));
    for (let round = 0; round < 3; round++) {
      watcher.beginRun();
      expect(await after('sleep 0.02; touch a')).toEqual(['a']);
    }
  });

  test('an input that is also an output does, between runs', async () => {
    const { watcher, after } = watching(isolated({ lock: '' }), { inputs: ['mark', 'lock'], outputs: ['lock'] });
    watcher.beginRun();
    expect(await after('echo >> lock')).toEqual([]);
    expect(await after('echo >> lock')).toEqual(['lock']);
  });
});

test('a file that never pauses gets its run, and does not cut the next one short', async () => {
  const subject = isolated();
  const timing = { calmMs: 60_000, longestWaitMs: 20, longestRunWaitMs: 60_000 };
  const { watcher, told } = watching(subject, { timing });
  let writes = 0;
  const timer = setInterval(() => fs.appendFileSync(subject.path('log'), String(writes++)), 2);
  onTestFinished(() => clearInterval(timer));
  await expect.poll(() => told.length).toBeGreaterThan(0);
  watcher.beginRun();
  told.length = writes = 0;
  await expect.poll(() => writes).toBeGreaterThan(50);
  expect(told).toEqual([]);
  await watcher.endRun();
  await expect.poll(() => told.length).toBeGreaterThan(0);
});

describe("the system's limits", () => {
  test.runIf(HOST === 'linux')("a change is found though the kernel's queue overflowed before it", async () => {
    const subject = isolated({ '.gitignore': '*.log', 'sub/a': '', '0.log': '', '1.log': '' });
    const { after } = watching(subject);
    const queueLength = Number(fs.readFileSync('/proc/sys/fs/inotify/max_queued_events', 'utf8'));
    for (let event = 0; event <= queueLength; event++) fs.utimesSync(subject.path(`${event % 2}.log`), event, event);
    expect(await after('echo > sub/a; mkdir new')).toEqual(['sub/a']);
    expect(await after('touch new/b')).toEqual(['new/b']);
  });

  test('when watches run out, they are all given back, and polling takes over', async () => {
    let open = 0;
    const watch = () => {
      if (open === 2) throw Object.assign(new Error(), { code: 'ENOSPC' });
      open++;
      return { close: () => open-- };
    };
    const { after, warnings } = watching(isolated({ 'a/b/c/d': '' }), { events: { isRecursive: false, watch } });
    expect(await after('echo > a/b/c/d')).toEqual(['a/b/c/d']);
    expect([open, warnings]).toEqual([0, ["the system's limit on watches is reached"]]);
  });

  test('where one watch covers a tree, a change whose event is lost in a flood is found', async () => {
    const subject = isolated({ 'a/early': '', 'a/b/lost': '', noise: '' });
    let onEvent;
    const watch = (_, listener) => ((onEvent = listener), { close: () => undefined });
    const { told } = watching(subject, { events: { isRecursive: true, watch } });
    // Once this is found, the look that follows the start of a watch is over.
    subject.write({ 'a/early': 'new' });
    await expect.poll(() => told.flat()).toContain(subject.path('a/early'));
    subject.write({ 'a/b/lost': 'new' });
    for (let batch = 0; batch < 10; batch++) {
      for (let event = 0; event < 300; event++) onEvent('noise', false);
      await new Promise(setImmediate);
    }
    await expect.poll(() => told.flat()).toContain(subject.path('a/b/lost'));
  });

  test('only directories that can hold an input are watched', () => {
    const subject = isolated({ 'src/a/x.c': '', 'src/a/deep/y': '', 'src/gen/z.c': '', 'doc/d': '', 'src/.git/e': '' });
    const watched = [];
    const watch = (directory) => void watched.push(relative(subject.dir, directory));
    watching(subject, { inputs: ['src/*/*.c'], outputs: ['src/gen'], events: { isRecursive: false, watch } });
    expect(watched.sort()).toEqual(['src', 'src/a']);
  });
});
