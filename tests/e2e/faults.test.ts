import { spawnSync } from 'node:child_process';
import { chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { failure, has, IS_STANDALONE, JR, ok, project } from '../support/project.js';

const IS_ROOT = process.getuid() === 0;
const UNSHARE = IS_ROOT ? '-m' : '-rm';
const CAN_MOUNT = spawnSync('unshare', [UNSHARE, 'mount', '-t', 'tmpfs', 'none', '/mnt']).status === 0;
const lines = (count, make) => Array.from({ length: count }, (_, index) => `${make(index)}\n`).join('');
const oneLine = (cause) => failure(new RegExp(`^error: [^\\n]*${cause}[^\\n]*\\n((help|note): .*\\n)?$`));

describe.skipIf(IS_STANDALONE || parseInt(process.versions.node) < 24)('while V8 allocates in the background', () => {
  test.each([
    ['an error', ['-f', '/dev/zero'], 1],
    ['a listing', ['--list'], 0],
    ['a run', ['a'], 3],
  ])('jr ends after %s', (_, args, status) => {
    const subject = project('a:\n  @exit 3\n');
    // The flag turns a rare hang in `process.exit` into a common one.
    const run = () => subject.exec(process.execPath, ['--stress-concurrent-allocation', JR, ...args]).status;
    expect(Array.from({ length: 5 }, run)).toEqual(Array(5).fill(status));
  });
});

describe('script files', () => {
  test.each(['exit 0', 'exit 3'])('are private, and go after %s', (ending) => {
    const scripted = project(`a:\n  #!/bin/sh\n  ls -ld "$0" "\${0%/*}" | cut -c1-10; mkdir "$0.d"; ${ending}`);
    expect(scripted.run().stdout).toBe('drwx------\n-rwx------\n');
    expect(scripted.leftovers()).toEqual([]);
  });

  test('go to the system directory if the runtime directory is unusable', () => {
    expect(project('[script]\na:\n  echo ok').run([], { env: { XDG_RUNTIME_DIR: '/proc/none' } })).toEqual(ok('ok\n'));
  });

  test.runIf(CAN_MOUNT)('run from a noexec mount', () => {
    const scripted = project(
      '[positional-arguments]\na x:\n  #!/usr/bin/env sh\n  echo $1; just b\nb:\n  @echo nested',
    );
    expect(scripted.shell(`unshare ${UNSHARE} sh -c 'mount -t tmpfs -o noexec none "$TMPDIR" && jr a hi'`)).toEqual(
      ok('hi\nnested\n'),
    );
  });
});

describe('--fmt', () => {
  test('keeps the mode and the symbolic link', () => {
    const linked = project(undefined, { 'real/tasks': 'a:\n  b' });
    symlinkSync('real/tasks', linked.path('justfile'));
    chmodSync(linked.path('real/tasks'), 0o751);
    expect(linked.run('--fmt').status).toBe(0);
    expect([
      lstatSync(linked.path('justfile')).isSymbolicLink(),
      statSync(linked.path('justfile')).mode & 0o777,
    ]).toEqual([true, 0o751]);
    expect(linked.read('real/tasks')).toBe('a:\n    b\n');
  });

  test.each([
    ['Latin-1', (text) => Buffer.from(text, 'latin1')],
    ['UTF-16LE', (text) => Buffer.from(`\uFEFF${text}`, 'utf16le')],
    ['UTF-16BE', (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16()],
    [
      'UTF-8 mixed with Windows-1252',
      (text) => Buffer.concat([Buffer.from('# 💀 é\n\n'), Buffer.from(`#\x80\x85\xa0\n\n${text}`, 'latin1')]),
    ],
  ])('writes %s back as it found it', (_, encode) => {
    const encoded = project(encode('# caf\xe9\na:\n  b\n'));
    expect(encoded.run('--fmt').status).toBe(0);
    expect(readFileSync(encoded.path('justfile'))).toEqual(encode('# caf\xe9\na:\n    b\n'));
  });

  test('keeps a hard link', () => {
    expect(project('a:\n  b').shell('ln justfile twin; jr -q --fmt; cat twin')).toEqual(ok('a:\n    b\n'));
  });

  test.runIf(CAN_MOUNT)('formats a file that is a mount of its own, as in a container', () => {
    const mounted = project('', { real: 'a:\n        b' });
    expect(mounted.shell(`unshare ${UNSHARE} sh -c 'mount --bind real justfile && jr -q --fmt'; ls`)).toEqual(
      ok('justfile\nreal\n'),
    );
    expect(mounted.read('real')).toBe('a:\n    b\n');
  });

  const LARGE = lines(3000, (index) => `x${index}:="v"`);

  test.each(['true', 'ln justfile ../twin'])(
    'leaves the file whole when the write is cut short, after `%s`',
    (setUp) => {
      const limited = project(LARGE);
      expect(limited.shell(`${setUp}; trap "" XFSZ; ulimit -f 34; jr --fmt`)).toEqual(failure('cannot write'));
      expect([limited.read('justfile'), readdirSync(limited.dir)]).toEqual([LARGE, ['justfile']]);
    },
  );

  test.runIf(CAN_MOUNT)('leaves the file whole on a full disk', () => {
    const script =
      'mount -t tmpfs -o size=48k none "$HOME" && cp justfile "$HOME" && jr -f "$HOME/justfile" --fmt; cmp justfile "$HOME/justfile" && ls "$HOME"';
    expect(project(LARGE).shell(`unshare ${UNSHARE} sh -c '${script}'`)).toEqual(
      ok('justfile\n', expect.stringContaining('no space left')),
    );
  });

  test.runIf(has('strace')).each(['fsync', 'rename,renameat,renameat2'])(
    'leaves the file whole when killed at %s',
    (calls) => {
      const killed = project(LARGE);
      expect(
        killed.shell(`strace -f -o /dev/null -e trace=${calls} -e inject=${calls}:signal=KILL jr --fmt; echo $?`)
          .stdout,
      ).toBe('137\n');
      expect(killed.read('justfile')).toBe(LARGE);
    },
  );
});

describe('output', () => {
  const MANY = lines(8000, (index) => `# a comment of some length for recipe ${index}\nr${index}:`);

  test('ends quietly when the reader leaves', () => {
    expect(project(MANY).shell('set -o pipefail; jr --list | head -n 1')).toEqual(ok('Available recipes:\n'));
  });

  test.each([
    ['blocking', ''],
    ['non-blocking', 'perl -MFcntl -e "fcntl(STDOUT, F_SETFL, O_NONBLOCK); exec @ARGV" '],
  ])('arrives whole through a slow %s pipe', (_, wrapper) => {
    const large = project(MANY);
    expect(large.shell(`${wrapper}jr --list | (sleep 0.5; cat)`)).toEqual(large.run('--list'));
  });

  test("stays in order with the recipes' own", () => {
    const long = 'x'.repeat(100_000);
    expect(project(`a:\n  echo 1 # ${long}\n  echo 2`).shell('jr 2>&1 | (sleep 0.5; cat)').stdout).toBe(
      `echo 1 # ${long}\n1\necho 2\n2\n`,
    );
  });

  test.runIf(process.platform === 'linux')('reports a full device', () => {
    expect(project('a:').shell('jr --list > /dev/full')).toEqual(oneLine('no space left'));
  });
});

describe('descriptors', () => {
  test.each([
    ['jr read <(echo hi)', 'hi\n'],
    ['echo hi > f; jr read /dev/fd/7 7<f', 'hi\n'],
    ['echo hi | jr read /dev/fd/3 3<&0 0</dev/null', 'hi\n'],
    ['echo hi > f; jr read /dev/fd/200 200<f', 'hi\n'],
    ['jr write 3>&1', 'hi\n'],
  ])('%s', (script, stdout) => {
    expect(project('read f:\n  @cat {{f}}\nwrite:\n  @echo hi >&3').shell(script)).toEqual(ok(stdout));
  });

  test("none of jr's own reach a recipe", () => {
    const listing = project('x := `true`\na:\n  @ls /dev/fd');
    expect(listing.shell('jr')).toEqual(listing.shell('sh -c "ls /dev/fd"'));
  });

  test.runIf(has('make'))("make's jobserver reaches a make inside a recipe", () => {
    const files = { Makefile: 'all:\n\t+@jr\n', 'inner.mk': 'all:\n\t@echo $(findstring jobserver,$(MAKEFLAGS))\n' };
    expect(project('a:\n  @make -s -f inner.mk', files).shell('make -s -j4')).toEqual(ok('jobserver\n'));
  });
});

describe('a one-line cause', () => {
  test.each([
    [
      'a missing shell',
      'set shell := ["no-such-shell"]\na:\n  @true',
      'jr',
      '`no-such-shell`: it was not found on PATH',
    ],
    ['a missing interpreter', 'a:\n  #!/no/such', 'jr', '`/no/such`: no such file'],
    [
      'a deleted current directory',
      'a:',
      'mkdir d; cd d; rmdir ../d; jr',
      'current (directory no longer exists|working directory was deleted)',
    ],
    [
      'a working directory that a recipe deletes',
      'set working-directory := "d"\na:\n  @rmdir ../d\n  @true',
      'mkdir d; jr',
      'working directory .* does not exist',
    ],
    ['a command that is too long', `a:\n  @true ${'x'.repeat(3_000_000)}`, 'jr', 'too long for the system'],
    ['a NUL in a command', 'a:\n  @echo {{"\\u{0}"}}', 'jr', 'NUL character'],
    ['a justfile that is a directory', 'a:', 'jr -f .', 'it is a directory'],
    ['an unusable --tempdir', '[script]\na:\n  true', 'jr --tempdir none', 'in `none`: no such file'],
  ])('for %s', (_, justfile, script, cause) => {
    expect(project(justfile).shell(script)).toEqual(oneLine(cause));
  });

  test.runIf(!IS_ROOT || has('setpriv')).each(['justfile', 'more.just', '.env'])('for an unreadable %s', (name) => {
    const asUser = IS_ROOT ? 'setpriv --bounding-set=-dac_override,-dac_read_search ' : '';
    expect(
      project('set dotenv-load\nimport "more.just"\na:', { 'more.just': '', '.env': '' }).shell(
        `chmod 0 ${name}; ${asUser}jr`,
      ),
    ).toEqual(oneLine(`${name}\`: permission denied`));
  });
});

describe('size', () => {
  test.each([
    ['dependencies', `${lines(20_000, (index) => `r${index}: r${index + 1}`)}r20000:\n  @echo end`],
    ['recipes after &&', `${lines(20_000, (index) => `r${index}: && r${index + 1}`)}r20000:\n  @echo end`],
    ['variables', `a:\n  @echo {{v0}}\n${lines(20_000, (index) => `v${index} := v${index + 1}`)}v20000 := "end"`],
    [
      'lazy variables in a setting',
      `set lazy\nset tempdir := v0\na:\n  @echo {{v0}}\n${lines(20_000, (index) => `v${index} := v${index + 1}`)}v20000 := "end"`,
    ],
    ['concatenations', `a:\n  @echo {{${'"" + '.repeat(20_000)}"end"}}`],
    ['else-ifs', `a:\n  @echo {{${'if "a" == "b" { "" } else '.repeat(20_000)}{ "end" } }}`],
  ])('a chain of 20,000 %s runs and dumps', (_, justfile) => {
    const long = project(justfile);
    expect(long.run()).toEqual(ok('end\n'));
    expect(long.run('--json').status).toBe(0);
  });

  test.each([
    ['an endless justfile', 'a:', '-f /dev/zero', '16 MiB'],
    ['an endless .env', 'a:', '-E /dev/zero', '16 MiB'],
    ['an endless read()', 'x := read("/dev/zero")', '--evaluate', '128 MiB'],
    ['100,000 parentheses', `x := ${'('.repeat(100_000)}`, '--evaluate', 'nest at most 256'],
    ['100,000 negations', `x := ${'!'.repeat(100_000)}""`, '--evaluate', 'at most 1000'],
    ['millions of tokens', '('.repeat(8_000_000), '--evaluate', 'tokens'],
    ['a huge choose()', 'x := choose("99999999999", HEX)', '--evaluate', 'the limit is'],
    [
      'a doubling string',
      `v0 := "ab"\n${lines(60, (index) => `v${index + 1} := v${index} + v${index}`)}`,
      '--evaluate v60',
      'limit',
    ],
    [
      'a doubling list',
      `set lists\nv0 := ""\n${lines(60, (index) => `v${index + 1} := [v${index}, v${index}]`)}`,
      '--unstable --evaluate v60',
      'limit',
    ],
    [
      'a growing replace()',
      `v0 := "aaaaaaaa"\n${lines(9, (index) => `v${index + 1} := replace(v${index}, "a", v${index})`)}`,
      '--evaluate v9',
      'limit',
    ],
    ['endless recursion', 'f() := f()\nx := f()', '--unstable --evaluate', 'nest more than 256'],
  ])('%s is refused within a cap on memory', (_, justfile, args, message) => {
    const { status, stderr } = project(justfile).run(args, { env: { NODE_OPTIONS: '--max-old-space-size=400' } });
    expect([status, stderr]).toEqual([1, expect.stringContaining(message)]);
    expect(stderr.length).toBeLessThan(2000);
  });
});
