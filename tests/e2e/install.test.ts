import { spawnSync } from 'node:child_process';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { fetchPackage } from '../../scripts/tools.js';
import { IS_STANDALONE, JR, ok, project, ROOT } from '../support/project.js';

/** Uses a nested `just` and a library that is loaded on demand. */
const JUSTFILE = 'a:\n  @just b {{replace_regex("x1", "\\\\d", "y")}}\nb word:\n  @echo {{word}}';

function npm(cwd, ...args) {
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^npm_(?!config_(registry|cache|userconfig)$)/i.test(name)),
  );
  // This checkout's own tools must not stand in for those that an install has to fetch.
  env.PATH = env.PATH.split(':')
    .filter((directory) => !directory.endsWith('node_modules/.bin'))
    .join(':');
  const { status, stdout, stderr } = spawnSync('npm', args, { cwd, env, encoding: 'utf8' });
  expect(status, `npm ${args.join(' ')}: ${stderr}`).toBe(0);
  return stdout;
}

/** What a clone of the working tree would hold, as a repository of its own. */
function repositoryIn(directory) {
  const files = spawnSync('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'], {
    cwd: ROOT,
    encoding: 'utf8',
  })
    .stdout.split('\0')
    .filter(Boolean);
  for (const file of files) cpSync(join(ROOT, file), join(directory, file));
  spawnSync(
    'sh',
    ['-c', 'git init -q && git add -A && git -c user.name=test -c user.email=test@example.com commit -qm test'],
    { cwd: directory },
  );
  return `git+file://${directory}`;
}

function copyOfPackage(subject) {
  const directory = subject.path('../package');
  for (const part of ['bin', 'dist/jr.cjs', 'dist/chunks', 'dist/THIRD-PARTY-LICENSES.txt', 'LICENSE'])
    cpSync(join(ROOT, part), join(directory, part), { recursive: true });
  return directory;
}

function tarball(subject) {
  const directory = copyOfPackage(subject);
  for (const stray of ['dist/jr', 'dist/cache/x.cache', 'src/x.ts']) subject.write({ [join(directory, stray)]: '' });
  // Packing a copy that cannot build keeps the bundle in place for the tests that run meanwhile.
  const { scripts, ...manifest } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  expect(Object.keys(scripts).filter((name) => name.endsWith('install'))).toEqual([]);
  writeFileSync(join(directory, 'package.json'), JSON.stringify(manifest));
  const [{ filename, files }] = JSON.parse(npm(directory, 'pack', '--json'));
  return { source: join(directory, filename), files: files.map(({ path }) => path) };
}

const PLACES = {
  globally(subject, source) {
    npm(subject.dir, 'install', '--global', '--prefix', subject.path('../prefix'), source);
    return subject.path('../prefix/bin/jr');
  },
  'in a project'(subject, source) {
    npm(subject.write({ 'package.json': '{}' }).dir, 'install', source);
    return subject.path('node_modules/.bin/jr');
  },
};

describe.skipIf(IS_STANDALONE)('the npm package', () => {
  test('holds only what runs, and the licences of what is bundled', () => {
    const { files } = tarball(project());
    expect(files.filter((path) => !path.startsWith('dist/chunks/')).sort()).toEqual([
      'LICENSE',
      'bin/jr-lsp.js',
      'bin/jr.cmd',
      'bin/jr.js',
      'bin/shim/just',
      'bin/shim/just.cmd',
      'dist/THIRD-PARTY-LICENSES.txt',
      'dist/jr.cjs',
      'package.json',
    ]);
    const notices = readFileSync(join(ROOT, 'dist/THIRD-PARTY-LICENSES.txt'), 'utf8');
    expect(
      ['chalk', 'commander', 'dotenv', 'execa', 'rregex'].filter((name) => !notices.includes(`\n${name} `)),
    ).toEqual([]);
  });

  test.each(Object.keys(PLACES))('runs when its tarball is installed %s', (place) => {
    const subject = project(JUSTFILE);
    const jr = PLACES[place](subject, tarball(subject).source);
    expect(subject.exec(jr, [])).toEqual(ok('xy\n'));
    const body = '{"jsonrpc":"2.0","id":1,"method":"initialize","params":{}}';
    const stdin = `Content-Length: ${body.length}\r\n\r\n${body}`;
    expect(subject.exec(`${jr}-lsp`, [], { stdin }).stdout).toContain('"serverInfo"');
  });

  // Yarn comes from the registry. Left in its zip file, the package would have no `just` that a shell can start.
  test.runIf(process.env.CI)("runs when Yarn installs it with Plug'n'Play", () => {
    const yarn = join(fetchPackage('@yarnpkg/cli-dist', '4.18.1'), 'bin/yarn.js');
    const subject = project(JUSTFILE, { 'package.json': '{}', 'yarn.lock': '' });
    const env = { YARN_ENABLE_NETWORK: '0', YARN_ENABLE_TELEMETRY: '0' };
    expect(subject.exec('node', [yarn, 'add', `jr@file:${tarball(subject).source}`], { env }).status).toBe(0);
    expect([subject.exists('.pnp.cjs'), subject.exec('node', [yarn, 'jr'], { env })]).toEqual([true, ok('xy\n')]);
  });

  // Installing from git builds the package, which takes the registry and some time.
  test.runIf(process.env.CI).each(Object.keys(PLACES))(
    'runs when installed from git %s',
    { timeout: 600_000 },
    (place) => {
      const subject = project(JUSTFILE);
      expect(subject.exec(PLACES[place](subject, repositoryIn(subject.path('../repository'))), [])).toEqual(ok('xy\n'));
    },
  );
});

describe.runIf(IS_STANDALONE)('the standalone executable', () => {
  test('runs alone, with no Node and no just', () => {
    const subject = project(`set shell := ["/bin/sh", "-c"]\n${JUSTFILE}`);
    cpSync(JR, subject.path('../only/jr'));
    expect(subject.exec(subject.path('../only/jr'), [], { env: { PATH: '/nowhere' } })).toEqual(ok('xy\n'));
  });
});

test("the project's own justfile is formatted, and lists its recipes", () => {
  const own = ['--justfile', join(ROOT, 'justfile')];
  expect(project().run([...own, '--fmt', '--check'])).toEqual(ok(''));
  expect(project().run(own).stdout).toContain('[check]');
});
