import { describe, expect, test } from 'vitest';
import { IS_STANDALONE, NODE_SHELL, ok, ON_WINDOWS, sandbox } from './sandbox.js';

const CMD_SHELL = 'set shell := ["cmd.exe", "/c"]\n';
const PRINT_ARGUMENTS = { 'args.js': 'console.log(JSON.stringify(process.argv.slice(2)))' };

describe.runIf(ON_WINDOWS)('on Windows', () => {
  test('cmd gets the command as it is, and positional arguments as text', async () => {
    const subject = sandbox(`${CMD_SHELL}set positional-arguments\na arg:\n  @node args.js "b c"`, PRINT_ARGUMENTS);
    expect(await subject.run(['a', 'a & echo x'])).toEqual(ok('["b c","a","a & echo x"]\n'));
  });

  test('so do backticks, `dotenv-command` and the chooser', async () => {
    const subject = sandbox(`${CMD_SHELL}
set dotenv-command := 'node -p "\`A=1\`"'
a:
  @echo {{ env("A") }} {{ \`node -p "1 + 1"\` }}`);
    expect(await subject.run(['--choose', '--chooser', `node -p "'a'"`])).toEqual(ok('1 2\r\n'));
  });

  test('a cmd script runs from a directory with a space in its path', async () => {
    const subject = sandbox('set tempdir := "."\n[script("cmd.exe", "/c")]\na:\n  @echo hi');
    expect(await subject.run()).toEqual(ok('hi\r\n'));
  });

  test('a batch file gets quotation marks only where they are needed', async () => {
    const subject = sandbox('a:', { 'bin/tool.cmd': '@echo %*\r\n' });
    expect(await subject.run(['--command', 'tool', 'run', 'a&b', ''], { path: ['bin'] })).toEqual(
      ok('run "a&b" ""\r\n'),
    );
    expect(await subject.run(['--edit'], { path: ['bin'], env: { EDITOR: 'tool' } })).toEqual(
      // cmd prints in its own code page.
      ok(expect.stringMatching(/^".*\\my project .*\\justfile"\r\n$/)),
    );
  });

  test('a parameter named `$path` does not hide the shell', async () => {
    const subject = sandbox(`${NODE_SHELL}a $path:\n  @console.log(process.env.PATH)`);
    expect(await subject.run(['a', 'src'])).toEqual(ok('src\n'));
  });

  test('names of variables ignore case', async () => {
    const subject = sandbox(`${NODE_SHELL}
export Foo := "module"
unexport temp
a $fOO:
  console.log(process.env.FOO, process.env.TEMP, "{{ env('bar') }}")`);
    const env = { FOO: 'inherited', BAR: 'bar', just_highlight: 'true', just_color: 'always' };
    expect(await subject.run(['a', 'own'], { env })).toEqual(
      ok('own undefined bar\n', expect.stringContaining('\x1b[1m')),
    );
  });

  test('exit codes are signed', async () => {
    const { stderr } = await sandbox(`${NODE_SHELL}a:\n  @process.exit(-2)`).run();
    expect(stderr).toBe('error: recipe `a` failed on line 3 with exit code -2\n');
  });

  // A real Ctrl-Break would reach the tests too, so a script that Node loads into jr raises the event.
  test.skipIf(IS_STANDALONE)('Ctrl-Break is an interrupt', async () => {
    const wait = 'fs.writeFileSync("started", ""); setInterval(() => fs.existsSync("go") && process.exit(), 20)';
    const subject = sandbox(`${NODE_SHELL}unexport NODE_OPTIONS\na:\n  @${wait}\n  @console.log("next")`, {
      'break.js': `const fs = require("fs");
        const timer = setInterval(() => {
          if (!fs.existsSync("started")) return;
          clearInterval(timer);
          process.emit("SIGBREAK");
          fs.writeFileSync("go", "");
        }, 20);`,
    });
    expect(await subject.run([], { env: { NODE_OPTIONS: '--require ./break.js' } })).toEqual({
      status: 130,
      stdout: '',
      stderr: 'error: interrupted by SIGINT\n',
    });
  });

  test('Git for Windows provides `sh` and `cygpath`', async () => {
    const report = 'console.log(path.basename(process.argv0), process.env.PATH.split(";").at(-1))';
    const subject = sandbox(
      `set shell := ["sh", "-e"]\na: b\n  @${report}\nb:\n  #!/bin/sh\n  path = require("path"); ${report}`,
      {
        'Git/cmd/git.exe': '',
        // Like Git's own, it turns `/bin/sh` into the `sh.exe` beside it.
        'Git/usr/bin/cygpath.cmd': '@node -p "path.join(process.argv[1], `sh.exe`)" "%~dp0."\r\n',
      },
    ).installNode('Git/usr/bin/sh.exe');
    expect(await subject.run(['a'], { path: ['Git/cmd'] })).toEqual(
      ok(`sh.exe ${subject.path('Git/usr/bin')}\n`.repeat(2)),
    );
  });

  test.each([
    ['a:\n  true', 'set windows-shell'],
    ['a:\n  #!/bin/sh', '--cygpath'],
  ])('without Git, %j says what to install or set', async (justfile, alternative) => {
    const { status, stderr } = await sandbox(justfile).run();
    expect(status).toBe(1);
    expect(stderr).toMatch(new RegExp(`help: install Git for Windows.*${alternative}`));
  });
});
