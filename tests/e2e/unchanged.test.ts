import { chmodSync, readdirSync, readFileSync, statSync, utimesSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { failure, has, ok, project, ROOT } from '../support/project.js';

const HEAD =
  'v := "1"\nexport TOKEN := "hunter2"\n[metadata("jr:inputs", "src/**/*.ts", "assets", "!src/*.test.ts"), metadata("jr:outputs", "out/*.js")]\n';
const BODY = 'mkdir -p out; touch out/a.js; echo ran {{v}}';
const FILES = {
  'src/a.ts': 'a',
  'src/deep/b.ts': 'b',
  'src/a.test.ts': 't',
  'src/notes.md': 'n',
  'assets/.hidden/logo': 'l',
};
const SKIPPED = ok('', 'skipping `build`: up to date\n');

function built(body = `@${BODY}`) {
  const subject = project(`${HEAD}build mode="debug":\n  ${body}\n`, FILES);
  expect(subject.run()).toEqual(ok('ran 1\n'));
  return subject;
}

const recordOf = (subject) =>
  `.justcache/${readdirSync(subject.path('.justcache')).find((name) => name.endsWith('.json'))}`;

describe('jr:inputs', () => {
  test.each([
    ['linewise', `@${BODY}`],
    ['shebang', `#!/bin/sh\n  ${BODY}`],
  ])('skips an unchanged %s recipe, from any directory', (_, body) => {
    expect(built(body).run([], { cwd: 'src' })).toEqual(SKIPPED);
  });

  test.each([
    ['echo x > src/deep/b.ts; jr -v', 'input `src/deep/b.ts` changed'],
    ['rm out/a.js; jr -v', 'output `out/*.js` is missing'],
    ['jr -v build release', 'its arguments changed'],
    ['jr -v TOKEN=other', 'its exported variables changed'],
    ['jr -v v=2', 'its body changed'],
    ['jr -v --no-cache', '`--no-cache` is given'],
    ['jr --clean build; jr -v', 'there is no record'],
  ])('runs after: %s', (script, reason) => {
    const { stdout, stderr } = built().shell(script);
    expect([stdout, stderr]).toEqual([
      expect.stringMatching(/^ran/),
      expect.stringContaining(`\`build\` runs because ${reason}`),
    ]);
  });

  test('still skips after a dry run, and changes that do not matter', () => {
    const changes = 'touch src/a.ts; echo x > src/notes.md; export UNRELATED=1; jr -n v=2 2>/dev/null';
    expect(built().shell(`${changes}; jr`)).toEqual(SKIPPED);
  });

  test('does not skip when other arguments have overwritten the outputs', () => {
    expect(built().shell('jr build release; jr build debug').stdout).toBe('ran 1\nran 1\n');
  });

  test('remembers each argument list of one run, and still runs what depends on it', () => {
    const subject = project('all: (b "1") (b "2")\n  @echo all\n[metadata("jr:inputs", "in")]\nb n:\n  @echo {{n}}', {
      in: '',
    });
    expect([subject.run().stdout, subject.run().stdout]).toEqual(['1\n2\nall\n', 'all\n']);
  });

  test('forgets a success once a later run has failed', () => {
    const subject = project('[metadata("jr:inputs", "in")]\na:\n  @echo ran; grep -q good in', { in: 'good' });
    expect(subject.shell('jr; echo bad > in; jr; jr; printf good > in; jr').stdout).toBe('ran\nran\nran\nran\n');
  });

  test.each([
    ['SIGKILL', '@'],
    ['SIGINT', '@'],
    ['SIGINT', '-@'],
  ])('does not record a run cut short by %s on a %s line', async (signal, sigils) => {
    const subject = project(
      `[metadata("jr:inputs", "in")]\na:\n  ${sigils}test -e go || { echo $$ > pid; exec sleep 600; }; echo ran`,
      { in: '' },
    );
    const run = subject.start();
    await subject.pid('pid');
    run.signalGroup(signal);
    await run.exited;
    expect(subject.write({ go: '' }).run()).toEqual(ok('ran\n'));
  });

  test('does not record a run whose `-` line was killed, though jr heard no signal', () => {
    const subject = project('[metadata("jr:inputs", "in")]\na:\n  -@echo ran; kill -KILL $$', { in: '' });
    expect(subject.shell('jr; jr')).toEqual(ok('ran\nran\n'));
  });

  test('runs again if an input changed while the recipe was running', () => {
    expect(
      project('[metadata("jr:inputs", "in")]\na:\n  @cat in; grep -q 2 in || echo 2 > in', { in: '1\n' }).shell(
        'jr; jr; jr',
      ).stdout,
    ).toBe('1\n2\n');
  });

  test('leaves outputs and its own records out of a directory of inputs', () => {
    const subject = project(
      '[metadata("jr:inputs", ".", "jr:outputs", "out")]\nbuild:\n  @mkdir -p out; echo $$ > out/x',
      { '.git/index': '' },
    );
    expect(subject.shell('jr; echo 1 > .git/index; jr')).toEqual(SKIPPED);
  });

  test('takes names that look like globs literally, in a directory that looks like one', () => {
    const subject = project(undefined, {
      'app [old] (2)/justfile': '[metadata("jr:inputs", "[id].tsx", "*.css")]\nbuild:\n  @echo ran',
      'app [old] (2)/[id].tsx': '',
      'app [old] (2)/a.css': '',
    });
    expect(subject.shell('cd app*; jr; jr; echo x > "[id].tsx"; jr').stdout).toBe('ran\nran\n');
  });

  test('refuses inputs that match nothing', () => {
    expect(project('[metadata("jr:inputs", "justfile", "scr/*.ts")]\na:\n  @echo ran').run()).toEqual(
      failure('no file matches the input `scr/*.ts` of recipe `a`'),
    );
  });

  test('keeps a private, versioned record without any value', () => {
    const subject = built();
    expect(JSON.parse(subject.read(recordOf(subject))).version).toBe(3);
    expect(subject.read(recordOf(subject))).not.toMatch(/hunter2|debug|echo/);
    expect(statSync(subject.path(recordOf(subject))).mode & 0o777).toBe(0o600);
  });

  test.runIf(process.platform === 'linux')('notices files of any name', () => {
    const subject = project(
      '[metadata("jr:inputs", "src/*", "jr:outputs", "out")]\nbuild:\n  @cp -R src/. out; echo ran',
    );
    const names = String.raw`$'\xff/\xfe' $'a\nb' 'a\b' -x '!x'`;
    const script = `mkdir -p src/$'\\xff'; (cd src; touch -- ${names}); jr; for f in ${names}; do echo 1 > "src/$f"; done
      jr -v 2>&1 | grep -c changed; rm out/$'\\xff/\\xfe'; jr; jr`;
    expect(subject.shell(script)).toEqual(ok('ran\n1\nran\n', SKIPPED.stderr));
  });

  test.runIf(has('strace'))('does not read node_modules', () => {
    const subject = project('[metadata("jr:inputs", "justfile", "jr:outputs", "node_modules")]\nbuild:\n  @true', {
      'node_modules/a/index.js': '',
    });
    subject.shell('strace -f -o ../trace -e trace=open,openat sh -c "jr; jr"');
    expect(subject.read('../trace')).toContain('node_modules/a');
    expect(subject.read('../trace')).not.toContain('index.js');
  });
});

const declared = (inputs, outputs, more = '') =>
  `[metadata("jr:inputs", "${inputs}", "jr:outputs", "${outputs}"${more})]\n`;

describe('dependencies', () => {
  const lib = `${declared('lib.c', 'lib-*')}[working-directory("sub")]\nlib flavour="a":\n  @cp lib.c lib-{{flavour}}\n`;
  const app = (needs) => `${declared('app.c', 'app')}app: ${needs}\n  @cat pkg/sub/lib-* | tee app\n`;
  const graph = (needs) =>
    project(`mod pkg\n${app(needs)}plain: pkg::lib\nafter: && pkg::lib\n`, {
      'pkg/mod.just': lib,
      'pkg/sub/lib.c': '1',
      'app.c': '',
    });

  test.each([
    ['plain', '', '12'],
    ['after', '', '12'],
    ['(pkg::lib "a") (pkg::lib "b")', '--parallel', '1122'],
  ])('count when reached as `%s` %s', (needs, flags, stdout) => {
    const jr = `jr ${flags} app`;
    expect(graph(needs).shell(`${jr}; ${jr}; printf 2 > pkg/sub/lib.c; ${jr}`).stdout).toBe(stdout);
  });

  test('count under --no-deps', () => {
    const script = 'jr app; jr --no-deps app; printf 2 > pkg/sub/lib.c; jr pkg::lib; jr --no-deps app; jr app';
    expect(graph('plain').shell(script).stdout).toBe('12');
  });

  test('include the inputs of a service, which is never skipped itself', () => {
    const server =
      '[metadata("jr:inputs", "server.js", "jr:service", "line:up")]\nserver:\n  @echo up; exec sleep 600\n';
    const subject = project(`${server}[metadata("jr:inputs", "spec")]\ne2e: server\n  @echo ran`, {
      'server.js': '',
      spec: '',
    });
    expect(subject.shell('jr e2e; jr e2e; echo 1 > server.js; jr e2e').stdout).toBe('up\nran\nup\nran\n');
  });
});

describe('jr:restore', () => {
  const RESTORED = 'restored `build` from the cache\n';
  const justfile = `export ROOT := justfile_directory()\n${declared('in', 'out', ', "jr:restore", "jr:env", "CC"')}build:\n  @cp {{ROOT}}/in out; echo ran\n`;
  const stored = () => {
    const subject = project(undefined, {
      'a/justfile': justfile,
      'a/in': '1',
      'b/c/justfile': justfile,
      'b/c/in': '1',
      'b/c/.gitignore': 'out',
    });
    expect(subject.run([], { cwd: 'a', env: { CC: 'hunter2' } })).toEqual(ok('ran\n'));
    return (script) => subject.shell(`export CC=hunter2; cd b/c; ${script}`);
  };

  test('restores in another checkout, and after a change is taken back', () => {
    expect(stored()('jr; jr; printf 2 > in; jr; printf 1 > in; jr; cat out')).toEqual(
      ok('ran\n1', `${RESTORED}${SKIPPED.stderr}${RESTORED}`),
    );
  });

  test('says why not under --verbose, and stores no value', () => {
    const { stdout, stderr } = stored()('CC=other jr -v; grep -rl hunter2 ../.. ~/.cache/jr/store-1');
    expect([stdout, stderr]).toEqual([
      'ran\n',
      expect.stringContaining('`build` is not restored because the cache has'),
    ]);
  });

  test('heeds --dry-run, --no-cache and --quiet', () => {
    expect(stored()('jr -n 2>/dev/null; ls -A; jr --no-cache; rm out; jr -q; cat out')).toEqual(
      ok('.gitignore\nin\njustfile\nran\n1'),
    );
  });
});

test('a wildcard in `jr:env` counts each variable that it matches, and no other', () => {
  const subject = project(
    `${declared('in', 'out', ', "jr:restore", "jr:env", "VITE_*"')}build:\n  @echo "\${VITE_API-none}" | tee out`,
    { in: '' },
  );
  const settings = [
    { VITE_API: 'staging' },
    { VITE_API: 'production' },
    {},
    { NOT_VITE_API: '1' },
    { VITE_API: 'staging' },
  ];
  const runs = settings.map((env) => subject.run([], { env }));
  expect([runs.map(({ stdout }) => stdout).join(''), subject.read('out')]).toEqual([
    'staging\nproduction\nnone\n',
    'staging\n',
  ]);
  expect(subject.run('-v', { env: { VITE_API: 'staging', VITE_NEW: '' } }).stderr).toContain(
    'the variable `VITE_NEW` changed',
  );
});

test("the path that a shell's `pwd` prints counts as the checkout's, even by way of a symlink", () => {
  const subject = project(undefined, {
    'real/justfile': `${declared('in', 'out', ', "jr:restore"')}build:\n  @pwd > out`,
    'real/in': '',
  });
  expect(subject.shell('ln -s real link; cd link; jr; grep -c link out')).toEqual(
    ok(
      '1\n',
      expect.stringMatching(
        /^storing `build` for this checkout only: the output `out` contains the checkout's absolute path; .*\n$/,
      ),
    ),
  );
});

describe.each([1, 2, 3])('a record in format %d', (format) => {
  const RECORD = '.justcache/jr-a36911abae28522dc80fe224fb52e1c296ea77e6c2aca4f0ea1c74bffdd98f3e.json';
  const sample = readFileSync(`${ROOT}/tests/cache/records/format-${format}.txt`, 'utf8');
  const recorded = (needs = '', record = () => sample) => {
    const lib = '[metadata("jr:inputs", "in")]\nlib:\n';
    const subject = project(`${declared('in', 'out')}build x="1": ${needs}\n  @echo ran\n${lib}`, {
      in: 'text',
      out: 'made',
    });
    chmodSync(subject.path('out'), 0o644);
    return subject.write({ [RECORD]: record(subject) });
  };

  test('is honoured, and then holds the outputs', () => {
    const subject = recorded();
    expect(subject.run()).toEqual(SKIPPED);
    expect(JSON.parse(subject.read(RECORD)).version).toBe(3);
    expect(subject.write({ out: 'else' }).run()).toEqual(ok('ran\n'));
  });

  test('does not hold once an input has changed, or a dependency has run', () => {
    expect([recorded().write({ in: 'else' }).run(), recorded('lib').run()]).toEqual([ok('ran\n'), ok('ran\n')]);
  });

  test.runIf(format === 1)('does not hold for an output that is newer than it', () => {
    const subject = recorded('', (at) => sample.replaceAll('1797732241810.4749', statSync(at.path('in')).ctimeMs));
    utimesSync(subject.path(RECORD), 1, 1);
    expect(subject.run()).toEqual(ok('ran\n'));
  });
});

test.each([
  ['"made"', []],
  ['`echo made; echo note >&2`', ['--output', 'grouped']],
  ['"made"', ['--no-deps']],
])("a dependency's `[cache(outputs=%s)]` counts among the inputs, with %j", (outputs, flags) => {
  const lib = `[script("sh"), cache(inputs="source", outputs=${outputs})]\nlib:\n  cp source made\n`;
  const subject = project(`set unstable\n${declared('in', 'out')}app: lib\n  @cp made out\n${lib}`, { in: '' });
  for (const source of ['one', 'two']) {
    subject.write({ source }).run(['lib']);
    expect([subject.run([...flags, 'app']).status, subject.read('out')]).toEqual([0, source]);
  }
  expect(subject.run([...flags, 'app']).stderr).toContain('skipping `app`');
});

test('an inherited variable counts if it overrides one in `.env`', () => {
  const justfile = `set dotenv-load\n${declared('in', 'out')}build:\n  @echo $MODE | tee out\n`;
  const subject = project(justfile, { in: '', '.env': 'MODE=dev\n' });
  const runs = ['a', 'b', 'b'].map((MODE) => subject.run([], { env: { MODE } }));
  expect(runs).toEqual([ok('a\n'), ok('b\n'), SKIPPED]);
});
