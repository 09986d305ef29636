// `jr:cache`, and the rules that hold for every cached recipe.
import * as fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { treeOf } from '../cache/store/support.js';
import { failure, has, ok, project, waitFor } from '../support/project.js';

const COPY = 'mkdir -p dist; cp src/* dist';
const PRESET = '"jr:cache", "dist"';
const FINER = '"jr:inputs", "src", "jr:outputs", "dist", "jr:restore", "jr:clean"';
const SKIPPED = 'skipping `build`: up to date\n';
const RESTORED = 'restored `build` from the cache\n';

function cached(keys = PRESET, body = COPY, files = {}) {
  const ignored = 'dist\n.next\n*.log\n.env*\n__pycache__\ngenerated\n';
  return project(`[metadata(${keys})]\nbuild:\n  @${body}\n`, { 'src/a': 'a', '.gitignore': ignored, ...files });
}

function built(...args) {
  const subject = cached(...args);
  expect(subject.run()).toMatchObject({ status: 0 });
  return subject;
}

function planOf(subject, options) {
  const { outcome, reason } = JSON.parse(subject.run('--plan --report-json -', options).stdout).recipes.at(-1);
  return `${outcome}: ${reason}`;
}

/** The files that the line in `stderr` says were moved. */
function movedBy(subject, { stderr }) {
  const tree = treeOf(subject.path(/^moved .* to `(.*)`, which is kept for 14 days$/m.exec(stderr)[1]));
  return Object.fromEntries(Object.entries(tree).filter(([, text]) => text !== '/'));
}

describe('`jr:cache`', () => {
  test('skips, restores, cleans and keeps the log', () => {
    const subject = built(PRESET, `${COPY}; ls dist`);
    const script = 'jr; mv src/a src/b; jr; mv src/b src/a; jr; ls dist';
    expect(subject.shell(script)).toEqual(ok('a\nb\na\na\n', SKIPPED + RESTORED));
  });

  test.each([
    [{ README: '' }, {}, 'input `README` is new'],
    [{ '.env.local': '' }, {}, 'input `.env.local` is new'],
    [{ 'generated/named': 'b' }, {}, 'input `generated/named` changed'],
    [{}, { NODE_ENV: 'test' }, 'the variable `NODE_ENV` changed'],
    [{}, { VITE_API: '' }, 'the variable `VITE_API` changed'],
    [{}, { NEXT_PUBLIC_API: '' }, 'the variable `NEXT_PUBLIC_API` changed'],
    [{}, { CC: '' }, 'the variable `CC` changed'],
    [{ 'dist/stray': '' }, {}, 'output `dist/stray` is new'],
    [{ 'x.log': '', 'docs/a': '', 'generated/other': '', '.env/pyvenv.cfg': '' }, { HOME2: '' }, 'up to date'],
  ])('after %j, with %j: %s', (files, env, reason) => {
    const keys = `${PRESET}, "jr:inputs", "!docs", "generated/named", "jr:env", "CC"`;
    expect(planOf(built(keys, COPY, { 'generated/named': '' }).write(files), { env })).toContain(`: ${reason}`);
  });

  test('takes outputs that are absent, and leaves alone what is excluded', () => {
    const body = 'mkdir -p .next/cache; cp src/a .next; cat src/a >> .next/cache/notes';
    const subject = built('"jr:cache", "dist", "build", ".next", "!.next/cache"', body);
    const script = 'jr; printf b > src/a; jr; printf a > src/a; jr; cat .next/a .next/cache/notes';
    expect(subject.shell(script)).toEqual(ok('aab', SKIPPED + RESTORED));
  });

  test('needs no outputs', () => {
    const script = 'touch new; jr; rm new; jr';
    expect(built('"jr:cache"', 'echo passed').shell(script)).toEqual(ok('passed\npassed\n', RESTORED));
  });

  test('lets `jr:outputs` add a file that git does not ignore', () => {
    const subject = built(`${PRESET}, "jr:outputs", "VERSION"`, `${COPY}; cp src/a VERSION`);
    expect(subject.shell('jr; rm -r dist VERSION; jr; cat VERSION')).toEqual(ok('a', SKIPPED + RESTORED));
  });

  describe.runIf(has('git')).each(['', '--no-cache', '--plan'])('refuses, under `jr %s`', (flag) => {
    test.each([
      ['out', 'out/mine', '', 'add the line `out` to `.gitignore`'],
      ['./deep/out/', 'deep/out/mine', '', 'add the line `deep/out` to'],
      ['*.o', 'mine.o', '', 'add the line `*.o` to'],
      ['src', 'src/a', '', 'add the line `src` to'],
      ['dist', 'dist/mine', 'git add -f dist;', '`git rm -r --cached`'],
    ])('the output `%s`, which git does not ignore', (output, file, before, help) => {
      const subject = cached(`"jr:cache", "${output}"`, 'echo ran', { [file]: 'mine' });
      const result = subject.shell(`git init -q; ${before} jr ${flag} > /dev/null`);
      expect([result, subject.read(file)]).toEqual([failure(help), 'mine']);
    });
  });

  test('warns as soon as a run has made such an output', () => {
    const subject = cached('"jr:cache", "out"', 'mkdir -p out; cp src/a out');
    expect(subject.run()).toEqual(ok('', expect.stringMatching(/^warning: .*add the line `out` to `.gitignore`\n$/)));
    expect(subject.run()).toEqual(failure('git does not ignore `out/a`'));
  });

  test.each([
    ['a run', 'b', ''],
    ['a restore', 'a', RESTORED],
  ])('moves what others left in the outputs aside before %s', (_, text, said) => {
    const subject = built();
    const left = { 'dist/a': 'edited', 'dist/old/gone.js': 'old' };
    const result = subject.shell('rm -r .justcache') && subject.write({ ...left, 'src/a': text }).run();
    expect([result.stderr.replace(/^moved.*\n/, ''), movedBy(subject, result)]).toEqual([said, left]);
    expect(treeOf(subject.path('dist'))).toEqual({ a: text });
    expect(subject.shell('rm -r dist; jr')).toEqual(ok('', RESTORED));
  });

  test('builds through a link that the user has put in place of an output', () => {
    const subject = cached(PRESET, COPY, { '../site/mine': 'mine' });
    expect(subject.shell('ln -s ../site dist; jr 2> /dev/null; ls ../site').stdout).toBe('a\nmine\n');
  });

  test("does not take away a dependency's files in the same directory", () => {
    const subject = cached(PRESET, 'cat dist/a > dist/b');
    subject.write({
      justfile: `${subject.read('justfile').replace('build:', 'build: lib')}[metadata(${PRESET})]\nlib:\n  @${COPY}`,
    });
    expect(subject.shell('jr 2> /dev/null; jr 2> /dev/null; cat dist/*').stdout).toBe('aa');
  });

  describe.runIf(has('git')).each([
    ['pnpm', { 'pnpm-workspace.yaml': 'packages: ["packages/*"]' }],
    ['npm', { 'package.json': '{ "workspaces": ["packages/*"] }' }],
  ])('in a package of a workspace of %s', (_, top) => {
    const cwd = 'packages/app';
    function workspace() {
      const subject = project(undefined, {
        ...top,
        '.gitignore': 'dist\n*.log\n.env\n',
        'tsconfig.base.json': '',
        [`${cwd}/justfile`]: `[metadata(${PRESET}, "jr:inputs", "!../../LICENSE")]\nbuild:\n  @mkdir dist; echo ran`,
        [`${cwd}/package.json`]: '{}',
      });
      subject.shell(
        `git init -q; git add .; git -c user.name=a -c user.email=a@example.com commit -qm a; cd ${cwd}; jr`,
      );
      return subject;
    }

    test.each(['tsconfig.base.json', 'yarn.lock', '.env'])('counts the top file `%s`', (name) => {
      expect(planOf(workspace().write({ [name]: 'new' }), { cwd })).toContain(
        `run: \`${name}\`, at the top of the workspace, changed`,
      );
    });

    test('counts no other file', () => {
      const files = { 'README.md': '', LICENSE: '', 'a.log': '', 'docs/a': '', 'packages/other/a': '' };
      const subject = workspace().write(files);
      expect([planOf(subject, { cwd }), subject.run('--since HEAD', { cwd }).stdout]).toEqual(['skip: up to date', '']);
    });

    test('counts them under `--since` and `--watch` too', async () => {
      const subject = workspace().write({ 'tsconfig.base.json': 'new' });
      expect(subject.run('--since HEAD', { cwd }).stdout).toBe('ran\n');
      const run = subject.start('--watch', { cwd });
      await expect.poll(run.stderr).toContain('waiting for changes');
      subject.write({ 'new.json': '' });
      await expect.poll(run.stderr).toContain('../../new.json changed');
    });
  });
});

describe('no file is lost', () => {
  test.each([
    ['a restore', FINER.replace(', "jr:clean"', ''), 'a'],
    ['cleaning', FINER, 'c'],
  ])('if it was saved during a run, and %s takes it away', (_, keys, text) => {
    const meddle = 'if [ $(cat src/a) = b ]; then printf new > dist/new; printf edit > dist/guide; fi';
    const subject = built(keys, `${COPY}; ${meddle}`, { '.gitignore': '', 'dist/guide': 'guide' });
    subject.write({ 'src/a': 'b' }).run();
    const result = subject.write({ 'src/a': text, ...(text === 'a' && { 'dist/guide': 'guide' }) }).run();
    expect(movedBy(subject, result)).toMatchObject({
      'dist/new': 'new',
      ...(text === 'c' && { 'dist/guide': 'edit' }),
    });
  });

  test('but a file that git ignores is deleted, and so is one that the run has made again', () => {
    expect(built(FINER).shell('mv src/a src/b; jr; ls dist .justcache/moved 2> /dev/null').stdout).toBe('dist:\nb\n');
    expect(built(FINER, COPY, { '.gitignore': '' }).shell('touch src/b; jr; test ! -e .justcache/moved')).toEqual(
      ok(''),
    );
  });

  test('nor by `--clean`, until it has been kept for 14 days', () => {
    const subject = built(PRESET, COPY, { 'dist/mine': 'mine' });
    const after = (days) =>
      `touch -d '${days} days ago' .justcache/moved/*; echo ${days} > src/a; jr; cat .justcache/moved/*/dist/mine`;
    expect(subject.shell(`jr --clean; ${after(13)}`).stdout).toBe('mine');
    expect(subject.shell(after(15)).stdout).toBe('');
  });

  test.each(['--clean', '--no-cache'])('nor by `jr %s` behind a link in place of `.justcache/moved`', (flag) => {
    const subject = built().write({ '../kept/mine': 'mine' });
    const script = `touch -d '15 days ago' ../kept/mine; ln -s ../../kept .justcache/moved; jr ${flag}`;
    expect([subject.shell(script).status, subject.read('../kept/mine')]).toEqual([0, 'mine']);
  });

  test('if the outputs lie outside the directory', () => {
    const subject = built(FINER.replace('"dist"', '"../site"'), 'mkdir -p ../site; cp src/* ../site');
    expect(movedBy(subject, subject.shell('mv src/a src/b; jr'))).toEqual({ '_up/site/a': 'a' });
  });

  test.runIf(process.platform === 'linux' && fs.existsSync('/dev/shm'))(
    'if `.justcache` is on another file system',
    ({ onTestFinished }) => {
      const other = fs.mkdtempSync('/dev/shm/jr-test-');
      onTestFinished(() => fs.rmSync(other, { recursive: true }));
      const subject = cached(PRESET, `${COPY}; test ! -e fail`, { 'dist/mine': 'mine' });
      fs.symlinkSync(other, subject.path('.justcache'));
      expect(movedBy(subject, subject.run())).toEqual({ 'dist/mine': 'mine' });
      const { stdout } = subject.shell(
        'mv src/a src/b; touch fail; jr; ls dist; rm -r fail dist; mv src/b src/a; jr 2>&1; ls -A dist',
      );
      expect(stdout).toBe(`a\nb\n${RESTORED}a\n`);
    },
  );
});

describe.each([PRESET, FINER])('with %s', (keys) => {
  const BEFORE = { a: 'a', b: 'b', empty: '/' };
  const faulty = (fault) =>
    built(
      keys,
      `if [ -e ../fault ]; then mkdir -p dist; printf new > dist/b; ${fault}; fi; ${COPY}; mkdir dist/empty`,
      { 'src/b': 'b' },
    ).write({ '../fault': '', 'src/c': '' });

  test('a failed run puts back what cleaning took, unless it wrote the file anew', () => {
    const subject = faulty('exit 3');
    expect([subject.run().status, treeOf(subject.path('dist'))]).toEqual([3, { ...BEFORE, b: 'new' }]);
    expect(planOf(subject)).toMatch(/^run: its last run failed or was stopped/);
    expect(subject.shell('rm ../fault src/a; jr; ls dist')).toEqual(ok('b\nc\nempty\n'));
  });

  test.each(['SIGINT', 'SIGTERM', 'SIGHUP'])('so does a run that %s stops', async (signal) => {
    const subject = faulty('touch ../started; exec sleep 600');
    const run = subject.start();
    await expect.poll(() => subject.exists('../started')).toBe(true);
    run.signalGroup(signal);
    await run.exited;
    expect(treeOf(subject.path('dist'))).toEqual({ ...BEFORE, b: 'new' });
  });

  test.each(['dist', ''])('so does the run after one that was killed, with the ignore file %j', (ignored) => {
    const body = `if [ -e ../kill ]; then kill -9 $PPID; elif [ ! -e stamp ]; then ${COPY}; touch stamp; fi`;
    const subject = built(keys, body, { '.gitignore': `stamp\n${keys === PRESET ? 'dist' : ignored}` });
    expect(subject.write({ '../kill': '' }).run('--no-cache').status).toBe('SIGKILL');
    expect(subject.shell('rm ../kill; jr --no-cache; cat dist/a; ls .justcache/moved').stdout).toBe('a');
  });

  test.runIf(process.platform === 'linux' && has('strace')).each([
    ['write', 'rm -r dist'],
    ['rename', 'rm dist/*'],
  ])('a restore that is killed at any %s leaves only whole files', (call, remove) => {
    const whole = { a: 'a'.repeat(5000), b: 'b'.repeat(5000) };
    const subject = built(keys, COPY, { 'src/a': whole.a, 'src/b': whole.b });
    const kill = (at) => `strace -o /dev/null -e trace=/^${call} -e inject=/^${call}:signal=KILL:when=${at} jr`;
    let kills = 0;
    for (; subject.shell(`${remove}; ${kill(kills + 1)}`).status !== 0; kills++) {
      expect(whole).toMatchObject(subject.exists('dist') ? treeOf(subject.path('dist')) : {});
      expect([subject.run().status, treeOf(subject.path('dist'))]).toEqual([0, whole]);
    }
    expect(kills).toBeGreaterThan(1);
  });

  test("folder notes and editors' scratch files change nothing", () => {
    const names = [
      'src/.DS_Store',
      'src/Thumbs.db',
      'src/.a.swp',
      'src/a~',
      'src/.#a',
      'dist/.DS_Store',
      'dist/Thumbs.db',
    ];
    const subject = built(keys, 'mkdir -p dist; cp src/a dist').write(
      Object.fromEntries(names.map((name) => [name, 'note'])),
    );
    const script =
      'jr; printf b > src/a; jr; printf a > src/a; jr; cat dist/.DS_Store; rm -r dist; printf b > src/a; jr; ls -A dist';
    expect(subject.shell(script)).toEqual(ok('notea\n', SKIPPED + RESTORED + RESTORED));
  });

  test.each(['src/.icon.svg', 'src/4913', 'src/flycheck_test.rs', 'src/old~/a'])('the source `%s` counts', (name) => {
    expect(planOf(built(keys).write({ [name]: '' }))).toContain(`input \`${name}\` is new`);
  });

  test('a scratch file counts if a pattern asks for it', () => {
    const subject = built(
      `${keys}, "jr:optional-inputs", "src/*.swp", "jr:outputs", "dist/.DS_Store"`,
      `${COPY}; touch dist/.DS_Store`,
    );
    expect(subject.shell('rm -r dist; jr; ls -A dist')).toEqual(ok('.DS_Store\na\n', RESTORED));
    expect(planOf(subject.write({ 'src/a.swp': '' }))).toContain('input `src/a.swp` is new');
  });

  test('a plain recipe that writes into the outputs meanwhile keeps the run from being stored', () => {
    const subject = cached(keys, `touch ../started; ${waitFor('dist/logo')}; ${COPY}`);
    subject.write({
      justfile: `${subject.read('justfile')}assets:\n  @${waitFor('../started')}; mkdir -p dist; touch dist/logo`,
    });
    expect(subject.run('--parallel build assets').stderr).toMatch(
      /^not storing `build`: `assets` ran at the same time/,
    );
  });

  test('but not one that only reads them', () => {
    const subject = cached(keys, `${COPY}; ${waitFor('../read')}`);
    subject.write({
      justfile: `${subject.read('justfile')}look:\n  @${waitFor('dist/a')}; ls dist > /dev/null; touch ../read`,
    });
    expect(subject.run('--parallel build look')).toEqual(ok(''));
  });
});

test.runIf(has('git'))('`.justcache` ignores itself, and goes with `--clean`', () => {
  const subject = built();
  expect(subject.shell('git init -q; git status --short').stdout).not.toContain('justcache');
  expect([subject.run('--clean').status, subject.exists('.justcache')]).toEqual([0, false]);
});

describe('under `--watch`, a new file', () => {
  async function watching() {
    const wait = 'node -e "setTimeout(() => {}, 600)"';
    const subject = cached(
      PRESET,
      `echo start; touch config.$$.mjs; ${wait}; ${waitFor('../go')}; rm config.$$.mjs; ${COPY}`,
    );
    const run = subject.start('--watch');
    await expect.poll(run.stdout).toBe('start\n');
    return { subject, run };
  }

  test('does not restart the build that removes it again', async () => {
    const { subject, run } = await watching();
    subject.write({ '../go': '' });
    await expect.poll(run.stderr).toContain('waiting for changes');
    expect(run.stdout()).toBe('start\n');
  });

  test('is built if it stays', async () => {
    const { subject } = await watching();
    subject.write({ 'src/b': 'b', '../go': '' });
    subject.write({ 'src/c': 'c' });
    await expect.poll(() => subject.read('dist/c')).toBe('c');
  });

  test('restarts a build that does not end', async () => {
    const { run } = await watching();
    await expect.poll(run.stdout).toBe('start\nstart\n');
  });
});

describe('a reason', () => {
  test('says why a recipe was not restored, in the plan and in the report', () => {
    const subject = built(FINER).write({ 'dist/a': 'edited' });
    const reason =
      'output `dist/a` changed; not restored because `dist/a` is not as this recipe wrote it; ' +
      'with `jr:cache`, jr would move the file aside and restore the outputs';
    expect([planOf(subject), subject.run('--report').stderr]).toEqual([
      `run: ${reason}`,
      expect.stringContaining(reason),
    ]);
  });

  test.each([
    ['makes it', 'mkdir -p src/__pycache__; echo $$ > src/__pycache__/a.pyc', {}],
    ['finds it', 'true', { 'src/__pycache__/a.pyc': '' }],
  ])('names an ignored file, if the run %s', (_, body, files) => {
    const subject = built('"jr:inputs", "src"', body).write(files);
    expect(planOf(subject)).toMatch(/`src\/__pycache__\/a.pyc` is new.*`jr:cache` or `jr:gitignore`/);
  });

  test.each([
    [
      '"jr:cache"',
      'echo $$ > made',
      [],
      'input `made` is new since the recipe started; if the recipe itself writes the file, add it to `.gitignore`',
    ],
    ['"jr:inputs", "src"', 'touch src/a', [], 'its last run was not recorded: input `src/a` was written to'],
    ['"jr:inputs", "src", "jr:outputs", "out"', 'true', [], 'its last run did not create its output `out`'],
    ['"jr:inputs", "src"', 'true', '--no-cache', 'there is no record of an earlier run'],
  ])('says why a run that passed was not recorded: %s, %s', (keys, body, args, reason) => {
    const subject = cached(keys, body);
    expect([subject.run(args).status, planOf(subject)]).toEqual([0, expect.stringContaining(reason)]);
  });

  test('does not advise a key that is set', () => {
    const subject = built(FINER, 'mkdir -p dist; cp -n src/* dist').write({ 'dist/a': 'edited', 'src/b': '' });
    expect(subject.run().stderr).toMatch(/^not storing `build`: .*; delete the recipe's outputs once\n$/);
  });
});
