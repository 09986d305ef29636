import { describe, expect, test } from 'vitest';
import { failure, isAlive, ok, project } from '../support/project.js';

const withCleanUp = (body, down = '@echo down') =>
  `[metadata("jr:finally", "down")]\ntest: up\n  ${body}\nup:\n  @echo up\ndown:\n  ${down}\n`;

describe('jr:finally', () => {
  test('runs after success', () => {
    expect(project(withCleanUp('@echo test')).run()).toEqual(ok('up\ntest\ndown\n'));
  });

  test.each([[[]], [['--keep-going']], [['--fail-fast']], [['--parallel']]])(
    'runs after a failure with %j, and keeps its exit code',
    (flags) => {
      expect(project(withCleanUp('@exit 7')).run(flags)).toMatchObject({ status: 7, stdout: 'up\ndown\n' });
    },
  );

  test('runs after a failing dependency', () => {
    expect(project(withCleanUp('@echo test').replace('@echo up', '@exit 2')).run()).toMatchObject({
      status: 2,
      stdout: 'down\n',
    });
  });

  test('runs after a timeout', () => {
    expect(project(withCleanUp('@sleep 600')).run('--timeout 2s')).toEqual({
      status: 124,
      stdout: 'up\ndown\n',
      stderr: 'error: timed out after 2s\n',
    });
  });

  test('runs for a sibling that --fail-fast stops', () => {
    const justfile = `${withCleanUp('@touch started; sleep 600')}bad:\n  @until [ -e started ]; do sleep 0.02; done; exit 9`;
    expect(project(justfile).run('--parallel --fail-fast test bad')).toMatchObject({ status: 9, stdout: 'up\ndown\n' });
  });

  test('reports its own failure, which only decides the exit code after a success', () => {
    expect(project(withCleanUp('@exit 7', '@exit 8')).run()).toMatchObject({
      status: 7,
      stderr: expect.stringMatching(/`test` failed.*\n.*`down` failed/),
    });
    expect(project(withCleanUp('@true', '@exit 8')).run().status).toBe(8);
  });

  test('runs once, after the last of the recipes that share it and a dependency', () => {
    const subject = project(`${withCleanUp('@echo test')}[metadata("jr:finally", "down")]\ne2e: up\n  @echo e2e`);
    expect(subject.run('test e2e')).toEqual(ok('up\ntest\ne2e\ndown\n'));
  });

  test('that was put off still runs after Ctrl-C in a recipe between', async () => {
    const others = '[metadata("jr:finally", "down")]\ne2e: up\nbetween:\n  @echo $$ > pid; exec sleep 600';
    const subject = project(withCleanUp('@echo test') + others);
    const run = subject.start('test between e2e');
    await subject.pid('pid');
    run.signalGroup('SIGINT');
    expect(await run.exited).toMatchObject({ status: 130, stdout: 'up\ntest\ndown\n' });
  });

  test('does not run for a recipe that was not confirmed', () => {
    expect(project(`[confirm]\n${withCleanUp('@true')}`).run()).toEqual(failure('not confirmed'));
  });

  test('inner clean-ups come before outer ones, even if they have run before', () => {
    const justfile =
      '[metadata("jr:finally", "x", "m::y")]\na: x b\n[metadata("jr:finally", "z")]\nb:\n  @false\nx:\n  @echo x\nz:\n  @echo z\nmod m';
    expect(project(justfile, { 'm.just': 'set lazy\nv := "y"\ny:\n  @echo {{v}}' }).run().stdout).toBe('x\nz\nx\ny\n');
  });

  test.each([
    ['SIGINT', 130],
    ['SIGTERM', 143],
  ])('runs after %s', async (signal, status) => {
    const subject = project(withCleanUp('@echo $$ > pid; exec sleep 600'));
    const run = subject.start();
    await subject.pid('pid');
    run.signalGroup(signal);
    expect(await run.exited).toMatchObject({ status, stdout: 'up\ndown\n' });
  });

  test("runs after Ctrl-C at a dependency's prompt", async () => {
    const run = project(withCleanUp('@true').replace('\nup:', '\n[confirm]\nup:')).start([], { openStdin: true });
    await expect.poll(run.stderr).toContain('Run recipe');
    run.signalGroup('SIGINT');
    expect(await run.exited).toMatchObject({ status: 130, stdout: 'down\n' });
  });

  test('is abandoned at a second Ctrl-C, even if it ignores that', async () => {
    const subject = project(
      withCleanUp('@echo $$ > first; exec sleep 600', '@trap "" INT; echo $$ > second; sleep 600\n  @echo rest'),
    );
    const run = subject.start();
    await subject.pid('first');
    run.signalGroup('SIGINT');
    const cleanUp = await subject.pid('second');
    run.signalGroup('SIGINT');
    expect(await run.exited).toMatchObject({ status: 130, stdout: 'up\n' });
    expect(isAlive(cleanUp)).toBe(false);
  });
});
