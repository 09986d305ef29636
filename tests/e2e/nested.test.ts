// What a call passes on to the calls in its recipes.
import { chmodSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { failure, ok, project } from '../support/project.js';

const INNER = "mode := 'dev'\ninner:\n  @echo {{mode}}\n";
const calling = (command, files) => project(`${INNER}outer:\n  @${command}\n`, files);

describe('--inherit', () => {
  test.each([
    ['just inner', 'prod'],
    ['jr inner', 'prod'],
    ['just mode=own inner', 'own'],
    ['just --evaluate mode; echo', 'prod'],
    ['echo {{`just inner`}}', 'prod'],
    ['cd empty && just inner', 'prod'],
    ['cd other && just -f ../justfile inner', 'prod'],
    ['cd other && just inner', 'other'],
    ['cd other && just back', 'prod'],
    ['cd falls-back && just inner', 'prod'],
    ['just -f link inner', 'prod'],
    ['cd twin && just inner', 'dev'],
    ['just --summary', 'inner outer'],
    ['just --command just inner', 'prod'],
  ])('with `%s`', (command, output) => {
    const subject = calling(command, {
      'empty/file': '',
      'other/justfile': "mode := 'other'\ninner:\n  @echo {{mode}}\nback:\n  @just ../inner",
      'twin/file': '',
      'falls-back/justfile': 'set fallback',
    });
    symlinkSync('justfile', subject.path('link'));
    symlinkSync('../justfile', subject.path('twin/justfile'));
    expect(subject.run('--inherit mode=prod outer')).toEqual(ok(`${output}\n`));
  });

  test('is off by default, and JR_INHERIT turns it on', () => {
    const subject = calling('just inner');
    expect(subject.run('mode=prod outer')).toEqual(ok('dev\n'));
    expect(subject.run('mode=prod outer', { env: { JR_INHERIT: 'false' } })).toEqual(ok('dev\n'));
    expect(subject.run('mode=prod outer', { env: { JR_INHERIT: '1' } })).toEqual(ok('prod\n'));
  });

  test('goes down several calls, with any text and with the overrides of modules', () => {
    const subject = project("mod m\nv := ''\na:\n  @just v=middle b\nb:\n  @just c m::d\nc:\n  @echo {{v}}", {
      'm.just': "export w := ''\nd:\n  @printf '%s\\n' \"$w\"",
    });
    expect(subject.run(['--inherit', '--set', 'm::w', 'it\'s "x" $y\n', 'v=top', 'a'])).toEqual(
      ok('middle\nit\'s "x" $y\n\n'),
    );
  });

  test.each([
    ['just inner', 'prod'],
    ['cd empty && just inner', 'prod'],
    ['cd / && just inner', 'prod'],
    ['cd other && just inner', 'other'],
    ['just -f justfile inner', 'usual'],
  ])('passes on --justfile: `%s`', (command, output) => {
    const subject = project('inner:\n  @echo usual', {
      'ci.just': `${INNER}outer:\n  @${command}`,
      'empty/file': '',
      'other/justfile': 'inner:\n  @echo other',
    });
    expect(subject.run('--inherit -f ci.just mode=prod outer')).toEqual(ok(`${output}\n`));
  });

  test('passes on a justfile from standard input or Markdown', () => {
    const text = `${INNER}outer:\n  @just inner\n  @just -f {{justfile()}} inner\n`;
    const subject = project(undefined, { 'tasks.md': `\`\`\`just\n${text}\`\`\`\n` });
    expect(subject.run('--inherit -f - mode=prod outer', { stdin: text })).toEqual(ok('prod\nprod\n'));
    expect(subject.run('--inherit -f tasks.md mode=prod outer')).toEqual(ok('prod\nprod\n'));
  });

  test('passes on --yes and --no-cache, but not to another justfile', () => {
    const recipes = `[confirm]\nask:\n  @echo asked\n[metadata("jr:inputs", "justfile")]\nbuild:\n  @echo built\n`;
    const subject = project(`${recipes}here name:\n  @just {{name}}\nthere name:\n  @just other/{{name}}`, {
      'other/justfile': recipes,
    });
    subject.run('here build there build');
    expect(subject.run('--inherit --yes --no-cache here ask here build')).toEqual(ok('asked\nbuilt\n'));
    expect(subject.run('--inherit --no-cache there build').stdout).toBe('');
    expect(subject.run('--inherit --yes there ask')).toMatchObject({ status: 1, stdout: '' });
  });

  test('reaches jr even if another just is installed', () => {
    const subject = calling('just inner', { '../bin/just': '#!/bin/sh\necho installed' });
    chmodSync(join(subject.bin, 'just'), 0o755);
    expect(subject.run('mode=prod outer')).toEqual(ok('installed\n'));
    expect(subject.run('--inherit mode=prod outer')).toEqual(ok('prod\n'));
  });

  test('makes a recipe run again when an override that only its nested call reads has changed', () => {
    const subject = project(`${INNER}[metadata("jr:inputs", "justfile", "jr:restore")]\nouter:\n  @just inner`);
    const outputs = ['', 'mode=a ', 'mode=a ', 'mode=b '].map((set) => subject.run(`--inherit ${set}outer`).stdout);
    expect(outputs).toEqual(['dev\n', 'a\n', '', 'b\n']);
  });

  test.each(['nonsense', '{}', '[null, 1, {}]'])('ignores JR_INHERITED=%s', (JR_INHERITED) => {
    expect(project(INNER).run('inner', { env: { JR_INHERITED } })).toEqual(ok('dev\n'));
  });
});

describe('JR_OUTPUT and JR_REPORT', () => {
  test('give one prefix, also if a start-up file sets the variable again', () => {
    const env = { JR_OUTPUT: 'prefixed' };
    const expected = calling('echo dev').run('--output prefixed outer');
    expect(expected.stdout).toMatch(/^\S*outer.* dev\n$/);
    for (const command of ['just inner', 'JR_OUTPUT=prefixed just inner', 'echo {{`just inner`}}'])
      expect(calling(command).run('outer', { env })).toEqual(expected);
    expect(calling('just inner').run('--output interleaved outer', { env })).toEqual(ok('dev\n'));
  });

  test('give one table', () => {
    const { stderr } = calling('just inner').run('outer', { env: { JR_REPORT: 'true' } });
    expect([/outer +run/.test(stderr), stderr.includes('inner')]).toEqual([true, false]);
  });

  test('count in a nested call if the outer one has neither, and a nested flag always counts', () => {
    expect(calling('JR_OUTPUT=prefixed just inner').run('outer').stdout).toMatch(/inner.* dev/);
    expect(calling('just --report inner').run('--report outer').stderr).toMatch(/inner +run[^]*outer +run/);
  });

  test('give way to --dry-run, and may be empty', () => {
    expect(project(INNER).run('--dry-run', { env: { JR_REPORT: '1', JR_OUTPUT: '' } })).toEqual(ok('', 'echo dev\n'));
  });

  test.each(['JR_OUTPUT', 'JR_REPORT', 'JR_INHERIT'])('%s refuses a value that it does not know', (name) => {
    expect(project(INNER).run([], { env: { [name]: 'maybe' } })).toEqual(failure(`value for ${name}`, 2));
  });
});

describe('a cached recipe that calls itself', () => {
  const CACHED = '[metadata("jr:inputs", "justfile", "jr:outputs", "out", "jr:restore", "jr:clean")]';
  const BUILD = `${CACHED}\nbuild target='all':\n  @mkdir -p out; touch out/{{ target }}\n`;
  const unlessNested = (command) => `  @[ {{ target }} != all ] || { ${command}; }\n`;

  test.each([
    ['in a line', unlessNested('just build a; just build b')],
    ['through another recipe', `${unlessNested('just other')}other: (build 'a') (build 'b')\n`],
    ['through two calls', `${unlessNested('just other')}other:\n  @just build a; just build b\n`],
    ['from another directory', unlessNested('cd out; just build a; just build b')],
    ['in a backtick', "  @: {{ if target == 'all' { `just build a; just build b` } else { '' } }}\n"],
  ])('%s runs, and keeps what each call made', (_, more) => {
    const subject = project(BUILD + more);
    expect(subject.run('build')).toMatchObject({ status: 0 });
    expect(subject.shell('ls out').stdout).toBe('a\nall\nb\n');
  });

  test('is recorded and stored as a whole', () => {
    const subject = project(BUILD + unlessNested('just build a'));
    expect(subject.shell('jr build; jr build; rm -r out; jr build; ls out')).toEqual(
      ok('a\nall\n', 'skipping `build`: up to date\nrestored `build` from the cache\n'),
    );
  });

  test('uses the cache again once the outer run has ended', () => {
    const subject = project('[metadata("jr:inputs", "justfile")]\nbuild:\n  @export -p > saved');
    expect(subject.shell('jr build; . ./saved; jr build')).toEqual(ok('', 'skipping `build`: up to date\n'));
  });
});
