import { chmodSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { failure, JR, ok, project, waitFor } from '../support/project.js';

const UNSTABLE = { env: { JUST_UNSTABLE: '1' } };

describe('recipes', () => {
  test.each([
    ['lines are echoed to standard error', 'a:\n  echo x', '', ok('x\n', 'echo x\n')],
    ['@ on the recipe inverts echoing', '@a:\n  echo x\n  @echo y', '', ok('x\ny\n', 'echo y\n')],
    [
      'a failing line gives its exit code',
      'a:\n  @exit 7\n  @echo no',
      '',
      { status: 7, stdout: '', stderr: 'error: recipe `a` failed on line 2 with exit code 7\n' },
    ],
    [
      'a killed line gives 128 plus the signal',
      'a:\n  @kill -9 $$',
      '',
      { status: 137, stdout: '', stderr: 'error: recipe `a` was terminated on line 2 by signal 9\n' },
    ],
    ['[no-exit-message] keeps the code', '[no-exit-message]\na:\n  @exit 3', '', { status: 3, stdout: '', stderr: '' }],
    [
      'a backtick gives its exit code, even as an argument',
      'x := trim(`exit 4`)\na:',
      '',
      failure('backtick failed', 4),
    ],
    ['a guard ends only its recipe', 'set guards\na: && b\n  @?false\n  @echo no\nb:\n  @echo b', '', ok('b\n')],
    ['each argument list runs once', 'a: (b "1") (b "2") (b "1")\nb x:\n  @echo {{x}}', '', ok('1\n2\n')],
    ['recipes after && run again', 'a: b && b\n  @echo a\nb:\n  @echo b', '', ok('b\na\nb\n')],
    ['a line is evaluated after the one before has run', 'a:\n  @echo x > f\n  @echo {{`cat f`}}', '', ok('x\n')],
    [
      '[env] outranks exports and parameters',
      'export K := "e"\n[env("K", "attr")]\na $K="p":\n  @echo $K',
      '',
      ok('attr\n'),
    ],
    [
      "a function's backtick does not see [env]",
      'f() := `echo ${K-no}`\n[env("K", "v")]\na:\n  @echo {{f()}}',
      '',
      ok('no\n'),
    ],
    ['unexport removes a variable', 'unexport HOME\na:\n  @echo ${HOME-gone}', '', ok('gone\n')],
    ['set lazy skips what is not used', 'set lazy\nx := `exit 1`\na:\n  @echo a', '', ok('a\n')],
    [
      'variables are evaluated in the order that functions lead to',
      'c := `echo c >&2`\nb := `echo b >&2`\nf(z) := c\na := f(b)\nr:',
      '',
      ok('', 'c\nb\n'),
    ],
    ['a dependency maps over a list', 'set lists\na *xs: *(b *xs)\nb x:\n  @echo "<{{x}}>"', 'a 1 2', ok('<1>\n<2>\n')],
    ['--quiet mutes lines but not scripts', 'a: b\n  echo a\nb:\n  #!/bin/sh\n  echo b', '--quiet', ok('b\n')],
    ['--no-deps skips dependencies', 'a: b && b\n  @echo a\nb:\n  @echo b', '--no-deps a', ok('a\n')],
    ['a timestamp shows quiet lines too', '[timestamp("at")]\na:\n  @true', '', ok('', '[at] true\n')],
    [
      '--explain and --verbose describe the run',
      '# why\na:\n  @true',
      '--explain -v',
      ok('', '===> running recipe `a`...\n#### why\ntrue\n'),
    ],
    ['--command has the exports', 'export K := "v"', '--command printenv K', ok('v\n')],
    ['a backtick can write to /dev/stdout', 'x := `echo a; echo b > /dev/stdout`', '--evaluate x', ok('a\nb')],
    [
      "a backtick's output has no size cap",
      'x := len(`head -c 5000000 /dev/zero | tr "\\0" a`)',
      '--evaluate x',
      ok('1'),
    ],
    [
      'names that JavaScript knows are ordinary',
      'export __proto__ := "p"\nconstructor:\n  @echo $__proto__ {{env("toString", "d")}}',
      'constructor',
      ok('p d\n'),
    ],
  ])('%s', (_, justfile, args, result) => {
    expect(project(justfile).run(args === '' ? [] : args, UNSTABLE)).toEqual(result);
  });

  test('recipes share standard input, and take only what they read', () => {
    expect(project('a:\n  @read x; echo 1$x\n  @read y; echo 2$y').shell('printf "p\\nq\\n" | jr')).toEqual(
      ok('1p\n2q\n'),
    );
  });

  test('[parallel] runs dependencies at once, and --jobs limits that', () => {
    const meeting = project(`[parallel]\na: b c\nb:\n  @touch b; ${waitFor('c')}\nc:\n  @touch c; ${waitFor('b')}`);
    expect(meeting.run()).toEqual(ok(''));
    expect(
      project('[parallel]\na: (b "1") (b "2")\nb n:\n  @mkdir turn; sleep 0.1; rmdir turn').run('--jobs 1'),
    ).toEqual(ok(''));
  });

  test('unstable features are refused unless allowed', () => {
    const lists = project('set lists\na:');
    expect(lists.run()).toEqual(failure('the `lists` setting is unstable'));
    expect(lists.run('--unstable')).toEqual(ok(''));
    expect(lists.run('--summary')).toEqual(ok('a\n'));
  });

  test('set lazy holds for the modules below', () => {
    const files = { 'm.just': 'mod n\nx := `exit 1`', 'n.just': 'y := `exit 1`\nz := "z"\na:\n  @echo {{z}}' };
    expect(project('set lazy\nmod m', files).run('m n a')).toEqual(ok('z\n'));
  });

  test("--evaluate also evaluates submodules' exports", () => {
    expect(project('mod m', { 'm.just': 'export y := `echo m >&2`' }).run('--evaluate')).toEqual(ok('', 'm\n'));
  });

  test.each([
    ['JST-9', '+0900'],
    ['<-0330>3:30', '-0330'],
    ['XST1:02:33', '-0103'],
    ['XST-5:30XDT-5:30,M3.5.0,M10.5.0', '+0530'],
    ['Asia/Kolkata', '+0530'],
  ])('TZ=%s', (TZ, offset) => {
    expect(project('x := datetime("%z")').run('--evaluate x', { env: { TZ } })).toEqual(ok(offset));
  });
});

describe('finding the justfile', () => {
  test.each(['justfile', 'Justfile', 'JUSTFILE', '.justfile'])('%s is found from below', (name) => {
    const found = project(undefined, { [name]: 'a:\n  @pwd', 'x/y/z': '' });
    expect(found.run('a', { cwd: 'x/y' })).toEqual(ok(`${found.dir}\n`));
  });

  test('set fallback goes upwards', () => {
    expect(project('a:\n  @echo up', { 'x/justfile': 'set fallback\nb:' }).run('-v a', { cwd: 'x' }).stderr).toMatch(
      /^Trying \.\.\/justfile\n/,
    );
  });

  test('--ceiling ends the search', () => {
    const nested = project('a:', { 'x/y': '' });
    expect(nested.run(['--ceiling', nested.path('x')], { cwd: 'x' })).toEqual(failure('no justfile found'));
  });

  test("-g runs the user's justfile in the project's root", () => {
    const global = project(undefined, { '../home/.justfile': 'a:\n  @pwd', '.git/HEAD': '', 'x/y': '' });
    expect(global.run('-g a', { cwd: 'x' })).toEqual(ok(`${global.dir}\n`));
  });

  test('standard input and Markdown are justfiles too', () => {
    const other = project(undefined, { 'doc.md': '# Tasks\n\n```just\na:\n  @echo md\n```\n' });
    expect(other.run('-f -', { stdin: 'a:\n  @echo in' })).toEqual(ok('in\n'));
    expect(other.run('-f doc.md')).toEqual(ok('md\n'));
    expect(other.leftovers()).toEqual([]);
  });

  test.each([
    [{ justfile: 'import "a"', a: 'import "justfile"' }, 'and so by itself'],
    [{ justfile: 'import "a"\n\nf() := ""', a: 'f() := ""' }, '——▶ a:1:1'],
    [{ justfile: 'import "a"\n[default]\nb:', a: '[default]\na:' }, '——▶ justfile:3:1'],
    [{ justfile: 'import "a"' }, 'there is no file'],
    [{ justfile: 'mod m', 'm.just': '', 'm/mod.just': '' }, 'more than one source file'],
    [{ justfile: 'mod? m\na: m::b' }, 'the justfile has no recipes'],
    [{ justfile: '', '.justfile': '' }, 'more than one justfile'],
  ])('%j is refused', (files, message) => {
    expect(project(undefined, files).run()).toEqual(failure(message));
  });
});

describe('recipes that call just', () => {
  const NESTED =
    'v := "a"\nouter:\n  @just v=b inner\n  @{{just_executable()}} inner\n  @echo {{`just --version`}}\n  @test -x {{require("just")}}\ninner:\n  @echo {{v}}';

  test('reach this jr when none is installed', () => {
    expect(project(NESTED).run()).toEqual(ok('b\na\njust 1.59.0\n'));
  });

  test('reach it when the justfile sets PATH', () => {
    expect(project('export PATH := "/nowhere:" + env("PATH")\na:\n  @just b\nb:\n  @echo b').run()).toEqual(ok('b\n'));
  });

  test('get an untouched environment when a just is installed', () => {
    const installed = project('a:\n  @just; echo $PATH; env | cut -d= -f1 | grep -v -e ^_ -e SHLVL | sort | xargs', {
      '../bin/just': '#!/bin/sh\necho other',
    });
    chmodSync(join(installed.bin, 'just'), 0o755);
    const names = [...Object.keys(installed.env), 'PWD'].sort().join(' ');
    expect(installed.run()).toEqual(ok(`other\n${installed.env.PATH}\n${names}\n`));
  });

  test('through a link named just, jr says that it is just', () => {
    const linked = project('a x:');
    symlinkSync(JR, join(linked.bin, 'just'));
    expect(linked.shell('just --version').stdout).toBe('just 1.59.0\n');
    expect(linked.shell('just --usage a').stdout).toMatch(/^Usage: just a x\n/);
    expect(linked.run('--version').stdout).toMatch(/^jr \d+\.\d+\.\d+ \(matches just 1\.59\.0\)\n$/);
  });
});

describe('commands', () => {
  test.each([
    ['exit 130', [], ok('')],
    ['cat /dev/stdin > /dev/stdout', [], ok('a\n')],
    ['echo a a', ['--one'], failure('`--one` allows 1 recipe')],
    ['exit 2', [], failure('failed with exit code 2', 2)],
  ])('--choose with the chooser `%s`', (chooser, flags, result) => {
    const choosing = project('a:\n  @echo a');
    expect(choosing.run([...flags, '--choose', '--chooser', chooser])).toEqual(result);
    expect(choosing.leftovers()).toEqual([]);
  });

  test.each(['--tree a --tree-format dot', '--tree --tree-format dot a'])('%s runs nothing', (args) => {
    expect(project('x := `exit 1`\na: b\n  exit 1\nb:\nc:').run(args)).toEqual(
      ok('digraph recipes {\n    "a";\n    "b";\n    "a" -> "b";\n}\n'),
    );
  });

  test('--init writes a formatted justfile that runs, and never overwrites one', () => {
    const fresh = project(undefined, { '.git/HEAD': '', 'x/y': '' });
    expect(fresh.run('--init', { cwd: 'x' })).toEqual(ok('', `wrote justfile to \`${fresh.path('justfile')}\`\n`));
    expect(fresh.run('--fmt --check')).toEqual(ok(''));
    expect(fresh.run().stdout).toContain('hello');
    expect(fresh.run('--init')).toEqual(failure('already a justfile'));
  });

  test('--edit opens the editor and passes on its failure', () => {
    const edited = project('broken');
    expect(edited.run('--edit', { env: { VISUAL: 'echo', EDITOR: 'false' } })).toEqual(
      ok(`${edited.path('justfile')}\n`),
    );
    expect(edited.run('--edit', { env: { EDITOR: 'false' } })).toEqual(failure('failed with exit code 1'));
    expect(edited.run('--edit', { env: { EDITOR: 'no-such-editor' } })).toEqual(failure('cannot start the editor'));
  });

  test('--choose offers the recipes that need no arguments, and runs each answer', () => {
    expect(project('b:\n  @echo b\na:\n  @echo a\nc x:\n_d:').run(['--choose', '--chooser', 'tee offered'])).toEqual(
      ok('a\nb\n'),
    );
  });

  test.each([
    ['--help', '--watch-path <GLOB>'],
    ['--man', '\\-\\-keep\\-going'],
    ['--changelog', '# Changelog'],
  ])('%s needs no justfile', (flag, text) => {
    expect(project().run(flag)).toEqual(ok(expect.stringContaining(text)));
  });

  test('a mistake in the flags exits with 2', () => {
    expect(project('a:').run('--lis')).toEqual(failure('did you mean `--list`?', 2));
  });
});
