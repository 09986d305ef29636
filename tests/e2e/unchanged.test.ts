import { readdirSync, statSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { failure, ok, project } from '../support/project.js';

const HEAD =
  'v := "1"\nexport TOKEN := "hunter2"\n[metadata("jr:inputs", "src/**/*.ts", "assets", "!src/*.test.ts"), metadata("jr:outputs", "out/*.js")]\n';
const BODY = 'mkdir -p out; touch out/a.js; echo ran {{v}}';
const FILES = {
  'src/a.ts': 'a',
  'src/deep/b.ts': 'b',
  'src/a.test.ts': 't',
  'src/notes.md': 'n',
  'assets/.hidden/logo': 'l',
};
const SKIPPED = ok('', 'skipping `build`: up to date\n');

function built(body = `@${BODY}`) {
  const subject = project(`${HEAD}build mode="debug":\n  ${body}\n`, FILES);
  expect(subject.run()).toEqual(ok('ran 1\n'));
  return subject;
}

const recordOf = (subject) => `.justcache/${readdirSync(subject.path('.justcache'))[0]}`;

describe('jr:inputs', () => {
  test.each([
    ['linewise', `@${BODY}`],
    ['shebang', `#!/bin/sh\n  ${BODY}`],
  ])('skips an unchanged %s recipe, from any directory', (_, body) => {
    expect(built(body).run([], { cwd: 'src' })).toEqual(SKIPPED);
  });

  test.each([
    ['echo x > src/deep/b.ts; jr -v', 'input `src/deep/b.ts` changed'],
    ['cp -p src/a.ts old; printf z > src/a.ts; touch -r old src/a.ts; jr -v', 'input `src/a.ts` changed'],
    ['touch src/c.ts; jr -v', 'input `src/c.ts` is new'],
    ['rm src/a.ts; jr -v', 'input `src/a.ts` is gone'],
    ['echo x > assets/.hidden/logo; jr -v', 'input `assets/.hidden/logo` changed'],
    ['rm out/a.js; jr -v', 'output `out/*.js` is missing'],
    ['jr -v build release', 'its arguments changed'],
    ['jr -v TOKEN=other', 'its exported variables changed'],
    ['jr -v v=2', 'its body changed'],
    ['jr -v --no-cache', '`--no-cache` is given'],
    ['jr --clean build; jr -v', 'there is no record'],
  ])('runs after: %s', (script, reason) => {
    const { stdout, stderr } = built().shell(script);
    expect([stdout, stderr]).toEqual([
      expect.stringMatching(/^ran/),
      expect.stringContaining(`\`build\` runs because ${reason}`),
    ]);
  });

  test.each([
    'touch src/a.ts',
    'echo x > src/notes.md',
    'echo x > src/a.test.ts',
    'export UNRELATED=1',
    'jr -n v=2 2>/dev/null',
  ])('still skips after: %s', (script) => {
    expect(built().shell(`${script}; jr`)).toEqual(SKIPPED);
  });

  test('does not skip when other arguments have overwritten the outputs', () => {
    expect(built().shell('jr build release; jr build debug').stdout).toBe('ran 1\nran 1\n');
  });

  test('remembers each argument list of one run, and still runs what depends on it', () => {
    const subject = project('all: (b "1") (b "2")\n  @echo all\n[metadata("jr:inputs", "in")]\nb n:\n  @echo {{n}}', {
      in: '',
    });
    expect([subject.run().stdout, subject.run().stdout]).toEqual(['1\n2\nall\n', 'all\n']);
  });

  test('forgets a success once a later run has failed', () => {
    const subject = project('[metadata("jr:inputs", "in")]\na:\n  @echo ran; grep -q good in', { in: 'good' });
    expect(subject.shell('jr; echo bad > in; jr; jr; printf good > in; jr').stdout).toBe('ran\nran\nran\nran\n');
  });

  test.each([
    ['SIGKILL', '@'],
    ['SIGINT', '@'],
    ['SIGINT', '-@'],
  ])('does not record a run cut short by %s on a %s line', async (signal, sigils) => {
    const subject = project(
      `[metadata("jr:inputs", "in")]\na:\n  ${sigils}test -e go || { echo $$ > pid; exec sleep 600; }; echo ran`,
      { in: '' },
    );
    const run = subject.start();
    await subject.pid('pid');
    run.signalGroup(signal);
    await run.exited;
    expect(subject.write({ go: '' }).run()).toEqual(ok('ran\n'));
  });

  test('runs again if an input changed while the recipe was running', () => {
    expect(
      project('[metadata("jr:inputs", "in")]\na:\n  @cat in; echo 2 > in', { in: '1\n' }).shell('jr; jr; jr').stdout,
    ).toBe('1\n2\n');
  });

  test('leaves outputs and its own records out of a directory of inputs', () => {
    const subject = project(
      '[metadata("jr:inputs", ".", "jr:outputs", "out")]\nbuild:\n  @mkdir -p out; echo $$ > out/x',
      { '.git/index': '' },
    );
    expect(subject.shell('jr; echo 1 > .git/index; jr')).toEqual(SKIPPED);
  });

  test('takes names that look like globs literally, in a directory that looks like one', () => {
    const subject = project(undefined, {
      'app [old] (2)/justfile': '[metadata("jr:inputs", "[id].tsx", "*.css")]\nbuild:\n  @echo ran',
      'app [old] (2)/[id].tsx': '',
      'app [old] (2)/a.css': '',
    });
    expect(subject.shell('cd app*; jr; jr; echo x > "[id].tsx"; jr').stdout).toBe('ran\nran\n');
  });

  test('refuses inputs that match nothing', () => {
    expect(project('[metadata("jr:inputs", "justfile", "scr/*.ts")]\na:\n  @echo ran').run()).toEqual(
      failure('no file matches the input `scr/*.ts` of recipe `a`'),
    );
  });

  test('keeps a private, versioned record without any value', () => {
    const subject = built();
    expect(JSON.parse(subject.read(recordOf(subject))).version).toBe(2);
    expect(subject.read(recordOf(subject))).not.toMatch(/hunter2|debug|echo/);
    expect(statSync(subject.path(recordOf(subject))).mode & 0o777).toBe(0o600);
  });

  test.each([
    () => '',
    (text) => text.slice(0, 90),
    () => 'null',
    (text) => text.replace('"version":2', '"version":3'),
    (text) => text.replace('"names":[', '"names":[7,'),
    (text) => text.replace('"runs":[', '"runs":[null,'),
  ])('takes a damaged record for a miss: %s', (damage) => {
    const subject = built();
    expect(subject.write({ [recordOf(subject)]: damage(subject.read(recordOf(subject))) }).run()).toEqual(
      ok('ran 1\n'),
    );
    expect(subject.run()).toEqual(SKIPPED);
  });

  test('reads a record in format 1', () => {
    const subject = project('[metadata("jr:inputs", "in")]\nbuild x="1":\n  @echo ran', { in: 'text' });
    expect(
      subject
        .write({
          '.justcache/jr-a36911abae28522dc80fe224fb52e1c296ea77e6c2aca4f0ea1c74bffdd98f3e.json':
            '{"version":1,"recipe":"build","salt":"13d2aeb3-3c86-4d4f-a324-e59dfd66f601","runs":[{"arguments":"d69de3f4070ede6f3ac4fdd4ad5cd0d3ac1abbd1123eaba45a61991fb7186bdb","variables":"daf16cd99c0bf27ad3af9c2c1f038970eef642cf8a6494b09d9233ae31bd7bc7","body":"ff44922d2984ffe6a2123fb93cabf434d96b118a9dfcf5f523b5eb81b2c43561"}],"files":[["in","4 1797732241810.4749 1797732241810.4749 2188853","982d9e3eb996f559e633f4d194def3761d909f5a3b647d1a851fead67c32c9d1"]]}',
        })
        .run(),
    ).toEqual(SKIPPED);
  });
});
