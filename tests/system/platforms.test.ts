// The rules for Windows and macOS are functions of the platform, so they are tested on any.
import { describe, expect, test } from 'vitest';
import { applyExports, overrideExports } from '../../src/evaluate/environment.js';
import { shellOf } from '../../src/model/settings.js';
import { scriptText } from '../../src/run/execute/script.js';
import { isEnabledOn } from '../../src/syntax/attribute-table.js';
import { namedDescriptors } from '../../src/system/process/descriptors.js';
import { userDirectory } from '../../src/system/files/directories.js';
import {
  needsCygpath,
  parseShebang,
  scriptExtension,
  shebangArguments,
  takesCommandName,
} from '../../src/system/process/interpreters.js';
import { cleanPath, fileStem, joinPath, parentOf } from '../../src/system/files/paths.js';
import {
  archName,
  hasInfoSignal,
  osName,
  pathDirectories,
  pathListSeparator,
  pathSeparator,
  variableKey,
} from '../../src/system/platform.js';
import { programCandidates } from '../../src/system/process/which.js';
import { compile, parseText } from '../support/compile.js';

describe('Windows', () => {
  const ALL = 'set shell := ["s"]\nset windows-powershell\nset windows-shell := ["w"]';

  test.each([
    [ALL, { shell: 'flag' }, 'windows', 'flag -cu'],
    [ALL, {}, 'windows', 'w'],
    [ALL, {}, 'linux', 's'],
    ['set shell := ["s"]\nset windows-powershell', {}, 'windows', 'powershell.exe -NoLogo -Command'],
    ['set shell := ["s"]', {}, 'windows', 's'],
    ['', {}, 'windows', 'sh -cu'],
  ])('the shell for %j with %j on %s is %s', async (text, config, os, shell) => {
    const { program, args } = shellOf((await compile(text)).settings, config, os);
    expect([program, ...args].join(' ')).toBe(shell);
  });

  test('programs resolve through PATH and PATHEXT, whatever the case of those', () => {
    const env = { Path: 'C:\\a;b', PATHEXT: '.EXE;.CMD' };
    expect(programCandidates('npm', env, 'D:\\p', 'windows')).toEqual([
      'C:\\a\\npm',
      'C:\\a\\npm.EXE',
      'C:\\a\\npm.CMD',
      'D:\\p\\b\\npm',
      'D:\\p\\b\\npm.EXE',
      'D:\\p\\b\\npm.CMD',
    ]);
    expect(programCandidates('./x.exe', env, 'D:\\p', 'windows')[0]).toBe('D:\\p\\x.exe');
    expect([variableKey(env, 'PATH', 'windows'), variableKey(env, 'PATH', 'linux')]).toEqual(['Path', 'PATH']);
  });

  test.each([
    ['cmd.exe', '.bat', false],
    ['C:\\bin\\pwsh.exe', '.ps1', false],
    ['powershell', '.ps1', false],
    ['/bin/bash', '', true],
  ])('%s', (program, extension, takesName) => {
    expect([scriptExtension(program), takesCommandName(program)]).toEqual([extension, takesName]);
  });

  test.each([
    ['pwsh', 'windows', '\uFEFF\n\nx\n'],
    ['pwsh', 'linux', '#!pwsh\n\nx\n'],
    ['sh', 'windows', '\n\nx\n'],
    ['cmd', 'linux', '\n\nx\n'],
  ])('a %s script on %s', (program, os, text) => {
    const [{ body }] = parseText(`a:\n  #!${program}\n  x`).items;
    expect(
      scriptText({ lines: [`#!${program}`, 'x'], interpreter: { program, args: [] }, hasShebang: true }, body, os),
    ).toBe(text);
  });

  test('only a shebang with a slash goes through cygpath', () => {
    expect([
      needsCygpath('/bin/sh', 'windows'),
      needsCygpath('pwsh', 'windows'),
      needsCygpath('/bin/sh', 'linux'),
    ]).toEqual([true, false, false]);
  });

  test.each([
    ['\\\\?\\C:\\a\\b', '../c/./d', '\\\\?\\C:\\a\\c\\d'],
    ['\\\\?\\UNC\\host\\share\\a', '/b', '\\\\?\\UNC\\host\\share\\b'],
    ['C:', 'a', 'C:a'],
    ['C:\\a', 'D:b', 'D:b'],
  ])('%s joined with %s is %s', (base, path, joined) => {
    expect(joinPath(base, path, 'windows')).toBe(joined);
  });

  test.each([
    ['\\\\?\\C:\\a/b', '\\\\?\\C:\\a\\b'],
    ['//host/share/a/..', '//host/share\\'],
    ['C:a/./b', 'C:a\\b'],
  ])('%s cleaned is %s', (path, cleaned) => {
    expect(cleanPath(path, 'windows')).toBe(cleaned);
  });

  test('an entry of PATH may be quoted', () => {
    expect(pathDirectories({ Path: 'a;"b;c"\\d;;"e' }, 'windows')).toEqual(['a', 'b;c\\d', '', 'e']);
  });

  test.each([
    [{ Foo: 'inherited' }, { foo: 'a', FOO: 'b' }, { Foo: 'a' }],
    [{}, { foo: 'a', FOO: undefined }, { FOO: 'a' }],
    [{ Foo: 'inherited' }, { foo: undefined, FOO: 'b' }, {}],
  ])('%j with the exports %j is %j', (env, exports, expected) => {
    applyExports(env, new Map(Object.entries(exports)), 'windows');
    expect(env).toStrictEqual(expected);
  });

  test('`[env]` outranks an export in any spelling', () => {
    const exports = new Map([['foo', 'export']]);
    overrideExports(exports, new Map([['FOO', 'attribute']]), 'windows');
    expect([...exports]).toEqual([['foo', 'attribute']]);
  });

  test('paths', () => {
    expect([pathSeparator('windows'), pathListSeparator('windows')]).toEqual(['\\', ';']);
    expect(['b', '\\b', 'D:\\b', '\\\\host\\share'].map((path) => joinPath('C:\\a', path, 'windows'))).toEqual([
      'C:\\a\\b',
      'C:\\b',
      'D:\\b',
      '\\\\host\\share',
    ]);
    expect([
      cleanPath('C:/a/../../b/./c', 'windows'),
      parentOf('C:\\a', 'windows'),
      parentOf('C:\\', 'windows'),
      fileStem('a\\b.c', 'windows'),
    ]).toEqual(['C:\\b\\c', 'C:\\', undefined, 'b']);
  });
});

test.each([
  ['linux', ['/xdg', '/h/.config', '/h/.local/share', '/h/.local/bin', undefined]],
  [
    'macos',
    ['/h/Library/Caches', '/h/Library/Application Support', '/h/Library/Application Support', undefined, undefined],
  ],
  ['windows', ['L:', 'R:', 'L:', undefined, undefined]],
])("the user's directories on %s", (os, directories) => {
  const env = { HOME: '/h', XDG_CACHE_HOME: '/xdg', XDG_CONFIG_HOME: 'relative', APPDATA: 'R:', LOCALAPPDATA: 'L:' };
  expect(
    ['cache', 'config', 'data_local', 'executable', 'runtime'].map((which) => userDirectory(which, os, env)),
  ).toEqual(directories);
});

test.each([
  ['[unix]', ['linux', 'macos']],
  ['[macos, windows]', ['macos', 'windows']],
  ['[private]', ['linux', 'macos', 'windows']],
])('%s', (attribute, platforms) => {
  const [item] = parseText(`${attribute}\na:`).items;
  expect(['linux', 'macos', 'windows'].filter((os) => isEnabledOn(item, os))).toEqual(platforms);
});

describe('macOS and BSD', () => {
  test('have their Rust names, and SIGINFO', () => {
    expect([osName('darwin'), osName('win32'), archName('arm64')]).toEqual(['macos', 'windows', 'aarch64']);
    expect(['macos', 'freebsd', 'linux', 'windows'].map(hasInfoSignal)).toEqual([true, true, false, false]);
  });

  test('macOS splits the arguments of a shebang', () => {
    expect(['macos', 'linux'].map((os) => shebangArguments(parseShebang('#! /bin/sh  -e -u '), os))).toEqual([
      ['-e', '-u'],
      ['-e -u'],
    ]);
  });

  test('descriptors are known by name', () => {
    expect(namedDescriptors(['--in=/dev/fd/11', '/dev/fd/1'], '-j --jobserver-auth=3,4')).toEqual([11, 3, 4]);
  });
});
