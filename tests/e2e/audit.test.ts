import * as fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { failure, has, ok, project, waitFor } from '../support/project.js';

const DECLARED = '[metadata("jr:inputs", "in", "jr:outputs", "out", "jr:restore")]\n';
const COMPLETE = '`build` reads and writes nothing that it does not declare\n';

/** Adds the proposed attributes above the recipe `build`. */
function accept(subject, { stdout }) {
  const attributes = stdout.match(/\[metadata.*/g).join('\n');
  return subject.write({ justfile: subject.read('justfile').replace(/^build/m, () => `${attributes}\nbuild`) });
}

describe.runIf(process.platform === 'linux' && has('strace'))('with strace', () => {
  test('it lists what a declaration misses, and finds nothing once that is added', () => {
    const subject = project(`${DECLARED}build:\n  @cat in config > out; echo $MODE > log`, {
      in: '',
      config: '',
      unread: '',
    });
    const result = subject.run('--audit build', { env: { MODE: '' } });
    expect(result).toEqual({
      status: 1,
      stderr: '',
      stdout: `\`build\` does not declare all that it uses:
  reads  config
  writes log
  reads  $MODE
add below its other attributes:
  [metadata("jr:inputs", "config")]
  [metadata("jr:outputs", "log")]
  [metadata("jr:env", "MODE")]
`,
    });
    expect(accept(subject, result).run('--audit', { env: { MODE: '' } })).toEqual(ok(COMPLETE));
  });

  test('it proposes a first declaration with the widest patterns that take in nothing else', () => {
    const names = [
      'src/a',
      'src/deep/b',
      'lib/a.c',
      'lib/x/b.c',
      'lib/notes',
      'one.h',
      'two.h',
      'doc/a.md',
      'doc/b.md',
    ];
    const body = 'mkdir -p dist/js; cat src/a src/deep/b lib/*.c lib/x/* *.h doc/a.md > dist/js/all';
    const subject = project(`build:\n  #!/bin/sh\n  ${body}`, Object.fromEntries(names.map((name) => [name, ''])));
    const result = subject.run('--audit');
    expect([result.status, result.stdout.match(/\[metadata.*/g)]).toEqual([
      1,
      ['[metadata("jr:inputs", "doc/a.md", "lib/**/*.c", "*.h", "src")]', '[metadata("jr:outputs", "dist")]'],
    ]);
    expect(accept(subject, result).shell('jr; jr').stderr).toBe('skipping `build`: up to date\n');
  });

  test('its proposal holds for names that mean something in a pattern or a string', () => {
    const names = ['[id].a', '!b', '~c', 'd"e\\f', 'g\nh', '{i,j}', '*', 'jr:k', 'é \x1b'];
    const subject = project('build:\n  @cat -- * > /dev/null', Object.fromEntries(names.map((name) => [name, ''])));
    const result = subject.run('--audit');
    expect(result.stdout).not.toContain('\x1b');
    expect(accept(subject, result).write({ '.other': '' }).run('--audit')).toEqual(ok(COMPLETE));
  });

  test.each([
    ['a temporary file', 'echo > temp; cat temp; rm temp; echo > $TMPDIR/x'],
    ['`.git`', 'cat .git/HEAD; echo > .git/index'],
    ['a read below node_modules', 'cat node_modules/a/index.js'],
    ["a dependency's outputs", 'cat made'],
    ["a dependency's inputs", 'cat source'],
    ['a file outside the project', 'cat /etc/passwd; echo > ~/elsewhere'],
    ['a file that is not there', 'cat missing 2>&1 || true'],
    ['a link to an input', 'cat link'],
    ['a variable that the body sets, or that says where things are', 'a=1; for b in $a; do echo $b $HOME $0 $$; done'],
    ['an exported variable, or one that a wildcard covers', 'echo $EXPORTED ${VITE_A-} {{ env("HOME") }}'],
  ])('%s is no finding', (_, command) => {
    const lib = '[metadata("jr:inputs", "source", "jr:outputs", "made")]\nlib:\n  @touch made\nbetween: lib\n';
    const head = `export EXPORTED := ""\n${DECLARED}[metadata("jr:env", "VITE_*")]\n`;
    const subject = project(`${head}build: between\n  @{ ${command}; } > out\n${lib}`, {
      in: '',
      other: '',
      source: '',
      '.git/HEAD': '',
      'node_modules/a/index.js': '',
    });
    subject.shell('ln -s in link');
    expect(subject.run('--audit')).toEqual(ok(`${COMPLETE.replace('build', 'lib')}\n${COMPLETE}`));
  });

  test.each([
    [
      'a write below node_modules',
      'mkdir node_modules/.cache; touch node_modules/.cache/x',
      '"jr:outputs", "node_modules/.cache"',
    ],
    ['a read from another directory', 'cd sub && cat ../other', '"jr:inputs", "other"'],
    ['a program', 'cd sub && ./tool', '"jr:inputs", "sub"'],
    ['a listed directory', 'ls sub > out', '"jr:inputs", "sub"'],
    ['a directory that a glob lists', 'echo sub/* > out', '"jr:inputs", "sub"'],
    ['an empty directory that is listed', 'ls empty > out', '"jr:optional-inputs", "empty"'],
    ['a file that is only tested for', 'test -f other', '"jr:inputs", "other"'],
    ['a file that is tested for in vain', 'if [ -f flag ]; then false; fi', '"jr:optional-inputs", "flag"'],
    ['a hard link', 'ln -f other out', '"jr:inputs", "other"'],
    ['a symlink', 'ln -sf other out', '"jr:inputs", "other"'],
    ['a read through a link in node_modules', 'cat node_modules/linked/tool > out', '"jr:inputs", "sub"'],
    ['a program behind such a link', 'node_modules/linked/tool', '"jr:inputs", "sub"'],
    ['what a nested call reads', 'jr inner', '"jr:inputs", "justfile", "other"'],
    ['an input that is written', 'touch in', '"jr:outputs", "in"'],
    ['a variable with a default', 'A=${A:-1}; echo $((B + 1)) > /dev/null', '"jr:env", "A", "B"'],
    ['a variable in another language', `node -e 'process.env.A'`, '"jr:env", "A"'],
  ])('%s is one', (_, command, proposal) => {
    const inner = '[metadata("jr:inputs", "other")]\ninner:\n  @cat other\n';
    const subject = project(`${DECLARED}build:\n  @touch out; ${command}\n${inner}`, {
      in: '',
      other: '',
      'node_modules/a': '',
    });
    subject.shell('mkdir sub empty; cp /bin/true sub/tool; ln -s ../sub node_modules/linked; jr inner');
    const { status, stdout } = subject.run('--audit');
    expect([status, stdout.match(/\[metadata.*/g)]).toEqual([1, [`[metadata(${proposal})]`]]);
  });

  test.runIf(has('git'))('a tracked file that is read and rewritten is both input and output', () => {
    const subject = project('build:\n  @sed -i s/a/b/ source state', { source: 'a', state: 'a' });
    expect(subject.shell('git init -q; git add source; jr --audit > audit.txt; grep metadata audit.txt').stdout).toBe(
      '  [metadata("jr:inputs", "source")]\n  [metadata("jr:outputs", "source", "state")]\n',
    );
  });

  test.runIf(has('gcc')).each([
    ['a static program that is started after a `cd`', '-static', 'cd sub && (cd . && ./tool; true)'],
    ['a program that is built with AddressSanitizer', '-fsanitize=address', 'ASAN_OPTIONS=verbosity=0 sub/tool'],
  ])('%s passes, and is a finding', (_, flag, command) => {
    const subject = project(`${DECLARED}build:\n  @touch out; ${command}`, { in: '', 'sub/a.c': 'int main() {}' });
    const { stdout, stderr } = subject.shell(`gcc ${flag} -o sub/tool sub/a.c; jr --audit`);
    expect([stdout.match(/\[metadata.*/g), stderr]).toEqual([['[metadata("jr:inputs", "sub/tool")]'], '']);
  });

  test.each([
    ['that it depends on', 'assets: build', 'assets', 1],
    ['that runs later', 'assets:', 'assets build', 1],
    ['that does not run', 'assets:', 'assets', 1],
    ['that it calls', 'assets:\n  @jr build', 'assets', 0],
  ])('it reports a write into the outputs of a recipe %s, unless that was called', (_, header, names, reports) => {
    const build = `${DECLARED}build:\n  @mkdir -p out; cp in out\n`;
    const subject = project(`${build}${header}\n  @mkdir -p out; touch out/logo`, { in: '' });
    const { status, stdout } = subject.run(`--audit ${names}`);
    const found = stdout.match(/^`assets` writes into the outputs of `build`:\n {2}writes out\/logo$/gm) ?? [];
    expect([status, found.length]).toEqual([1, reports]);
  });

  describe.runIf(has('git'))('in a repository', () => {
    test.each([
      [
        'the top files, and the search for packages, are no finding',
        'cat ../../base.json ../../*/*/package.json',
        null,
      ],
      ["another package's source is one", 'cat node_modules/lib/index.js', ['  reads  ../../packages/lib/index.js']],
    ])('in a package, %s', (_, command, reads) => {
      const subject = project(undefined, {
        'package.json': '{ "workspaces": ["apps/*", "packages/*"] }',
        'base.json': '',
        '.gitignore': 'node_modules',
        'packages/lib/package.json': '{}',
        'packages/lib/index.js': '',
        'apps/web/package.json': '{}',
        'apps/web/justfile': `[metadata("jr:cache")]\nbuild:\n  @${command} > /dev/null`,
      });
      const script =
        'git init -q; cd apps/web; mkdir node_modules; ln -s ../../../packages/lib node_modules; jr --audit';
      const { status, stdout } = subject.shell(script);
      expect([status, stdout.match(/^ {2}reads.*/gm)]).toEqual([reads ? 1 : 0, reads]);
    });

    const FILES = { 'src/a': 'a', 'data/big': 'big', '.env.local': '', '.gitignore': 'dist\ndata\n*.log\n.env*\n' };

    test.each([
      ['mkdir dist; cp src/a dist', ['"jr:cache", "dist"']],
      ['cat src/a .env.local > test.log', ['"jr:cache"']],
      [
        'mkdir dist; cat src/a data/big > dist/a; : $MODE $VITE_A',
        ['"jr:cache", "dist"', '"jr:inputs", "data"', '"jr:env", "MODE"'],
      ],
      ['cat src/a data/big > data/made', ['"jr:inputs", "data/big", "src"', '"jr:outputs", "data/made"']],
      ['cp src/a made', ['"jr:inputs", "src"', '"jr:outputs", "made"']],
      ['cp src/a data/a', ['"jr:inputs", "src"', '"jr:outputs", "data/a"']],
    ])('it proposes `jr:cache` where that fits: %s', (command, attributes) => {
      const subject = project(`build:\n  @${command}; echo ran`, FILES);
      const env = { MODE: '', VITE_A: '' };
      const result = subject.shell('git init -q; jr --audit', { env });
      expect(result.stdout.match(/(?<=\[metadata\().*(?=\)\])/g)).toEqual(attributes);
      const { stderr } = accept(subject, result).shell('jr; jr; echo b > src/a; jr --verbose', { env });
      expect(stderr).toMatch(/^skipping `build`[^]*runs because input `src\/a` changed/m);
      expect(subject.run('--audit', { env })).toMatchObject({ status: 0 });
    });

    test.each([
      ['nothing to do', {}],
      ['a new source', { 'src/b': '' }],
    ])('it proposes nothing for a script that finds its outputs, and has %s', (_, files) => {
      const command = 'mkdir -p dist; for f in $(ls src); do [ -e dist/$f ] || cp src/$f dist; done';
      const subject = project(`build:\n  @${command}`, FILES);
      subject.shell('git init -q; jr');
      expect(subject.write(files).run('--audit').stdout).toMatch(
        /^.*reused the outputs of an earlier run.*\ndelete `dist`, .*\n$/,
      );
    });

    describe.runIf(has('cmake') && has('gcc') && has('make')).each(['build', ''])(
      'with CMake and the ignore file %j',
      (ignored) => {
        const source = (text) => ({ 'src/main.c': `int puts(const char *);\nint main() { puts("${text}"); }\n` });
        const cmake = (justfile) => {
          const lists = 'cmake_minimum_required(VERSION 3.10)\nproject(c C)\nadd_executable(app src/main.c)\n';
          const subject = project(justfile, { 'CMakeLists.txt': lists, '.gitignore': ignored, ...source('old') });
          subject.shell('git init -q');
          return subject;
        };
        const [CONFIGURE, BUILD] = ['@cmake -S . -B build > /dev/null', '@cmake --build build > /dev/null'];

        test('it proposes nothing for a built tree, and says what to delete', () => {
          const subject = cmake(`build:\n  ${BUILD}`);
          expect(subject.shell('cmake -S . -B build > /dev/null; jr; jr --audit')).toMatchObject({
            status: 1,
            stdout: expect.stringMatching(
              /^`build` reused the outputs of an earlier run.*\ndelete `build`, and run the audit again\n$/,
            ),
          });
        });

        test.each([
          ['one recipe', `build:\n  ${CONFIGURE}\n  ${BUILD}`, 1],
          ['two', `build: configure\n  ${BUILD}\nconfigure:\n  ${CONFIGURE}`, 2],
        ])('what it proposes for %s skips, and rebuilds after an edit', (_, justfile, recipes) => {
          const subject = cmake(justfile);
          for (const block of subject.run('--audit').stdout.split('\n\n')) {
            const [name, attributes] = [/^`(\w+)`/.exec(block)[1], block.match(/\[metadata.*/g).join('\n')];
            subject.write({
              justfile: subject.read('justfile').replace(new RegExp(`^${name}`, 'm'), `${attributes}\n${name}`),
            });
          }
          const skips = () => subject.shell('jr 2> /dev/null; jr').stderr.match(/^skipping/gm)?.length;
          expect([skips(), (subject.write(source('new')), skips())]).toEqual([recipes, recipes]);
          expect(subject.shell('build/app').stdout).toBe('new\n');
        });
      },
    );
  });

  test('it does not wait for a process that a recipe leaves running', async () => {
    const subject = project(
      '[metadata("jr:inputs", "justfile", "jr:outputs", "pid")]\nbuild:\n  @sleep 600 & echo $! > pid',
    );
    expect(subject.run('--audit')).toEqual(ok(COMPLETE));
    await subject.pid('pid');
  });

  test('such a process may start others after jr has ended', async () => {
    const later = `(${waitFor('../go')}; /bin/true; touch done) &`;
    const subject = project(`[metadata("jr:inputs", "justfile")]\nbuild:\n  @${later}`);
    expect(subject.shell('jr --audit > ../said 2>&1; touch ../go').status).toBe(0);
    await expect.poll(() => subject.exists('done')).toBe(true);
    expect(subject.read('../said')).toBe(COMPLETE);
  });

  test('it neither skips, restores nor stores, and runs one recipe at a time', () => {
    const recipe = (name) =>
      `${DECLARED.replace('"out"', `"${name}"`)}${name}:\n  @mkdir busy; sleep 0.1; rmdir busy; touch ${name}; echo ran\n`;
    const subject = project(`[parallel]\nall: a b\n${recipe('a')}${recipe('b')}`, { in: '' });
    subject.run('a');
    const { status, stdout } = subject.run('--audit --parallel');
    expect([status, stdout.match(/^ran$/gm).length]).toEqual([0, 2]);
    expect(fs.readdirSync(`${subject.home}/.cache/jr/store-1`)).toHaveLength(2);
  });

  test('a recipe that fails keeps its exit code, and those before it are reported', () => {
    expect(project('build: first\n  @exit 3\nfirst:\n  @touch made').run('--audit')).toEqual({
      status: 3,
      stdout: expect.stringMatching(/^`first` declares nothing:\n  writes made\n/),
      stderr: expect.stringContaining('recipe `build` failed'),
    });
  });
});

test.each([
  ['is missing', {}, /strace is not installed|only Linux/],
  ['may not trace', { '../bin/strace': '#!/bin/sh\nexit 1' }, /not allowed to trace|only Linux/],
])('where strace %s, it reports the writes and says so', (_, files, cause) => {
  const subject = project(`${DECLARED}build:\n  @read x < other; : > out; : > log`, { in: '', other: '\n', ...files });
  subject.shell('ln -s /bin/sh ../bin; chmod +x ../bin/strace');
  const { status, stdout } = subject.run('--audit', { env: { PATH: subject.bin } });
  expect([status, stdout.match(/\[metadata.*/g)]).toEqual([1, ['[metadata("jr:outputs", "log")]']]);
  expect(/^note: only writes were checked.*/m.exec(stdout)[0]).toMatch(cause);
});

test.each(['--dry-run', '--watch'])('it cannot be combined with %s', (flag) => {
  expect(project('build:').run(['--audit', flag])).toEqual(failure(flag, 2));
});
