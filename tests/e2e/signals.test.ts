import { describe, expect, test } from 'vitest';
import { has, IS_STANDALONE, isAlive, project, waitFor } from '../support/project.js';
import { terminal } from '../support/terminal.js';

const WAIT = `touch started; ${waitFor('go')}`;

async function started(justfile, args = [], files = {}) {
  const subject = project(justfile, files);
  const run = subject.start(args);
  await expect.poll(() => subject.exists('started')).toBe(true);
  return { subject, run };
}

describe('while a command runs', () => {
  test.each([
    ['SIGHUP', 129],
    ['SIGINT', 130],
    ['SIGQUIT', 131],
  ])('%s is not forwarded, and stops the run once the command ends', async (signal, status) => {
    const { subject, run } = await started(`a:\n  @${WAIT}; echo finished\n  @echo next`);
    run.signal(signal);
    subject.write({ go: '' });
    expect(await run.exited).toEqual({ status, stdout: 'finished\n', stderr: `error: interrupted by ${signal}\n` });
  });

  test.each([
    ['[continue]', 'SIGINT'],
    ['[continue("SIGHUP")]', 'SIGHUP'],
  ])('%s goes on after %s', async (attribute, signal) => {
    const { subject, run } = await started(`${attribute}\na:\n  @${WAIT}\n  @echo next`);
    run.signal(signal);
    subject.write({ go: '' });
    expect(await run.exited).toEqual({ status: 0, stdout: 'next\n', stderr: '' });
  });

  test.each([
    ['a line', 'a:\n  @sh serve.sh; true'],
    ['a script', 'a:\n  #!/bin/sh\n  sh serve.sh; true'],
    ['a backtick', 'x := `sh serve.sh; true`\na:'],
    ['a nested run', 'a:\n  @just b; true\nb:\n  @sh serve.sh; true'],
  ])('SIGTERM to %s leaves no orphan and no script file', async (_, justfile) => {
    const subject = project(justfile, { 'serve.sh': 'sleep 600 & echo $! > pid; wait' });
    const run = subject.start();
    const pid = await subject.pid('pid');
    run.signal('SIGTERM');
    expect((await run.exited).status).toBe(143);
    await expect.poll(() => isAlive(pid)).toBe(false);
    await expect.poll(() => subject.leftovers()).toEqual([]);
  });

  test('SIGTERM reaches the command before its descendants', async () => {
    const script =
      'sleep 600 & child=$!\ntrap \'sleep 0.2; kill -0 $child && echo "child still alive"; exit 0\' TERM\necho $child > pid; wait';
    const subject = project('a:\n  @exec sh serve.sh', { 'serve.sh': script });
    const run = subject.start();
    const pid = await subject.pid('pid');
    run.signal('SIGTERM');
    expect(await run.exited).toMatchObject({ status: 143, stdout: 'child still alive\n' });
    await expect.poll(() => isAlive(pid)).toBe(false);
  });

  test.each(['SIGINT', 'SIGHUP'])('%s to the whole group removes the script file', async (signal) => {
    const { subject, run } = await started(`a:\n  #!/bin/sh\n  ${WAIT}`);
    run.signalGroup(signal);
    await run.exited;
    expect(subject.leftovers()).toEqual([]);
  });

  test('SIGUSR1 ends jr as it would any program, and opens no debugger', async () => {
    const { subject, run } = await started(`a:\n  #!/bin/sh\n  ${WAIT}`);
    run.signal('SIGUSR1');
    expect(await run.exited).toEqual({ status: 'SIGUSR1', stdout: '', stderr: '' });
    expect(subject.leftovers()).toEqual([]);
  });
});

test.each([
  ['SIGHUP', 129],
  ['SIGINT', 130],
  ['SIGQUIT', 131],
  ['SIGTERM', 143],
])('with no command running, %s ends jr at once', async (signal, status) => {
  const run = project('[confirm]\na:').start([], { openStdin: true });
  await expect.poll(run.stderr).toContain('Run recipe');
  run.signal(signal);
  expect((await run.exited).status).toBe(status);
});

// A terminal signals the whole group, and jr may hear of its child's end before it hears of the signal.
test.runIf(process.platform === 'linux').each([
  ['SIGHUP', 129],
  ['SIGINT', 130],
  ['SIGQUIT', 131],
  ['SIGTERM', 143],
])('%s that ends the reading of an answer is an interruption, not a refusal', async (signal, status) => {
  const subject = project('[confirm]\na:');
  const run = subject.start([], { openStdin: true });
  const reader = () => subject.exec('pgrep', ['-P', String(run.child.pid), '-x', 'dd']).stdout;
  await expect.poll(reader).not.toBe('');
  process.kill(Number(reader()), signal);
  expect(await run.exited).toMatchObject({ status, stderr: `Run recipe \`a\`? error: interrupted by ${signal}\n` });
});

describe.runIf(process.platform === 'linux')('a command that a signal ends', () => {
  // Node reports a signal that has no name as success.
  const signals = IS_STANDALONE ? [30, 34, 64] : [30];

  test.each([
    ['a:\n  @kill -{{ n }} $$', 'recipe `a` was terminated on line 2 by signal'],
    ['a:\n  #!/bin/sh\n  kill -{{ n }} $$', 'recipe `a` was terminated by signal'],
    ['a:\n  @{{ `kill -$n $$` }}', 'backtick was terminated by signal'],
  ])('%j', (recipe, message) => {
    const subject = project(`${recipe}\nexport n := ""`);
    for (const signal of signals) {
      const { status, stderr } = subject.run(`n=${signal}`);
      expect([status, stderr.split('\n')[0]]).toEqual([128 + signal, `error: ${message} ${signal}`]);
    }
  });

  test.each([[['--command', 'sh', '-c']], [['--choose', '--chooser']]])('%j', (flags) => {
    for (const signal of signals) {
      expect(project('a:').run([...flags, `kill -${signal} $$`])).toMatchObject({
        status: 128 + signal,
        stderr: expect.stringContaining(`was terminated by signal ${signal}`),
      });
    }
  });
});

describe.runIf(has('tmux'))('in a real terminal', () => {
  test('recipes have the terminal, and can prompt', async () => {
    const screen = await terminal(
      project(
        '[confirm]\na:\n  @test -t 0 && test -t 1 && test -t 2\n  @printf "name? "; read name; echo "hello $name"',
      ),
    );
    screen.enter('jr; echo "status $?"');
    await screen.shows('Run recipe `a`?');
    screen.enter('y');
    await screen.shows('name?');
    screen.enter('ada');
    await screen.shows('hello ada\nstatus 0');
  });

  test.each([
    ['a command', 'a:\n  @echo waiting; exec sleep 600\n  @echo next'],
    ['a confirmation', '[confirm("waiting")]\na:\n  @echo next'],
  ])('Ctrl-C ends %s with 130', async (_, justfile) => {
    const screen = await terminal(project(justfile));
    screen.enter('jr');
    await screen.shows('waiting');
    screen.press('C-c');
    await screen.shows(/ready>$/);
    screen.enter('echo "status $?"');
    await screen.shows('status 130');
    expect(screen.screen()).not.toContain('next');
  });
});
