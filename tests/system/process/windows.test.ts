import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { avoidingWsl } from '../../../src/system/process/cygpath.js';
import { shellCall } from '../../../src/system/process/interpreters.js';
import { quoteArgument, quoteBatchArgument } from '../../../src/system/process/windows/command-line.js';
import { findGitProgram } from '../../../src/system/process/windows/git.js';
import { windowsProcessCall } from '../../../src/system/process/windows/process-call.js';
import { findWindowsProgram } from '../../../src/system/process/windows/lookup.js';

/** A machine with only these files, whose names ignore case. Here `/` stands for a backslash. */
function machine(files, env = {}) {
  const known = new Set(files.map((file) => back(file).toLowerCase()));
  return {
    env: { Path: 'C:\\a;C:\\b', PATHEXT: '.exe;.cmd', SystemRoot: 'C:\\Windows', ...env },
    cwd: 'C:\\here',
    isFile: (path) => known.has(path.toLowerCase()),
  };
}

function back(path) {
  return path?.replaceAll('/', '\\');
}

/** Splits a command line as the C runtime does. */
function split(line) {
  const words = [''];
  let isQuoted = false;
  for (const [token, backslashes] of line.matchAll(/(\\*)"|[^]/g)) {
    let text = token;
    if (backslashes !== undefined) {
      const isEscaped = backslashes.length % 2 === 1;
      text = '\\'.repeat(Math.floor(backslashes.length / 2)) + (isEscaped ? '"' : '');
      if (!isEscaped) isQuoted = !isQuoted;
    }
    if (!isQuoted && /^[ \t]$/.test(token)) words.push('');
    else words[words.length - 1] += text;
  }
  return words;
}

describe('quoting', () => {
  test('any arguments come back as they were', () => {
    const argument = fc.string({ unit: fc.constantFrom('a', ' ', '\t', '"', '\\', '\n', '&') });
    fc.assert(
      fc.property(fc.array(argument, { minLength: 1 }), (args) => {
        expect(split(args.map(quoteArgument).join(' '))).toEqual(args);
      }),
      { seed: 1, numRuns: 500 },
    );
  });

  test.each([
    ['-a:/é.b', '-a:/é.b', '-a:/é.b'],
    ['', '""', '""'],
    ['a&b', 'a&b', '"a&b"'],
    ['a=b', 'a=b', '"a=b"'],
    ['a\\"b', 'a\\\\\\"b', '"a\\\\""b"'],
    ['a\\', 'a\\', '"a\\\\"'],
    ['%P%', '%P%', '"%%cd:~,%P%%cd:~,%"'],
  ])('%j', (text, forProgram, forBatchFile) => {
    expect([quoteArgument(text), quoteBatchArgument(text)]).toEqual([forProgram, forBatchFile]);
  });

  test('a batch file cannot take a line end, after which cmd would see a command', () => {
    expect(() => quoteBatchArgument('a\nb')).toThrow('line end');
  });

  test.each([
    ['cmd', '"C:\\a\\cmd.exe" /c echo "a b" "c & d"'],
    ['sh', '"C:\\a\\sh.exe" /c "echo \\"a b\\"" "c & d"'],
    ['tool', 'cmd.exe /e:ON /v:OFF /d /c ""C:\\b\\tool.cmd" /c "echo ""a b""" "c & d""'],
  ])('the command line for the shell %s', (program, line) => {
    const here = machine(['C:/a/cmd.exe', 'C:/a/sh.exe', 'C:/b/tool.cmd']);
    const call = shellCall({ program, args: ['/c'] }, 'echo "a b"', ['c & d']);
    const { verbatimName, args } = windowsProcessCall(call, here.env, here);
    expect([verbatimName, ...args].join(' ')).toBe(line);
  });
});

test.each([
  ['the first directory before the first ending', 'x', ['C:/a/x.cmd', 'C:/b/x.exe'], 'C:/a/x.cmd'],
  ["jr's PATH before the recipe's", 'x', ['C:/b/x.cmd', 'C:/own/x.exe'], 'C:/b/x.cmd'],
  ["an executable on the recipe's PATH", 'x', ['C:/own/x.exe'], 'C:/own/x.exe'],
  ["no batch file on the recipe's PATH without its ending", 'x', ['C:/own/x.cmd'], undefined],
  ['the system directory', 'x', ['C:/Windows/system32/x.exe'], 'C:/Windows/system32/x.exe'],
  ['no bare name in the current directory', 'x', ['C:/here/x.exe'], undefined],
  ['a path from the current directory', './x', ['C:/here/x.cmd'], 'C:/here/x.cmd'],
  ['no ending for a name that has one', 'x.1', ['C:/a/x.1.exe'], undefined],
])('lookup finds %s', (_, program, files, found) => {
  expect(findWindowsProgram(program, { PATH: 'C:\\own' }, machine(files))).toBe(back(found));
});

describe('Git for Windows', () => {
  test.each([
    ['D:/Git', { Path: 'D:\\Git\\cmd' }],
    ['D:/Git', { Path: '"D:\\Git\\mingw64\\bin\\"', ProgramFiles: 'C:\\Programs' }],
    ['C:/Programs/Git', { Path: 'C:\\shims', PROGRAMFILES: 'C:\\Programs' }],
    ['C:/me/Programs/Git', { LOCALAPPDATA: 'C:\\me' }],
    ['C:/me/scoop/apps/git/current', { USERPROFILE: 'C:\\me' }],
  ])('is found in %s with %j', (root, env) => {
    const files = ['D:/Git/cmd/git.exe', 'D:/Git/mingw64/bin/git.exe', 'C:/shims/git.exe'];
    const here = machine([...files, 'C:/Programs/Git/usr/bin/bash.exe', `${root}/usr/bin/bash.exe`], env);
    expect(findGitProgram('Bash.exe', here)).toEqual({
      path: back(`${root}/usr/bin/bash.exe`),
      tools: back(`${root}/usr/bin`),
    });
  });

  test('is used only for its shells and cygpath, and only when PATH has none', () => {
    const files = ['C:/Git/usr/bin/sh.exe', 'C:/Git/usr/bin/bash.exe', 'C:/Git/usr/bin/ls.exe', 'C:/b/bash.exe'];
    const here = machine(files, { ProgramFiles: 'C:\\' });
    const start = (program) => windowsProcessCall({ program, args: [] }, { Path: 'C:\\own;' }, here);
    expect(start('sh')).toMatchObject({ program: back(files[0]), env: { Path: 'C:\\own;C:\\Git\\usr\\bin' } });
    expect(start('bash')).toMatchObject({ program: back(files[3]), env: { Path: 'C:\\own;' } });
    expect(() => start('ls')).toThrow('not found');
  });

  test("its `env` is not left to find WSL's bash", () => {
    const shebang = { program: '/usr/bin/env', args: ['bash'] };
    expect(avoidingWsl(shebang, machine(['C:/Windows/system32/bash.exe'])).program).toBe('/usr/bin/bash');
    expect(avoidingWsl(shebang, machine(['C:/a/bash.exe']))).toBe(shebang);
  });
});
