import { describe, expect, test } from 'vitest';
import { failure, has, isAlive, project } from '../support/project.js';
import { terminal } from '../support/terminal.js';

async function watching(justfile, files = {}, args = '--watch') {
  const subject = project(justfile, files);
  const run = subject.start(args);
  const settled = (runs) => expect.poll(() => run.stderr().split('waiting for changes').length - 1).toBe(runs);
  const changes = () => Array.from(run.stderr().matchAll(/\[watch\] (.*) changed/g), (match) => match[1]);
  await settled(1);
  return { subject, run, settled, changes };
}

/** Long enough for a change that should be ignored to have started a run of its own. */
const pause = () => new Promise((resolve) => setTimeout(resolve, 500));

describe('--watch', () => {
  test('watches the directory, less .git and what git ignores', async () => {
    const files = {
      '.git/info/exclude': 'local\n',
      '.gitignore': 'build/\n*.log\n',
      'sub/.gitignore': 'cache\n!keep.log\n',
      'build/old': '',
    };
    const { subject, settled, changes } = await watching('a:\n  @echo $$ > build/out', files);
    subject.write({ '.git/index': '', local: '', 'x.log': '', 'sub/cache/x': '', 'build/x': '' });
    await pause();
    subject.write({ 'sub/keep.log': '' });
    await settled(2);
    subject.write({ 'new/deep/file': '' });
    await settled(3);
    subject.shell('rm new/deep/file');
    await settled(4);
    expect(changes()).toEqual(['sub/keep.log', 'new/deep/file', 'new/deep/file']);
  });

  test.each([
    ["a dependency's declared inputs", 'a: b\n[metadata("jr:inputs", "src/**/*.ts")]\nb:\n  @true', '--watch'],
    [
      'the inputs of a recipe with its own directory',
      'd := "src"\n[working-directory(d), metadata("jr:inputs", "**/*.ts")]\na:\n  @true',
      '--watch',
    ],
    ['--watch-path', 'a:\n  @true', '--watch-path src/**/*.ts'],
  ])('watches only %s', async (_, justfile, args) => {
    const { subject, settled, changes } = await watching(justfile, { 'src/a.ts': '' }, args);
    subject.write({ 'other.ts': '', 'src/notes.md': '' });
    await pause();
    subject.write({ 'src/new/b.ts': '' });
    await settled(2);
    expect(changes()).toEqual(['src/new/b.ts']);
  });

  test('runs once for a burst of changes, and does not loop on declared outputs', async () => {
    const { subject, settled, changes } = await watching(
      '[metadata("jr:outputs", "gen/*.txt")]\na:\n  @mkdir -p gen; echo $$ > gen/a.txt',
    );
    subject.write({ a: '', b: '', c: '' });
    await settled(2);
    await pause();
    expect(changes()).toHaveLength(1);
  });

  test('reloads the justfile and its imports, and survives a broken edit and a failing run', async () => {
    const { subject, run, settled } = await watching(
      'import "more.just"\na:\n  @echo {{v}}',
      { 'more.just': 'v := "one"', in: '' },
      '--watch-path in',
    );
    subject.write({ 'more.just': 'v := ' });
    await settled(2);
    subject.shell('echo \'v := "two; exit 3"\' > draft; mv draft more.just');
    await settled(3);
    subject.write({ justfile: 'a:\n  @echo three' });
    await settled(4);
    expect(run.stdout()).toBe('one\ntwo\nthree\n');
    expect(run.stderr()).toMatch(/expected a value[^]*failed with exit code 3/);
  });

  test.each([
    ['in the foreground', 'node server.js; true'],
    ['in the background', 'node server.js &'],
  ])('ends a server %s before the next run, so that it can bind again', async (_, command) => {
    const server = `const fs = require('fs');
      const server = require('net').createServer().listen(Number(fs.readFileSync('state/port', 'utf8')), '127.0.0.1', () => {
        fs.writeFileSync('state/port', String(server.address().port));
        fs.writeFileSync('state/pid', process.pid + '\\n');
        console.log('listening');
      });
      process.on('SIGTERM', () => setTimeout(() => process.exit(), 300));`;
    const subject = project(`a:\n  @${command}`, { 'server.js': server, 'state/port': '0', '.gitignore': 'state' });
    const run = subject.start('--watch');
    await expect.poll(run.stdout).toBe('listening\n');
    subject.write({ change: '' });
    await expect.poll(run.stdout).toBe('listening\nlistening\n');
    const pid = await subject.pid('state/pid');
    run.signal('SIGTERM');
    expect(await run.exited).toMatchObject({ status: 143, stderr: expect.not.stringContaining('error') });
    expect(isAlive(pid)).toBe(false);
  });

  test('runs jr:finally before it restarts', async () => {
    const subject = project('[metadata("jr:finally", "down")]\na:\n  @echo up; sleep 600\ndown:\n  @echo down');
    const run = subject.start('--watch');
    await expect.poll(run.stdout).toBe('up\n');
    subject.write({ change: '' });
    await expect.poll(run.stdout).toBe('up\ndown\nup\n');
    run.signalGroup('SIGINT');
    expect(await run.exited).toMatchObject({ status: 130, stdout: 'up\ndown\nup\ndown\n' });
  });

  test('is refused where it makes no sense', () => {
    expect(project('a:').run('--watch -f -', { stdin: 'a:' })).toEqual(failure('not standard input'));
    expect(project('a:').run('--watch --list')).toEqual(failure('cannot be combined', 2));
  });

  test.runIf(has('tmux'))('in a terminal, reruns and ends at Ctrl-C', async () => {
    const subject = project('a:\n  @cat in', { in: 'first\n' });
    const screen = await terminal(subject);
    screen.enter('jr --watch');
    await screen.shows('first\n[watch] done; waiting for changes');
    subject.write({ in: 'second\n' });
    await screen.shows('[watch] in changed\nsecond\n[watch] done');
    screen.press('C-c');
    await screen.shows(/ready>$/);
  });
});
