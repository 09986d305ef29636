import { spawnSync } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { basename } from 'node:path';
import { loadAll } from 'js-yaml';
import { describe, expect, test } from 'vitest';
import { Random } from '../../scripts/compare/random.js';
import { QUIET_TURBO, turbo } from '../../scripts/turbo.js';
import { load } from '../../src/api/index.js';
import { FileSet } from '../../src/fileset/file-set.js';
import { Packages } from '../../src/workspace/packages.js';
import { plainPnpmGlobs } from '../../src/workspace/pnpm-globs.js';
import { workspaceAbove } from '../../src/workspace/top.js';
import { project } from '../support/project.js';

const NPM = { 'package.json': '{"workspaces": ["p/*"]}' };
const PNPM = { 'pnpm-workspace.yaml': 'packages:\n  - p/*\n' };

/** The packages that `p/app` uses, if it has this line. */
async function usedBy(root, name, specifier, field = 'dependencies') {
  const subject = project(undefined, {
    'p/app/package.json': JSON.stringify({ name: 'app', [field]: { [name]: specifier } }),
    'p/lib/package.json': '{"name": "@s/lib", "version": "1.2.3"}',
    ...root,
  });
  const { directories } = await packagesOf(subject).dependenciesOf(subject.path('p/app'));
  return directories.map((directory) => basename(directory)).join();
}

test.each([
  [NPM, '@s/lib', '^1.0.0', 'lib'],
  [NPM, '@s/lib', '^2.0.0', ''],
  [NPM, '@s/lib', 'latest', 'lib'],
  [NPM, '@s/lib', 'npm:^1.0.0', 'lib'],
  [NPM, '@s/lib', 'npm:@s/other@1.2.3', ''],
  [NPM, '@s/lib', 'someone/lib', ''],
  [NPM, 'alias', 'file:../lib', 'lib'],
  [NPM, 'alias', 'file:../../vendor', ''],
  [PNPM, '@s/lib', '^1.0.0', ''],
  [PNPM, 'alias', 'link:../lib', 'lib'],
  [PNPM, 'alias', 'workspace:@s/lib@*', 'lib'],
  [PNPM, 'alias', 'workspace:../lib', 'lib'],
  [{ ...PNPM, '.npmrc': 'link-workspace-packages = true\n' }, '@s/lib', '^1.0.0', 'lib'],
  [{ ...PNPM, 'package.json': '{"packageManager": "pnpm@8.15.0"}' }, '@s/lib', '^1.0.0', 'lib'],
  [{ ...PNPM, 'package.json': '{"name": "top"}' }, 'top', 'workspace:*', ''],
  [{ 'pnpm-workspace.yaml': "packages: ['p/*']\ncatalog:\n  '@s/lib': workspace:^\n" }, '@s/lib', 'catalog:', 'lib'],
  [{ 'pnpm-workspace.yaml': '\uFEFF# Packages\r\npackages:\r\n  - "./p/**"\r\n' }, '@s/lib', 'workspace:*', 'lib'],
  [{ 'package.json': '\uFEFF{"workspaces": {"packages": ["p/*/"]}}' }, '@s/lib', '*', 'lib'],
  [{ 'package.json': '{"workspaces": ["!p/lib", "p/*"]}' }, '@s/lib', '*', ''],
])('in %j, `%s: %s` means %j', async (root, name, specifier, expected) => {
  expect(await usedBy(root, name, specifier)).toBe(expected);
});

const listOf = (globs, more) => JSON.stringify({ workspaces: globs, ...more });

function packagesOf(subject) {
  return new Packages(async (path) => (subject.exists(path) ? subject.read(path) : undefined));
}

// The two lists differ, so the members show which file has counted.
test.each([
  [{}, {}, 'pnpm'],
  [{}, { 'pnpm-lock.yaml': '', 'package-lock.json': '' }, 'pnpm'],
  [{}, { 'package-lock.json': '' }, 'other'],
  [{}, { 'bun.lockb': '' }, 'other'],
  [{}, { 'pnpm-workspace.yaml': 'onlyBuiltDependencies: [esbuild]\n' }, 'other'],
  [{ packageManager: 'yarn@4.5.0' }, { 'pnpm-lock.yaml': '' }, 'other'],
  [{ packageManager: 'pnpm@10.0.0' }, { 'yarn.lock': '' }, 'pnpm'],
  [{ devEngines: { packageManager: { name: 'npm' } } }, {}, 'other'],
  [{ devEngines: { packageManager: [{ name: 'bun', version: '^1.2.0' }] } }, {}, 'other'],
  [{ packageManager: 7, devEngines: { packageManager: [null] } }, {}, 'pnpm'],
])('with %j and %j, the list of %s counts', async (fields, files, expected) => {
  const subject = project(undefined, {
    'package.json': listOf(['other'], fields),
    'pnpm-workspace.yaml': 'packages: [pnpm]\n',
    'other/package.json': '{"name": "other"}',
    'pnpm/package.json': '{"name": "pnpm"}',
    ...files,
  });
  const { members } = await packagesOf(subject).membersAround(subject.dir);
  expect(members.map(({ name }) => name)).toEqual([expected]);
});

const INNER = { 'p/g/package.json': listOf(['*']) };
const INNER_PNPM = { 'p/g/pnpm-workspace.yaml': "packages: ['*']\n" };
const SETTINGS = { 'p/g/pnpm-workspace.yaml': 'onlyBuiltDependencies: [esbuild]\n' };

test.each([
  [{ ...NPM, ...INNER }, 'p/g', '.'],
  [{ ...NPM, ...INNER }, 'p/g/src', '.'],
  [{ ...NPM, ...INNER }, 'p/g/deep', '.'],
  [{ ...NPM, ...INNER, 'yarn.lock': '' }, 'p/g/deep', '.'],
  [{ ...NPM, ...INNER, 'package-lock.json': '' }, 'p/g/deep', 'p/g'],
  [{ ...NPM, ...INNER, 'p/g/yarn.lock': '' }, 'p/g/deep', 'p/g'],
  [{ 'package.json': listOf(['q/*']), ...INNER }, 'p/g/deep', 'p/g'],
  [{ 'package.json': '{,}', ...INNER }, 'p/g/deep', 'p/g'],
  [{ ...PNPM, ...INNER }, 'p/g', '.'],
  [{ ...PNPM, ...INNER }, 'p/g/deep', 'p/g'],
  [{ 'pnpm-workspace.yaml': 'packages: [p/**]', ...INNER }, 'p/g/deep/src', '.'],
  [{ ...PNPM, ...INNER_PNPM }, 'p/g/deep', 'p/g'],
  [{ ...NPM, ...SETTINGS }, 'p/g/src', '.'],
  [{ ...PNPM, ...SETTINGS, 'p/g/pnpm-lock.yaml': '' }, 'p/g', '.'],
  [{ ...NPM, 'p/pnpm-workspace.yaml': '' }, 'p/g', '.'],
  [SETTINGS, 'p/g/deep', 'p/g'],
])('in %j, both ways to the top lead from %s to %s', async (files, directory, top) => {
  const subject = project(undefined, { 'p/g/package.json': '{}', 'p/g/deep/package.json': '{}', ...files });
  expect((await packagesOf(subject).membersAround(subject.path(directory))).top).toBe(subject.path(top));
  expect(workspaceAbove(subject.path(directory))).toBe(subject.path(top));
});

test('the members come with the patterns that a new manifest would match', async () => {
  const subject = project(undefined, {
    ...NPM,
    'p/z/package.json': '{"name": "z"}',
    'p/[g]/package.json': listOf(['*', '!old', 'self', 'again']),
  });
  for (const name of ['self', 'again']) symlinkSync('.', subject.path(`p/[g]/${name}`));
  const { members, globs } = await packagesOf(subject).membersAround(subject.path('p/z/src'));
  expect(members).toEqual([
    { directory: subject.path('p/[g]'), name: undefined },
    { directory: subject.path('p/z'), name: 'z' },
  ]);
  const matches = (directory) => FileSet.of(globs, subject.dir).matches(subject.path(`${directory}/package.json`));
  expect(['p/new', 'p/[g]/new', 'p/[g]/old', 'p/z/new'].filter(matches)).toEqual(['p/new', 'p/[g]/new']);
});

test('a package that a symbolic link also leads to counts once, under its real path', async () => {
  const subject = project(undefined, {
    ...NPM,
    'p/app/package.json': '{"dependencies": {"lib": "*", "other": "link:../alias"}}',
    'p/lib/package.json': '{"name": "lib"}',
  });
  symlinkSync('lib', subject.path('p/alias'));
  const { directories } = await packagesOf(subject).dependenciesOf(subject.path('p/app'));
  expect(directories).toEqual([subject.path('p/lib')]);
});

test.each([
  ['workspace:*', 'next'],
  ['workspace:^1.0.0', 'lib'],
  ['workspace:@s/lib@>=1', 'new'],
])('of several versions under pnpm, `%s` means %s', async (specifier, expected) => {
  const root = {
    ...PNPM,
    'p/new/package.json': '{"name": "@s/lib", "version": "10.0.0"}',
    'p/next/package.json': '{"name": "@s/lib", "version": "11.0.0-beta"}',
  };
  expect(await usedBy(root, '@s/lib', specifier)).toBe(expected);
});

test('the error for a cycle gives the line behind each step', async () => {
  const manifest = (fields) => JSON.stringify(fields, null, 2);
  const subject = project(undefined, {
    ...PNPM,
    'p/a/package.json': manifest({ name: '@s/a', dependencies: { left: '1', b: 'link:../b' }, scripts: { b: '{"' } }),
    'p/b/package.json': manifest({
      config: { devDependencies: { '@s/a': '' } },
      devDependencies: { '@s/a': 'workspace:*' },
    }),
  });
  const { message } = await packagesOf(subject).cycleError([subject.path('p/a'), subject.path('p/b')]);
  expect(message.split('\n')).toEqual([
    'packages use each other in a cycle: `@s/a -> p/b -> @s/a`',
    '  p/a/package.json:5: "b": "link:../b" in dependencies',
    '  p/b/package.json:8: "@s/a": "workspace:*" in devDependencies',
  ]);
});

test('the quick reading of `packages` gives what js-yaml does, or nothing', () => {
  const random = new Random(1);
  const ITEMS = [
    'p/*',
    "'p/*'",
    '"!p/a"',
    './p/**',
    '.',
    'a # b',
    "'a # b'",
    'a#b',
    '!p',
    '*p',
    'null',
    '1',
    "'{a,b}'",
    'a: b',
  ];
  const STARTS = ['', '# packages: [x]\n', '---\n', 'catalog:\n  packages: [x]\n', '\uFEFF'];
  const ENDS = ['', '\n', '\n\n# more\n  - last\n', '\n    folded\n', '\nother:\n  - x\n'];
  let read = 0;
  for (let round = 0; round < 2000; round++) {
    const items = Array.from({ length: random.below(3) }, () => random.pick(ITEMS));
    const bullet = random.pick(['\n- ', '\n  - ', '\r\n  - ']);
    const list = random.chance(0.3) ? ` [${items.join(', ')}]` : items.map((item) => bullet + item).join('');
    const text = `${random.pick(STARTS)}packages:${list}${random.pick(ENDS)}`;
    const globs = plainPnpmGlobs(text);
    if (!globs) continue;
    expect({ text, globs }).toEqual({ text, globs: loadAll(text)[0].packages });
    read++;
  }
  expect(read).toBeGreaterThan(200);
});

test('installed and generated copies are no packages', async () => {
  const copy = '{"name": "@s/lib"}';
  const root = {
    'package.json': '{"workspaces": ["p/**"]}',
    'p/app/node_modules/lib/package.json': copy,
    'p/lib/.next/package.json': copy,
  };
  expect(await usedBy(root, '@s/lib', '*')).toBe('lib');
});

test.each([
  [{}, 'is not in a workspace'],
  [{ 'pnpm-workspace.yaml': 'packages: [' }, 'pnpm-workspace.yaml` is not valid YAML'],
  [{ 'pnpm-workspace.yaml': 'packages: p/*' }, 'is not a list of directories'],
  [{ 'pnpm-workspace.yaml': '' }, 'is not a package of the workspace'],
  [{ ...NPM, 'p/other/package.json': '{,}' }, 'other/package.json` is not valid JSON'],
  [{ ...NPM, 'p/other/package.json': '{"name": "@s/lib"}' }, 'more than one package is called `@s/lib`'],
])('%j is an error', async (root, message) => {
  await expect(usedBy(root, '@s/lib', 'workspace:*')).rejects.toThrow(message);
});

describe('the graph equals that of `turbo run build --dry=json`', () => {
  const GLOBS = ['apps/*', 'libs/**', '!libs/old/*'];
  const RANGES = ['*', '1.2.3', '^1.0.0', '~1.2.0', '>=1 <2', '^2.0.0', '1.0.0'];
  const PROTOCOLS = ['workspace:*', 'workspace:^', 'workspace:~', 'workspace:^1.0.0'];
  const FIELDS = ['dependencies', 'dependencies', 'devDependencies', 'optionalDependencies', 'peerDependencies'];
  const pnpm = (more) => ({
    'pnpm-workspace.yaml': `packages:\n${GLOBS.map((glob) => `  - '${glob}'\n`).join('')}${more}`,
  });
  const MANAGERS = [
    ['npm@10.0.0', { workspaces: GLOBS }, {}, RANGES],
    ['yarn@1.22.22', { workspaces: { packages: GLOBS } }, {}, RANGES],
    ['yarn@4.5.0', { workspaces: GLOBS }, {}, [...RANGES, ...PROTOCOLS]],
    ['pnpm@10.0.0', {}, pnpm(''), ['^1.0.0', ...PROTOCOLS]],
    ['pnpm@10.1.0', {}, pnpm('linkWorkspacePackages: true\n'), [...RANGES, ...PROTOCOLS]],
  ];

  function randomWorkspace(random, [packageManager, fields, rootFiles, specifiers]) {
    const files = {
      ...rootFiles,
      justfile: '',
      'package.just': '[metadata("jr:needs", "^build")]\nbuild:\n',
      'package.json': JSON.stringify({ name: 'root', packageManager, ...fields }),
      'turbo.json': JSON.stringify({ tasks: { build: { dependsOn: ['^build'] } } }),
      'libs/old/p0/package.json': '{"name": "@s/p0"}',
    };
    const names = Array.from({ length: 6 + random.below(12) }, (_, index) => `p${index}`);
    for (const [index, name] of names.entries()) {
      const directory = `${random.pick(['apps', 'libs', 'libs/deep'])}/${name}`;
      const manifest = { name: `@s/${name}`, version: '1.2.3', dependencies: { 'left-pad': '^1.0.0' } };
      for (const used of random.sample(names.slice(0, index), 5))
        (manifest[random.pick(FIELDS)] ??= {})[`@s/${used}`] = random.pick(specifiers);
      const builds = random.chance(0.75);
      files[`${directory}/package.json`] = JSON.stringify({ ...manifest, scripts: builds ? { build: 'true' } : {} });
      if (!builds && random.chance(0.5)) continue;
      files[`${directory}/justfile`] = builds
        ? `import '${directory.replace(/[^/]+/g, '..')}/package.just'\n`
        : 'lint:\n';
      files.justfile += `mod ${name} '${directory}'\n`;
    }
    return project(undefined, files);
  }

  /** turbo also lists the tasks that packages do not have, so those are passed through here. */
  function graphOfTurbo({ dir, env }) {
    const run = spawnSync(turbo(), ['run', 'build', '--dry=json'], {
      cwd: dir,
      env: { ...env, ...QUIET_TURBO },
      encoding: 'utf8',
    });
    expect(run).toMatchObject({ status: 0 });
    const tasks = new Map(JSON.parse(run.stdout).tasks.map((task) => [task.taskId, task]));
    const isReal = (id) => tasks.get(id).command !== '<NONEXISTENT>';
    const real = (id) => tasks.get(id).dependencies.flatMap((each) => (isReal(each) ? [each] : real(each)));
    const pathOf = (id) => id.replace('@s/', '').replace('#', '::');
    return Object.fromEntries(
      [...tasks.keys()].filter(isReal).map((id) => [pathOf(id), [...new Set(real(id))].map(pathOf).sort()]),
    );
  }

  test.each(MANAGERS)(
    'for %s',
    async (...manager) => {
      let edges = 0;
      for (let seed = 0; seed < Number(process.env.ROUNDS ?? 4); seed++) {
        const subject = randomWorkspace(new Random(seed), manager);
        const { recipes, diagnostics } = await load(subject.path('justfile'));
        const builds = recipes.filter(({ name }) => name === 'build');
        const graph = Object.fromEntries(
          builds.map(({ path, dependencies }) => [path, dependencies.map((each) => each.path).sort()]),
        );
        expect({ seed, diagnostics, graph }).toEqual({ seed, diagnostics: [], graph: graphOfTurbo(subject) });
        edges += Object.values(graph).flat().length;
      }
      expect(edges).toBeGreaterThan(10);
    },
    600_000,
  );
});
