import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { startCacheServer } from '../support/cache-server.js';
import { failure, project, waitFor } from '../support/project.js';

const cached = (name, dependencies = '', more = '') =>
  `[metadata("jr:inputs", "${name}.in"), metadata("jr:outputs", "${name}.out")${more}]\n${name}: ${dependencies}\n  @cp ${name}.in ${name}.out; echo ${name} >> ../log\n`;
const RESTORES = ', metadata("jr:restore")';
const FILES = { 'lib.in': 'lib', 'app.in': 'app', 'doc.in': 'doc' };
const DB = '[metadata("jr:service", "line:ready")]\ndb:\n  @echo db >> ../log; echo ready; sleep 600\n';

const recipesIn = (text) => JSON.parse(text).recipes;
const byPath = (recipes) =>
  Object.fromEntries(recipes.map(({ path, outcome, reason }) => [path, `${outcome}: ${reason}`]));
const planOf = (subject, args) => byPath(recipesIn(subject.run(`--plan --report-json - ${args}`).stdout));
const stateOf = (subject) =>
  subject.shell('find .. -mindepth 2 -type f -printf "%p %s %T@\\n" | sort; cat ../log').stdout;

describe('--plan', () => {
  const ALL = `all: app doc\n${cached('app', 'lib')}${cached('lib')}${cached('doc', '', RESTORES)}`;

  test('shows what would happen and why, and changes nothing', () => {
    const subject = project(ALL, FILES);
    subject.run('all');
    subject.shell('echo new > lib.in; rm doc.out');
    const before = stateOf(subject);
    expect(subject.run('--plan all')).toEqual({
      status: 0,
      stderr: '',
      stdout: [
        'recipe  outcome  reason',
        'lib     run      input `lib.in` changed',
        'app     run      depends on `lib`, which has yet to run',
        'doc     restore  output `doc.out` is missing',
        'all     run      it has no commands',
        '4 recipes: 3 to run, 1 to restore\n',
      ].join('\n'),
    });
    expect(stateOf(subject)).toBe(before);
  });

  test.each([
    [
      'an input of its own',
      cached('app', 'lib') + cached('lib'),
      'echo > lib.in; echo > app.in',
      { app: 'run: input `app.in` changed' },
    ],
    [
      'a restore to come',
      cached('app', 'lib') + cached('lib', '', RESTORES),
      'rm lib.out',
      { lib: 'restore: output `lib.out` is missing', app: 'skip: up to date' },
    ],
    [
      'a restore of one of its inputs',
      cached('app', 'lib', ', metadata("jr:inputs", "lib.out")') + cached('lib', '', RESTORES),
      'rm lib.out',
      { app: 'run: depends on `lib`, which has yet to be restored' },
    ],
    [
      'an input that a service makes',
      cached('app', 'db') + DB.replace('@', '@touch app.in; '),
      'rm app.in',
      { app: 'run: depends on `db`, which has yet to run' },
    ],
    [
      'a dependency that always runs',
      `${cached('app', 'gen')}gen:\n  @true`,
      'true',
      { app: 'skip: up to date, unless `gen`, which has yet to run, changes its files' },
    ],
    [
      'an input that is still to be made',
      `${cached('app', 'gen')}gen:\n  @touch app.in`,
      'rm app.in',
      { app: 'run: depends on `gen`, which has yet to run' },
    ],
    [
      'a service that is not needed',
      cached('app', 'db') + DB,
      'true',
      { db: 'skip: no recipe that needs it has to run' },
    ],
    ['a service that is', cached('app', 'db') + DB, 'echo > app.in', { db: 'run: it is a service' }],
    [
      'a clean-up',
      '[metadata("jr:finally", "tidy")]\napp:\ntidy:\n  @echo tidy >> ../log',
      'true',
      { tidy: 'run: it has no `jr:inputs`' },
    ],
    [
      "just's [cache]",
      'set unstable\n[cache, script]\napp:\n  echo app >> ../log',
      'true',
      { app: 'skip: its `[cache]` has an entry' },
    ],
    [
      'a second turn',
      `app: lib && lib\n${cached('lib')}`,
      'echo > lib.in',
      { lib: 'skip: up to date, since the recipe also comes earlier in this plan' },
    ],
    [
      'a confirmation, without asking',
      '[confirm]\napp:\n  @echo app >> ../log',
      'true',
      { app: 'run: it has no `jr:inputs`' },
    ],
  ])('knows of %s', (_, justfile, change, expected) => {
    const subject = project(justfile, FILES);
    expect(subject.run('--yes app').status).toBe(0);
    subject.shell(`rm -f ../log; ${change}`);
    expect([planOf(subject, 'app'), subject.read('../log')]).toEqual([expect.objectContaining(expected), '']);
  });

  test.each([
    ['files in an awkward order', 'mkdir -p out/a/b out/a-b out/é; touch out/z out/a/b/c out/a/z out/a-b/x out/a.b'],
    ['a program and a link', 'mkdir -p out; echo x > out/run; chmod +x out/run; ln -s run out/link'],
    ['an archive that is streamed', 'mkdir -p out; head -c 9000000 /dev/zero > out/large; ln -s large out/link'],
    ['files that are not read', 'mkdir -p out/node_modules; echo x > out/node_modules/a; echo y > out/b'],
  ])('sees past a restore of %s, in a new checkout', (_, command) => {
    const lib = `[metadata("jr:inputs", "lib.in"), metadata("jr:outputs", "out")${RESTORES}]\nlib:\n  @${command}\n`;
    const [first, second] = [1, 2].map(() =>
      project(cached('doc', 'app', RESTORES) + cached('app', 'lib', RESTORES) + lib, FILES),
    );
    second.env.JR_CACHE_DIR = first.env.JR_CACHE_DIR = first.path('../store');
    first.run('doc');
    const restore = 'restore: there is no record of an earlier run';
    expect(planOf(second, 'doc')).toEqual({ lib: restore, app: restore, doc: restore });
    expect(byPath(recipesIn(second.run('--report-json - doc').stdout))).toEqual({
      lib: restore,
      app: restore,
      doc: restore,
    });
  });

  test('looks in the remote cache, and keeps nothing from it', async () => {
    const server = await startCacheServer();
    onTestFinished(() => server.stop());
    const options = { env: { ...server.env, JR_CACHE_TEAM: 'team' } };
    const [first, second] = [1, 2].map(() => project(cached('lib', '', RESTORES), FILES));
    await first.start('lib', options).exited;
    const { stdout } = await second.start('--plan lib', options).exited;
    expect(stdout).toMatch(/^lib +restore +.*from the remote cache$/m);
    expect([planOf(second, 'lib').lib, second.exists('lib.out')]).toEqual([expect.stringMatching(/^run/), false]);
  });

  test('fails where the run would', () => {
    const { status, stdout, stderr } = project(cached('app', 'lib') + cached('lib')).run('--plan app');
    expect([status, stderr]).toEqual([1, expect.stringContaining('no file matches the input `lib.in`')]);
    expect(stdout).toMatch(/^lib +fail .*\napp +not-run +it needs `lib`, which failed$/m);
  });

  test('agrees with the run that follows, wherever it is sure', () => {
    const justfile = `all: app doc\n${cached('app', 'lib', RESTORES)}${cached('lib', '', RESTORES)}${cached('doc', 'lib')}`;
    const subject = project(justfile, FILES);
    const change = fc
      .tuple(
        fc.constantFrom('echo 1 > N.in', 'echo 2 > N.in', 'rm -f N.out', 'echo x > N.out'),
        fc.constantFrom('lib', 'app', 'app', 'doc'),
      )
      .map(([command, name]) => command.replace('N', name));
    const seen = new Set();
    for (const changes of fc.sample(fc.array(change, { maxLength: 2 }), { seed: 3, numRuns: 25 })) {
      subject.shell(changes.join('; '));
      const plan = recipesIn(subject.run('--plan --report-json - all').stdout).filter(
        ({ reason }) => !reason.includes('yet to'),
      );
      expect(byPath(recipesIn(subject.run('--report-json - all').stdout))).toMatchObject(byPath(plan));
      for (const { outcome } of plan) seen.add(outcome);
    }
    expect([...seen].sort()).toEqual(['restore', 'run', 'skip']);
  });

  test.each(['--dry-run', '--watch', '--audit'])('cannot go with %s', (flag) => {
    expect(project('a:').run(`--plan ${flag}`)).toEqual(failure(flag, 2));
  });
});

describe('--report', () => {
  test('ends with a row for each recipe, the longest chain and totals', () => {
    const subject = project(
      `[parallel]\nall: slow lib\nslow: first\n  @sleep 0.5\nfirst:\n  @true\n${cached('lib')}`,
      FILES,
    );
    subject.run('lib');
    const { status, stdout, stderr } = subject.run('--report');
    expect([status, stdout]).toEqual([0, '']);
    expect(stderr).toMatch(/\n\nrecipe +outcome +time +when +reason\n/);
    expect(stderr).toMatch(/^lib +skip +[\d.]+s +[·█]{16} +up to date$/m);
    expect(stderr).toMatch(/^slow +run +[\d.]+s +·*█+·* +it has no `jr:inputs`$/m);
    expect(stderr).toMatch(/\nlongest chain: first → slow \([\d.]+s\)\n4 recipes in [\d.]+s: 3 ran, 1 skipped\n$/);
  });

  test('comes after the error, and has the recipes that were never reached', () => {
    const subject = project(
      "v := 'x'\nall: bad (later 'a') (other v) && last\nbad:\n  @exit 4\nlater x: deep\ndeep:\nother x:\nlast:",
    );
    const { status, stderr } = subject.run('--report --report-json out/run.json');
    expect([status, stderr]).toEqual([
      4,
      expect.stringMatching(/^error: recipe `bad` failed.*\n\nrecipe [^]*1 failed, 5 not run\n$/),
    ]);
    const notRun = {
      outcome: 'not-run',
      reason: 'the run ended before the recipe could start',
      seconds: 0,
      arguments: [],
      dependencies: [],
    };
    expect(recipesIn(subject.read('out/run.json'))).toEqual([
      {
        ...notRun,
        path: 'bad',
        outcome: 'fail',
        reason: 'failed on line 4 with exit code 4',
        exitCode: 4,
        file: 'justfile',
        line: 4,
        seconds: expect.any(Number),
      },
      { ...notRun, path: 'deep' },
      { ...notRun, path: 'later', arguments: ['a'], dependencies: ['deep'] },
      { ...notRun, path: 'other', arguments: ['x'] },
      { ...notRun, path: 'all', reason: 'it needs `bad`, which failed', dependencies: ['bad', 'later', 'other'] },
      { ...notRun, path: 'last' },
    ]);
  });

  test.each([
    [
      'a command',
      `all: db slow\nslow:\n  @touch started; ${waitFor('go')}\n${DB}`,
      { db: /^run: it is a service, ready after/, slow: /^fail/, all: /^not-run/ },
    ],
    ['a backtick', `v := \`touch started; ${waitFor('go')}\`\nall:`, { all: /^not-run/ }],
  ])('comes after Ctrl-C in %s', async (_, justfile, expected) => {
    const subject = project(justfile);
    const run = subject.start('--report --report-json run.json');
    await expect.poll(() => subject.exists('started')).toBe(true);
    run.signalGroup('SIGINT');
    expect(await run.exited).toMatchObject({ status: 130, stderr: expect.stringMatching(/\d recipes? in .*\n$/) });
    const matchers = Object.entries(expected).map(([path, pattern]) => [path, expect.stringMatching(pattern)]);
    expect(byPath(recipesIn(subject.read('run.json')))).toEqual(Object.fromEntries(matchers));
  });

  test.each([
    [
      'one recipe with three arguments',
      "all: (t 'a') (t 'b') (t 'c')\nt x: bad\nbad:\n  @exit 3",
      ['bad'],
      ['t a', 't b', 't c', 'all'],
    ],
    [
      'one that fails for one argument',
      "all: (t '0') (t '3')\nt x: (s x)\ns x:\n  @exit {{x}}",
      ['s 3'],
      ['t 3', 'all'],
    ],
    ['what follows `&&`', 'all: && last\n  @exit 3\nlast: deep\ndeep:', ['all'], ['deep', 'last']],
  ])('counts as `--keep-going` does, for %s', (_, justfile, failed, skipped) => {
    const { stderr } = project(justfile).run('--keep-going --report');
    const lines = [
      `1 recipe failed, ${skipped.length} skipped`,
      ...failed.map((label) => `  failed:  ${label} (exit code 3)`),
      ...skipped.map((label) => `  skipped: ${label}`),
    ];
    expect(stderr).toContain(`${lines.join('\n')}\n`);
    expect(stderr).toMatch(new RegExp(`1 failed, ${skipped.length} not run\n$`));
  });

  test('has one row for a service that two recipes share', () => {
    const { stdout } = project(`all: a b\na: db\n  @true\nb: db\n  @true\n${DB}`).run('-q --report-json -');
    expect(recipesIn(stdout).map(({ path }) => path)).toEqual(['db', 'a', 'b', 'all']);
  });

  test('takes a chain of any length', () => {
    const justfile = Array.from({ length: 10_000 }, (_, index) => `r${index}: r${index + 1}\n`).join('');
    expect(project(`${justfile}r10000:`).run('--report').stderr).toMatch(/\n10001 recipes in .*: 10001 ran\n$/);
  });

  test.each(['a|b', '<img src=x>', '[x](http://a.b)', '`x` *y* _z_', 'one\n# two', '&lt; $x$ \\'])(
    'adds to the step summary, with %j as text',
    (text) => {
      const subject = project('a x:', { summary: 'earlier\n' });
      subject.run(['--report', 'a', text, 'a', 'plain'], {
        env: { GITHUB_ACTIONS: 'true', GITHUB_STEP_SUMMARY: 'summary' },
      });
      const [first, , , , row] = subject.read('summary').split('\n');
      const cell = /^\| <code>(.*?)<\/code> \| run \|/.exec(row)[1];
      expect([first, cell]).toEqual(['earlier', expect.not.stringMatching(/[|<>[\]`*_$\\]|:\/|&(?!#\d+;)/)]);
      expect(cell.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code))).toBe(`a ${text.replace('\n', '\\n')}`);
    },
  );

  test.each([
    ['true', 1],
    ['exit 5', 5],
  ])('a file that cannot be written is an error after `%s`', (command, status) => {
    expect(project(`a:\n  @${command}`).run('--report-json justfile/x')).toEqual(
      failure('cannot write the report', status),
    );
  });
});
