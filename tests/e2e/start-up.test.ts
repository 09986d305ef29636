import * as fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { IS_STANDALONE, ok, project, ROOT, WITHOUT_HANDLE } from '../support/project.js';

const EVERYDAY = `set dotenv-load
v := if \`echo v1.2\` =~ '^v\\d+\\.\\d+$' { 'ok' } else { 'no' }
[arg('p', pattern='a|b')]
a p='a':
  @echo {{v}}
[metadata('jr:inputs', '.env')]
cached:
  @true
`;

/** Notes the files that jr reads of itself, and the modules of Node's that it loads. */
const PROBE = `
const fs = require('fs');
const { readFileSync } = fs;
const [files, before] = [[], process.moduleLoadList.length];
fs.readFileSync = (path, ...rest) => (files.push(String(path)), readFileSync(path, ...rest));
process.on('exit', () => fs.writeFileSync('loaded', JSON.stringify({
  files: files.flatMap((path) => /[\\w-]+\\.(?:cjs|wasm)$/.exec(path) ?? []),
  modules: process.moduleLoadList.slice(before).map((line) => line.split(' ').at(-1)),
})));`;

/** A copy of the package has a code cache of its own, which other tests' runs cannot replace. */
function copyOfPackage(subject) {
  const directory = subject.path('../package');
  for (const part of ['bin', 'dist/jr.cjs', 'dist/chunks'])
    fs.cpSync(join(ROOT, part), join(directory, part), { recursive: true });
  return directory;
}

function loadedBy(args, env = {}) {
  const subject = project(EVERYDAY, { '.env': 'A=1\n', 'probe.cjs': PROBE });
  const NODE_OPTIONS = `${subject.env.NODE_OPTIONS ?? ''} --require ./probe.cjs`;
  const jr = join(copyOfPackage(subject), 'bin/jr.js');
  // The first run writes the code cache, and the second may refresh a record that was taken too soon to be trusted.
  for (let runs = 0; runs < 2; runs++) subject.exec(jr, args.split(' '), { env: { NODE_OPTIONS } });
  const result = subject.exec(jr, args.split(' '), { env: { NODE_OPTIONS, ...env } });
  return { result, ...JSON.parse(subject.read('loaded')) };
}

describe.skipIf(IS_STANDALONE)('with an everyday justfile', () => {
  test.each([
    ['--list', ['jr.cjs', 'jr-showing.cjs']],
    ['a b', ['jr.cjs', 'jr-run.cjs']],
  ])('`jr %s` loads no other feature and no library', (args, expected) => {
    const { result, files } = loadedBy(args);
    expect([result.status, files]).toEqual([0, expected]);
  });

  test('a recipe that is up to date loads nothing for watching, restoring or threads', () => {
    const { result, files, modules } = loadedBy('cached');
    expect([result.stderr, files, modules.includes('worker_threads')]).toEqual([
      'skipping `cached`: up to date\n',
      ['jr.cjs', 'jr-run.cjs', 'jr-skipping.cjs', 'jr-files.cjs'],
      false,
    ]);
  });

  test('a recipe that is up to date does not make Node set up `performance`', () => {
    expect(loadedBy('cached').modules.filter((name) => name.includes('perf_hooks'))).toEqual([]);
  });

  test('a run parses the lock file only if that has changed', () => {
    const subject = project('[metadata("jr:cache"), working-directory("app")]\nbuild:\n  @true\n', {
      'package.json': '{ "workspaces": ["app"] }',
      'app/package.json': '{}',
      '../probe.cjs': PROBE.replace("'loaded'", "'../loaded'"),
    });
    const parses = (lock) => {
      subject
        .write({ 'package-lock.json': lock })
        .run('build', { env: { NODE_OPTIONS: `--require ${subject.path('../probe.cjs')}` } });
      return JSON.parse(subject.read('../loaded')).files.includes('jr-locks.cjs');
    };
    const lock = '{ "lockfileVersion": 3, "packages": { "": {}, "app": {} } }';
    expect([lock, lock, 'unknown', 'unknown'].map(parses)).toEqual([true, false, true, false]);
  });

  test("processes start through Node's handle, where there is one", () => {
    const { result, modules } = loadedBy('a');
    expect([result, modules.includes('child_process')]).toEqual([ok('ok\n'), WITHOUT_HANDLE]);
  });

  test('they start through child_process, with no warning, where the handle is deprecated', () => {
    const { result, modules } = loadedBy('a', { NODE_PENDING_DEPRECATION: '1' });
    expect([result, modules.includes('child_process')]).toEqual([ok('ok\n'), true]);
  });
});

describe.skipIf(IS_STANDALONE)('the code cache', () => {
  function installed() {
    const subject = project('a:\n  @echo ok');
    const directory = copyOfPackage(subject);
    const cache = join(directory, 'dist/cache');
    const files = () => fs.readdirSync(cache).map((name) => join(cache, name));
    return {
      subject,
      directory,
      cache,
      files,
      run: (...args) => subject.exec(join(directory, 'bin/jr.js'), args),
      largest: () => files().sort((a, b) => fs.statSync(b).size - fs.statSync(a).size)[0],
    };
  }

  test('is private, and is written once, whatever the flags', () => {
    const { run, cache, files } = installed();
    const state = () => files().map((path) => [path, fs.statSync(path).ino, fs.statSync(path).mode & 0o777]);
    run();
    const first = state();
    expect([run(), run('--yes'), run('--version').status, run('--summary').status]).toEqual([
      ok('ok\n'),
      ok('ok\n'),
      0,
      0,
    ]);
    expect([state(), first.map((file) => file[2]), fs.statSync(cache).mode & 0o777]).toEqual([
      first,
      [0o600, 0o600],
      0o700,
    ]);
  });

  test.each([2000, 20_000])('outlasts the tuning of V8 for %i lines, and runs with other flags', (lines) => {
    const { subject, directory, files } = installed();
    const inodes = () => files().map((path) => fs.statSync(path).ino);
    const failing = (env) => subject.exec(join(directory, 'bin/jr.js'), ['missing'], { env }).stderr;
    const error = 'error: justfile does not contain recipe `missing`\n';
    const withFlags = { NODE_OPTIONS: '--max-old-space-size=999' };
    expect([failing({ NODE_OPTIONS: '' }), failing(withFlags)]).toEqual([error, error]);
    const before = inodes();
    subject.write({ justfile: '# A comment\n'.repeat(lines) });
    expect([failing({ NODE_OPTIONS: '' }), failing(withFlags), inodes()]).toEqual([error, error, before]);
  });

  test('outlasts a part that is loaded while V8 is tuned', () => {
    const { subject, directory, files } = installed();
    const inodes = () => files().map((path) => fs.statSync(path).ino);
    const failing = (comments) => {
      subject.write({ justfile: `${'# A comment\n'.repeat(comments)}a\n  echo\n` });
      return subject.exec(join(directory, 'bin/jr.js'), [], { env: { NODE_OPTIONS: '' } }).status;
    };
    failing(0);
    const before = inodes();
    expect([failing(2000), failing(20_000), inodes()]).toEqual([1, 1, before]);
  });

  test('holds as much after --version as after a run', () => {
    const [early, late] = [['--version'], []].map((args) => {
      const { run, largest } = installed();
      run(...args);
      return fs.statSync(largest()).size;
    });
    const source = fs.statSync(join(ROOT, 'dist/jr.cjs')).size;
    // Left to compile lazily, V8 would save less than two copies of the source's size.
    expect([early / late, early > 4 * source]).toEqual([expect.closeTo(1), true]);
  });

  test('drops the oldest caches, and nothing else', () => {
    const { subject, run, cache } = installed();
    const old = Array.from({ length: 12 }, (_, index) => `${'0'.repeat(16)}-v18.0.${index}-x64--list.cache`);
    for (const [index, name] of [...old, 'notes'].entries()) {
      subject.write({ [join(cache, name)]: Buffer.alloc(1024 * 1024) });
      fs.utimesSync(join(cache, name), index, index);
    }
    run();
    const left = fs.readdirSync(cache);
    const bytes = left.reduce((total, name) => total + fs.statSync(join(cache, name)).size, 0);
    expect([old[0], old[11], 'notes'].map((name) => left.includes(name))).toEqual([false, true, true]);
    expect(bytes).toBeLessThanOrEqual(9 * 1024 * 1024);
  });

  test.each([
    ['empty', () => ''],
    ['cut short', (bytes) => bytes.subarray(0, 5000)],
    ['zeroed', (bytes) => bytes.fill(0)],
    ['damaged in the middle', (bytes) => bytes.fill(0x55, 20_000, 60_000)],
    ['damaged at the end', (bytes) => bytes.fill(0x55, bytes.length / 2 - 1, bytes.length / 2)],
  ])('is replaced when it is %s', (_, damage) => {
    const { run, largest } = installed();
    run();
    const [file, { size }] = [largest(), fs.statSync(largest())];
    fs.writeFileSync(file, damage(fs.readFileSync(file)));
    const { ino } = fs.statSync(file);
    expect([run(), fs.statSync(file).ino === ino, fs.statSync(file).size / size]).toEqual([
      ok('ok\n'),
      false,
      expect.closeTo(1),
    ]);
  });

  test('is not trusted when others can write to it', () => {
    const { run, largest } = installed();
    run();
    fs.chmodSync(largest(), 0o666);
    expect([run(), fs.statSync(largest()).mode & 0o777]).toEqual([ok('ok\n'), 0o600]);
  });

  test('of another build is not used, even at the same length', () => {
    const { directory, run } = installed();
    const bundle = join(directory, 'dist/jr.cjs');
    run();
    const code = fs.readFileSync(bundle, 'utf8');
    fs.writeFileSync(bundle, code.replace(/^\/\*\w{16}/, `/*${'0'.repeat(16)}`).replaceAll('"-cu"', '"-cx"'));
    expect(run()).toEqual(ok('ok\n', '+ echo ok\n'));
  });

  test("goes to the user's directory if the package's is unwritable, or else nowhere", () => {
    const { subject, cache, run } = installed();
    fs.writeFileSync(cache, '');
    expect([run(), fs.readdirSync(join(subject.home, '.cache/jr')).length]).toEqual([ok('ok\n'), 2]);
    fs.rmSync(subject.home, { recursive: true });
    fs.writeFileSync(subject.home, '');
    expect(run()).toEqual(ok('ok\n'));
  });
});
