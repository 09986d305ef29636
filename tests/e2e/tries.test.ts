import * as fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { failure, isAlive, ok, project } from '../support/project.js';

/** Succeeds on the given try. */
const succeedsOn = (number) => `@echo try >> count; test $(wc -l < count) -ge ${number}`;
const tries = (subject) => subject.read('count').split('\n').length - 1;
const TIDY = '[metadata("jr:finally", "down")]\n';
const DOWN = '\ndown:\n  @echo down\n';

describe('jr:retry', () => {
  test('tries the commands again, but not the dependencies or the clean-up', () => {
    const subject = project(
      `${TIDY}[metadata("jr:retry", "3", "1ms")]\na: up\n  ${succeedsOn(3)}\nup:\n  @echo up${DOWN}`,
    );
    const warning = (number) =>
      `warning: recipe \`a\` failed on line 4 with exit code 1; trying again in 1ms (try ${number} of 4)\n`;
    expect(subject.run()).toEqual(ok('up\ndown\n', warning(2) + warning(3)));
  });

  test("fails with the last try's exit code, and the report shows the tries", () => {
    const subject = project(`n := '2'\n[metadata("jr:retry", "{{n}}")]\na:\n  @echo >> count; exit $(wc -l < count)`);
    const { status, stdout, stderr } = subject.run('--report --report-json - a');
    expect([status, JSON.parse(stdout).recipes, stderr]).toMatchObject([
      3,
      [{ outcome: 'fail', tries: 3, exitCode: 3 }],
      expect.stringContaining('failed on line 4 with exit code 3; 3 tries\n'),
    ]);
    expect(subject.run('n=0 a').status).toBe(4);
  });

  test('a cached recipe starts each try clean, and keeps the log of the last', () => {
    const subject = project(
      `[metadata("jr:cache", "out", "jr:retry", "1")]\na:\n  @mkdir -p out; echo $$ | tee out/$$; cd; ${succeedsOn(2).slice(1)}`,
      { '.gitignore': 'out\n' },
    );
    const last = subject.run().stdout.trim().split('\n').at(-1);
    expect([fs.readdirSync(subject.path('out')), subject.run()]).toEqual([
      [last],
      ok(`${last}\n`, 'skipping `a`: up to date\n'),
    ]);
  });

  test('a fault before the commands is not tried again', () => {
    const { stderr } = project('[metadata("jr:inputs", "none", "jr:retry", "3")]\na:\n  @true').run();
    expect([stderr.includes('no file matches'), stderr.includes('trying again')]).toEqual([true, false]);
  });

  test.each([
    ['a command', 'echo >> count; exec sleep 600', () => true],
    ['a command that hides it', 'trap "exit 1" INT; echo >> count; while :; do sleep 0.02; done', () => true],
    ['the pause', 'echo >> count; exit 1', (run) => run.stderr().includes('trying again')],
  ])('Ctrl-C during %s ends it', async (_, command, isDue) => {
    const subject = project(`${TIDY}[metadata("jr:retry", "3", "10m")]\na:\n  @${command}${DOWN}`);
    const run = subject.start();
    await expect.poll(() => tries(subject) > 0 && isDue(run)).toBe(true);
    run.signalGroup('SIGINT');
    const { status, stdout } = await run.exited;
    expect([status === 0, stdout, tries(subject)]).toEqual([false, 'down\n', 1]);
  });

  test('`--timeout` and the exit code of Ctrl-C end it', () => {
    const subject = project('[metadata("jr:retry", "3", "10m")]\na code:\n  @exit {{code}}');
    expect([subject.run('--timeout 1s a 1').status, subject.run('a 130').status]).toEqual([124, 130]);
  });
});

describe('jr:timeout', () => {
  test('stops all the processes of the recipe, and only those', async () => {
    const subject = project(`${TIDY}[metadata("jr:timeout", "1s")]
a:\n  -@(sleep 600 & echo $! > pid); sleep 600\n  @echo next line\nb:\n  @echo b${DOWN}`);
    const { status, stdout, stderr } = subject.run('--keep-going a b');
    expect([status, stdout, isAlive(await subject.pid('pid'))]).toEqual([124, 'down\nb\n', false]);
    expect(stderr).toContain('error: recipe `a` timed out after 1s\n');
  });

  test('limits each try, and not the dependencies', () => {
    const subject = project(
      `[metadata("jr:timeout", "{{limit}}", "jr:retry", "1")]\na limit: slow\n  ${succeedsOn(2)} || sleep 600\nslow:\n  @sleep 1.2`,
    );
    expect(subject.run('a 1s')).toEqual(ok('', 'warning: recipe `a` timed out after 1s; trying again (try 2 of 2)\n'));
  });

  test('a run that it cuts short is not recorded, even if the command then succeeds', () => {
    const subject = project(
      `[metadata("jr:timeout", "1s", "jr:inputs", "justfile")]\na:\n  @trap 'exit 0' TERM; sleep 600 & wait`,
    );
    expect([subject.run().status, subject.run().status]).toEqual([124, 124]);
  });
});

test.each([
  ['"jr:retry"', 'must be followed by a number'],
  ['"jr:retry", "5s"', '`5s` is not a number of retries'],
  ['"jr:retry", "1", "5"', '`5` is not a duration'],
  ['"jr:retry", "1", "5s", "5s"', 'takes only a number of retries and a pause'],
  ['"jr:retry", "1", "jr:retry", "2"', 'only one `jr:retry`'],
  ['"jr:timeout", "0s"', '`0s` is not a duration'],
  ['"jr:timeout", "1s", "2s"', 'takes only one duration'],
  ['"jr:service", "line:x", "reuse"', '`reuse` does not work with `line:`'],
  ['"jr:service", "port:1", "resue"', 'did you mean `reuse`'],
])('%s is an error', (values, message) => {
  expect(project(`[metadata(${values})]\na:`).run('--list')).toEqual(failure(message));
});
