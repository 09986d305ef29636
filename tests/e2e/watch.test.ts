import { spawnSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { failure, has, isAlive, project, waitFor } from '../support/project.js';
import { terminal } from '../support/terminal.js';

/** A user namespace has a limit of its own. */
const LIMIT_WATCHES = 'echo 2 > /proc/sys/user/max_inotify_watches';
const CAN_LIMIT_WATCHES = spawnSync('unshare', ['-Ur', 'sh', '-c', LIMIT_WATCHES]).status === 0;

async function watching(justfile, files = {}, args = '--watch') {
  const subject = project(justfile, files);
  const run = subject.start(args);
  const settled = (runs) => expect.poll(() => run.stderr().split('waiting for changes').length - 1).toBe(runs);
  const changes = () => Array.from(run.stderr().matchAll(/\[watch\] (.*) changed/g), (match) => match[1]);
  await settled(1);
  return { subject, run, settled, changes };
}

describe('--watch', () => {
  test('watches the directory, less .git and what git ignores', async () => {
    const files = {
      '.git/info/exclude': 'local\n',
      '.gitignore': 'build/\n*.log\n',
      'sub/.gitignore': 'cache\n!keep.log\n',
      'build/old': '',
    };
    const { subject, settled, changes } = await watching('a:\n  @echo $$ > build/out', files);
    subject.write({ 'sub/keep.log': '', '.git/other': '', local: '', 'x.log': '', 'sub/cache/x': '', 'build/x': '' });
    await settled(2);
    subject.shell('rm sub/keep.log');
    await settled(3);
    expect(changes()).toEqual(['sub/keep.log', 'sub/keep.log']);
  });

  test.each([
    ["a dependency's declared inputs", 'a: b\n[metadata("jr:inputs", "src/**/*.ts")]\nb:\n  @true', '--watch'],
    [
      'the inputs of a recipe with its own directory',
      'd := "src"\n[working-directory(d), metadata("jr:inputs", "**/*.ts")]\na:\n  @true',
      '--watch',
    ],
    ['what exclusions leave', 'a:\n  @true', '--watch-path !*.ts --watch-path !**/*.md'],
    ['--watch-path', 'a:\n  @true', '--watch-path src/**/*.ts'],
  ])('watches only %s', async (_, justfile, args) => {
    const { subject, settled, changes } = await watching(justfile, { 'src/a.ts': '' }, args);
    subject.write({ 'src/new/b.ts': '', 'other.ts': '', 'src/notes.md': '' });
    await settled(2);
    expect(changes()).toEqual(['src/new/b.ts']);
  });

  test.each([
    ['a body', 'test: build\n  @true', '--watch', 1],
    ['no body', 'test: build', '--watch', 0],
    ['a body and a --watch-path', 'test: build\n  @true', '--watch-path in', 0],
    ['a body and inputs', '[metadata("jr:inputs", "in")]\ntest: build\n  @true', '--watch', 0],
  ])("says once if only a dependency's inputs are watched: a recipe with %s", async (_, recipe, args, notes) => {
    const justfile = `${recipe}\n[metadata("jr:inputs", "in")]\nbuild:\n  @true`;
    const { subject, run, settled } = await watching(justfile, { in: '' }, args);
    subject.write({ in: 'new' });
    await settled(2);
    expect(run.stderr().match(/^note: `test` has no `jr:inputs`/gm) ?? []).toHaveLength(notes);
  });

  test('does not loop on what a run writes: declared outputs, its own script, or a redirected log', async () => {
    const script = '#!/bin/sh\n  mkdir -p gen; echo $$ > gen/a.txt; chmod u+r justfile; sleep 0.4; echo ran';
    const subject = project(`set tempdir := "."\n[metadata("jr:outputs", "gen/*.txt")]\na:\n  ${script}`, { log: '' });
    subject.shell('jr --watch >> log 2>&1 & echo $! > ../pid');
    const pid = await subject.pid('../pid');
    const done = 'ran\n[watch] done; waiting for changes\n';
    await expect.poll(() => subject.read('log')).toBe(done);
    subject.write({ a: '', b: '' });
    await expect.poll(() => subject.read('log').replace(/ [ab] /, ' ')).toBe(`${done}[watch] changed\n${done}`);
    process.kill(pid);
  });

  test('sees a change that is made while the justfile is being evaluated', async () => {
    const subject = project(`x := \`cat in; touch ../read; ${waitFor('../go')}\`\na:\n  @echo {{x}}`, { in: 'old' });
    const run = subject.start('--watch');
    await expect.poll(() => subject.exists('../read')).toBe(true);
    subject.write({ in: 'new', '../go': '' });
    await expect.poll(run.stdout).toMatch(/new\n$/);
  });

  test('watches the files that the justfile loads, though they are ignored or still to come', async () => {
    const justfile =
      'set dotenv-load\nimport? "local/more.just"\nmod? extra\nimport "../late.just"\na:\n  @echo ${V-no}';
    const { subject, run, settled, changes } = await watching(justfile, { '.gitignore': '*' });
    const edits = [
      ['../late.just', ''],
      ['../.env', 'V=far'],
      ['.env', 'V=near'],
      ['local/more.just', ''],
      ['extra/mod.just', ''],
    ];
    for (const [index, [name, text]] of edits.entries()) {
      subject.write({ [name]: text });
      await settled(index + 2);
    }
    expect(changes()).toEqual(edits.map(([name]) => name));
    expect(run.stdout()).toBe('no\nfar\nnear\nnear\nnear\n');
  });

  test('reads a .env that is a named pipe once a run, and can be stopped while it waits for one', async () => {
    const subject = project('set dotenv-load\na:\n  @sleep 0.4; echo $V');
    subject.shell('mkfifo .env');
    const run = subject.start('--watch');
    subject.shell('echo V=served > .env');
    await expect.poll(run.stderr).toBe('[watch] done; waiting for changes\n');
    subject.write({ change: '' });
    await expect.poll(run.stderr).toContain('change changed');
    run.signal('SIGINT');
    expect(await run.exited).toMatchObject({ status: 130, stdout: 'served\n' });
  });

  test('says that a --watch-path matches nothing, and watches it all the same', async () => {
    const { subject, run, settled } = await watching('a:', { in: '' }, '--watch-path in --watch-path (shop)/*.c');
    expect(run.stderr()).toMatch(/^warning: `--watch-path \(shop\)\/\*\.c` matches no file yet\n\[watch\] done/);
    subject.write({ '(shop)/a.c': '' });
    await settled(2);
  });

  test.runIf(CAN_LIMIT_WATCHES)('warns and goes on when the system has no watches left', async () => {
    const subject = project('a:\n  @cat a/b/c/in', { 'a/b/c/in': 'one\n' });
    subject.shell(`unshare -Ur sh -c '${LIMIT_WATCHES}; exec jr --watch' > ../log 2>&1 & echo $! > ../pid`);
    const pid = await subject.pid('../pid');
    await expect.poll(() => subject.read('../log')).toMatch(/^warning: .*limit.*\nhelp: .*\none\n/);
    subject.write({ 'a/b/c/in': 'two\n' });
    await expect.poll(() => subject.read('../log')).toContain('two\n');
    process.kill(pid);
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

  test('with a wildcard, watches the inputs of each match, and everything for a match that has none', async () => {
    const declared = '[metadata("jr:inputs", "in")]\ntest:\n  @cat in';
    const files = { 'a/mod.just': declared, 'a/in': 'a1\n', 'b/in': 'b1\n' };
    const { subject, run, settled } = await watching('mod a\nmod? b', files, '--watch *::test');
    const edits = [{ 'a/in': 'a2\n' }, { 'b/mod.just': 'test:\n  @cat in' }, { 'b/in': 'b2\n' }];
    for (const [index, edit] of edits.entries()) {
      subject.write(edit);
      await settled(index + 2);
    }
    expect(run.stdout()).toBe('a1\na2\nb1\nb2\n');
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

  test.runIf(has('tmux'))('puts the terminal back after a restart, and after Ctrl-C', async () => {
    const subject = project(String.raw`a:
  @stty -g >> ../modes; echo "main $(wc -l < ../modes | xargs)"
  @stty -icanon -echo -opost; printf '\033[?1049h\033[?25l\033[31m'; echo "full $(wc -l < ../modes | xargs)"; sleep 600`);
    const screen = await terminal(subject);
    screen.enter('jr --watch; stty -g >> ../modes; echo ended');
    await screen.shows(/^\s*full 1$/);
    subject.write({ change: '' });
    await screen.shows(/^\s*full 2$/);
    screen.press('C-c');
    await screen.shows('main 1\n[watch] change changed\nmain 2\nended');
    const [first, ...later] = subject.read('../modes').trim().split('\n');
    expect(later).toEqual([first, first]);
    expect(screen.screen('-e')).not.toContain('\x1b[31m');
  });
});
