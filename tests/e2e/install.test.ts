// Runs the commands of docs/install.md as they are written. The npm registry has another program named jr, so each
// update runs against a registry on loopback, where a stand-in has that name and a higher version.
import { execFile, execFileSync, spawnSync } from 'node:child_process';
import { cpSync, existsSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { satisfies } from 'semver';
import { describe, expect, test } from 'vitest';
import { version } from '../../package.json';
import { pnpm } from '../../scripts/pnpm.js';
import { install } from '../../scripts/release/install.js';
import { fetchBun, hostTarget } from '../../scripts/release/targets.js';
import { fetchCondaNode, fetchPackage, hasMicromamba } from '../../scripts/tools.js';
import {
  commandsByManager,
  commandsUnder,
  copyOfPackage,
  pack,
  TARBALL,
  withoutNpmSettings,
} from '../support/package.js';
import { IS_STANDALONE, JR, ok, project, ROOT } from '../support/project.js';
import { MANAGERS, registry } from '../support/registry.js';

/** Uses a nested `just` and a library that is loaded on demand. */
const JUSTFILE = 'a:\n  @just b {{replace_regex("x1", "\\\\d", "y")}}\nb word:\n  @echo {{word}}';
const STAND_IN_VERSION = '99.0.0';

/** Package managers are fetched only in CI, and `.ci/full` runs every test on every version of npm. */
const IN_CI = Boolean(process.env.CI);
const IS_FULL = Boolean(process.env.JR_FULL);
const BUILDS = { timeout: 900_000 };

const NPM_VERSIONS = ['10.9.11', '11.21.3', '12.2.3'];
const NODE_FOR_NPM_12 = '^22.22.2 || ^24.15.0 || >=26.0.0';

function needsNewerNode(npm) {
  return npm.startsWith('12.') && !satisfies(process.version, NODE_FOR_NPM_12);
}

/** A user with an empty project, a home directory and that version of npm. */
function userOf(npm) {
  const subject = project(JUSTFILE, { 'package.json': '{ "license": "MIT" }' });
  symlinkSync(join(fetchPackage('npm', npm), 'bin/npm-cli.js'), join(subject.bin, 'npm'));
  rmSync(join(subject.bin, 'jr'));
  if (needsNewerNode(npm)) {
    rmSync(join(subject.bin, 'node'));
    symlinkSync(join(fetchCondaNode('24'), 'bin/node'), join(subject.bin, 'node'));
  }
  // The run without Node's process handle takes `process.binding` away, which Yarn 1 needs.
  delete subject.env.NODE_OPTIONS;
  Object.assign(subject.env, {
    PATH: `${subject.home}/.local/bin:${subject.home}/npm/bin:${subject.env.PATH}`,
    npm_config_prefix: `${subject.home}/npm`,
    npm_config_update_notifier: 'false',
    npm_config_audit: 'false',
  });
  return subject;
}

/** The settings for a registry that has only the stand-in. */
async function standInRegistry() {
  const { url } = await registry({ [`jr@${STAND_IN_VERSION}`]: { bin: { jr: 'index.js' } } });
  return { npm_config_registry: url };
}

/** The settings for the machine's own registry, which has the tools that build jr. No update may run with them. */
function realRegistry(subject) {
  const env = withoutNpmSettings();
  const settings = ['userconfig', 'globalconfig', 'cache'].map((name) => [
    `npm_config_${name}`,
    execFileSync('npm', ['config', 'get', name], { env, encoding: 'utf8' }).trim(),
  ]);
  return { ...env, ...Object.fromEntries(settings), ...subject.env };
}

/** Returns all that the commands print. It does not block, since the registry has to answer from this process. */
function type(subject, commands, env, cwd = subject.dir) {
  return new Promise((resolve, reject) =>
    execFile('bash', ['-ec', commands], { cwd, env: { ...subject.env, ...env } }, (error, stdout, stderr) =>
      error ? reject(new Error(`${commands}\n${stdout}${stderr}`)) : resolve(stdout + stderr),
    ),
  );
}

function commitAll(directory) {
  const commit = 'git init -q && git add -A && git -c user.name=test -c user.email=test@example.com commit -qm test';
  execFileSync('sh', ['-c', commit], { cwd: directory });
  return directory;
}

/** What a clone of the working tree would hold, as a repository of its own. */
function cloneFor(subject) {
  const files = spawnSync('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'], {
    cwd: ROOT,
    encoding: 'utf8',
  })
    .stdout.split('\0')
    .filter((file) => file && existsSync(join(ROOT, file)));
  for (const file of files) cpSync(join(ROOT, file), subject.path(`../clone/${file}`));
  return commitAll(subject.path('../clone'));
}

let packed;

function addTarball(subject) {
  packed ??= readFileSync(pack(copyOfPackage(subject.path('../package'))));
  subject.write({ [TARBALL]: packed });
}

function versionIn(subject, directory = 'node_modules') {
  return JSON.parse(subject.read(`${directory}/jr/package.json`)).version;
}

const WORKING = { jr: 'xy\n', server: expect.stringContaining('"serverInfo"') };

/** What the two programs print, as the shell finds them after `prefix`. */
function tryPrograms(subject, prefix, env = {}) {
  const body = '{"jsonrpc":"2.0","id":1,"method":"initialize","params":{}}';
  const stdin = `Content-Length: ${body.length}\r\n\r\n${body}`;
  return {
    jr: subject.shell(`${prefix}jr 2>&1`, { env }).stdout,
    server: subject.shell(`${prefix}jr-lsp`, { stdin, env }).stdout,
  };
}

async function expectKeptBy(updates, subject, env) {
  for (const update of updates) {
    await type(subject, update, env);
    expect([update, versionIn(subject)]).toEqual([update, version]);
  }
  expect(tryPrograms(subject, 'node_modules/.bin/')).toEqual(WORKING);
  const script = "import('jr').then(({ format }) => process.stdout.write(format('a  :')))";
  expect(subject.shell(`node -e "${script}"`)).toEqual(ok('a:\n'));
}

describe.skipIf(IS_STANDALONE)('the tarball', () => {
  test('holds only what runs, and the licences of what is bundled', () => {
    const subject = project();
    const directory = copyOfPackage(subject.dir);
    subject.write({ 'dist/jr': '', 'dist/cache/x.cache': '', 'src/x.ts': '' });
    const files = subject.shell(`tar tzf ${pack(directory)} | grep -v /chunks/ | cut -d/ -f2-`).stdout;
    expect(files.trim().split('\n').sort()).toEqual([
      'LICENSE',
      'README.md',
      'bin/jr-lsp.js',
      'bin/jr.cmd',
      'bin/jr.js',
      'bin/shim/just',
      'bin/shim/just.cmd',
      'dist/THIRD-PARTY-LICENSES.txt',
      'dist/jr.cjs',
      'dist/library.cjs',
      'dist/library.d.cts',
      'dist/library.d.mts',
      'dist/library.mjs',
      'package.json',
    ]);
    const notices = readFileSync(join(ROOT, 'dist/THIRD-PARTY-LICENSES.txt'), 'utf8');
    expect(
      ['chalk', 'commander', 'dotenv', 'execa', 'rregex'].filter((name) => !notices.includes(`\n${name} `)),
    ).toEqual([]);
  });

  test('has no install script, and packing leaves the checkout its `prepare`', () => {
    const subject = project();
    const manifest = subject.shell(`tar xzOf ${pack(copyOfPackage(subject.dir))} package/package.json`).stdout;
    const installScripts = (text) =>
      Object.keys(JSON.parse(text).scripts).filter((name) => /^(?:prepare|(?:pre|post)?install)$/.test(name));
    expect([manifest, subject.read('package.json')].map(installScripts)).toEqual([[], ['prepare']]);
    expect(subject.read('package.json')).toBe(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  });
});

describe.runIf(IN_CI && !IS_STANDALONE).each(NPM_VERSIONS)('with npm %s', (npm) => {
  const UPDATES = ['npm update', 'npm update --save jr', 'npm ci', 'rm -r node_modules package-lock.json; npm install'];
  const canRun = !needsNewerNode(npm) || hasMicromamba();
  const runsMore = canRun && (IS_FULL || npm === NPM_VERSIONS.at(-1));

  test.runIf(canRun)('the tarball installs without a warning, and no update replaces it', async () => {
    const [subject, env] = [userOf(npm), await standInRegistry()];
    addTarball(subject);
    expect(await type(subject, commandsByManager().npm, env)).not.toMatch(/warn|prepare/);
    await expectKeptBy(UPDATES, subject, env);

    await type(subject, 'npm install jr@latest', env);
    expect(versionIn(subject), 'asking for the stand-in gets it').toBe(STAND_IN_VERSION);
  });

  test.runIf(runsMore)('no update replaces a git dependency', async () => {
    const [subject, env] = [userOf(npm), await standInRegistry()];
    // This repository is built already, since the registry on loopback has no build tools.
    const repository = copyOfPackage(subject.path('../repository'));
    const manifest = { ...JSON.parse(subject.read('../repository/package.json')), scripts: {}, devDependencies: {} };
    writeFileSync(join(repository, 'package.json'), JSON.stringify(manifest));
    await type(subject, commandsUnder('Or add it from git', { URL: `file://${commitAll(repository)}` }), env);
    expect(JSON.parse(subject.read('package.json')).devDependencies).toEqual({ jr: `git+file://${repository}` });
    await expectKeptBy(UPDATES, subject, env);
  });

  test.runIf(runsMore)('an update does replace a global install, which the manual says how to remove', async () => {
    const [subject, env] = [userOf(npm), await standInRegistry()];
    addTarball(subject);
    await type(subject, `npm install --global ./${TARBALL}`, env);
    expect(tryPrograms(subject, '')).toEqual(WORKING);
    await type(subject, 'npm update --global', env);
    expect(versionIn(subject, '../home/npm/lib/node_modules')).toBe(STAND_IN_VERSION);
    await type(subject, commandsUnder('If you installed jr with `npm install --global`'), env);
    expect(subject.shell('ls -A ~/npm/bin')).toEqual(ok(''));
  });

  test.runIf(runsMore)('the package cannot be published', async () => {
    const [subject, env] = [userOf(npm), await standInRegistry()];
    addTarball(subject);
    const login = `--${env.npm_config_registry.replace('http:', '')}/:_authToken=token`;
    await expect(type(subject, `npm publish ./${TARBALL} --tag next ${login}`, env)).rejects.toThrow('EPRIVATE');
  });

  test.runIf(runsMore)('adding jr from git builds it', BUILDS, async () => {
    const subject = userOf(npm);
    const commands = commandsUnder('Or add it from git', { URL: `file://${cloneFor(subject)}` });
    await type(subject, commands, realRegistry(subject));
    expect(tryPrograms(subject, 'node_modules/.bin/')).toEqual(WORKING);
  });

  // The manual of 0.3.0 gave this command, so scripts may hold it.
  test.runIf(canRun && IS_FULL)('a global install from git builds it too', BUILDS, async () => {
    const subject = userOf(npm);
    await type(subject, `npm install --global --allow-git=root git+file://${cloneFor(subject)}`, realRegistry(subject));
    expect(tryPrograms(subject, '')).toEqual(WORKING);
  });

  test.runIf(canRun && IS_FULL)('the commands for a clone work, and no update undoes them', BUILDS, async () => {
    const subject = userOf(npm);
    const [clone, env] = [cloneFor(subject), realRegistry(subject)];
    for (const heading of ['On a system with no executable', 'For yourself']) {
      await type(subject, commandsUnder(heading), env, clone);
      await type(subject, 'mkdir -p ~/npm/lib/node_modules; npm update --global', await standInRegistry());
      expect(tryPrograms(subject, '')).toEqual(WORKING);
    }
    await type(subject, commandsUnder('Make the tarball'), env, clone);
    expect(await type(subject, 'git status --short', {}, clone)).toBe('');

    cpSync(join(clone, TARBALL), subject.path(TARBALL));
    rmSync(clone, { recursive: true });
    expect(await type(subject, commandsByManager().npm, await standInRegistry())).not.toMatch(/warn|prepare/);
    for (const prefix of ['', 'node_modules/.bin/']) expect(tryPrograms(subject, prefix)).toEqual(WORKING);
  });
});

describe.runIf(IN_CI && !IS_STANDALONE)('with another package manager', () => {
  const OTHERS = {
    pnpm: { program: pnpm, updates: ['update', 'update --latest', 'update --latest jr'] },
    Bun: {
      program: () => fetchBun(hostTarget()),
      updates: ['update', 'update --latest', 'update --latest jr'],
    },
    'Yarn 1': {
      program: () => MANAGERS['Yarn 1'].command()[1],
      env: (url) => ({ YARN_REGISTRY: url }),
      updates: ['upgrade', 'upgrade --latest', 'upgrade --latest jr'],
    },
    'Yarn 4': {
      program: () => MANAGERS['Yarn 4'].command()[1],
      updates: ['up --recursive jr', "up '*'", 'up jr'],
    },
  };

  async function installedWith(name, settings = {}) {
    const [subject, registryEnv] = [userOf(NPM_VERSIONS[0]), await standInRegistry()];
    const [manager, url] = [name.split(' ')[0], registryEnv.npm_config_registry];
    const env = { ...registryEnv, ...MANAGERS[name].env?.(url), ...OTHERS[name].env?.(url), ...settings };
    symlinkSync(OTHERS[name].program(), join(subject.bin, manager.toLowerCase()));
    addTarball(subject);
    await type(subject, commandsByManager()[manager], env);
    return { subject, env, program: manager.toLowerCase() };
  }

  test('the manual names no manager that is not tested', () => {
    expect(Object.keys(commandsByManager())).toEqual(['npm', 'pnpm', 'Bun', 'Yarn']);
  });

  test.each(Object.keys(OTHERS))('no update by %s replaces the tarball', async (name) => {
    const { subject, env, program } = await installedWith(name);
    const updates = [...OTHERS[name].updates, 'install'].map((update) => `${program} ${update}`);
    await expectKeptBy(updates, subject, env);

    await type(subject, `npm pkg delete resolutions; ${program} remove jr; ${program} add jr`, env);
    expect(versionIn(subject), 'asking for the stand-in gets it').toBe(STAND_IN_VERSION);
  });

  // Left in its zip file, the package would have no `just` that a shell can start.
  test("jr runs under Yarn's Plug'n'Play", async () => {
    const { subject, env } = await installedWith('Yarn 4', { YARN_NODE_LINKER: 'pnp' });
    expect(subject.exists('.pnp.cjs')).toBe(true);
    expect(tryPrograms(subject, 'yarn ', env)).toEqual(WORKING);
  });
});

describe.runIf(IS_STANDALONE)('the standalone executable', () => {
  test('runs alone, with no Node and no just', () => {
    const subject = project(`set shell := ["/bin/sh", "-c"]\n${JUSTFILE}`);
    cpSync(JR, subject.path('../only/jr'));
    expect(subject.exec(subject.path('../only/jr'), [], { env: { PATH: '/nowhere' } })).toEqual(ok('xy\n'));
  });

  test('is installed with its language server', () => {
    const subject = project(JUSTFILE);
    expect(install(JR, subject.path('programs'), [subject.path('programs')])).toHaveLength(2);
    expect(tryPrograms(subject, 'programs/')).toEqual(WORKING);
  });
});

test("the project's own justfile is formatted, and lists its recipes", () => {
  const own = ['--justfile', join(ROOT, 'justfile')];
  expect(project().run([...own, '--fmt', '--check'])).toEqual(ok(''));
  expect(project().run(own).stdout).toContain('[check]');
});
