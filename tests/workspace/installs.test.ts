// Holds jr's list of packages and its graph equal to what the real package managers install.
import { realpathSync, symlinkSync } from 'node:fs';
import { basename, relative } from 'node:path';
import { expect, test } from 'vitest';
import { Packages } from '../../src/workspace/packages.js';
import { project } from '../support/project.js';
import { installedManifest, installedMembers } from './managers.js';

/** The registry has no later version, which pnpm would prefer. It does have the versions that `OLD` asks for. */
const VERSION = '3.0.0';
const [NEW, OLD] = ['^3.0.0', '^2.0.0'];

const each = (names, value) => Object.fromEntries(names.split(' ').map((name) => [name, value]));
const libraries = (names) => each(names.replaceAll(/\S+/g, 'p/$&'), {});
const app = (dependencies) => ({ 'p/app': { dependencies } });

const RANGES = {
  packages: {
    ...libraries('a b c d e f g h i'),
    'p/beta': { version: '3.1.0-beta' },
    'p/rc': { version: '3.1.0-rc' },
    'p/app': {
      dependencies: { a: NEW, b: OLD, c: 'latest', d: '*', beta: '*', rc: NEW, top: NEW, path: 'file:../../via/i' },
      devDependencies: { alias: `npm:e@${NEW}`, f: `npm:f@${NEW}`, old: `npm:g@${OLD}` },
      optionalDependencies: { h: '>=1 <4' },
    },
    'p/group': { private: true, workspaces: ['*'], dependencies: { a: NEW } },
    'p/group/deep': { dependencies: { b: NEW } },
    'p/user': { dependencies: { deep: NEW, linked: NEW, far: NEW } },
    'outside/linked': { dependencies: { a: NEW } },
    'real/far': {},
  },
  globs: ['p/*', 'q/*'],
  links: { via: 'p', 'p/linked': '../outside/linked', q: 'real' },
};

const GLOBS = {
  globs: ['!a/x', 'a/*', 'b/*', '!b/l*', 'b/lib', 'c/*', '!c/l*', 'c/li*', 'd/**', '!d/x', '!**/test/**', '.e/*'],
  packages: {
    ...each('a/x a/y a/.hidden b/lib b/lot c/lid c/log d d/w d/w/test/t d/x/z d/bower_components/bower .e/e', {}),
    'd/x': { name: 'dx' },
    'a/nameless': { name: undefined },
    'a/unversioned': { version: undefined },
  },
};

const CATALOGS = { catalog: { a: 'workspace:*', b: NEW, c: OLD }, catalogs: { named: { d: NEW } } };
const FROM_CATALOGS = { ...libraries('a b c d'), ...app({ ...each('a b c', 'catalog:'), d: 'catalog:named' }) };
const OVERRIDDEN = { ...libraries('a b c d e f g'), ...app({ ...each('a b c d e f', OLD), g: 'workspace:*' }) };
const RESOLUTIONS = { ...each('a **/b app/c other/d e@^2.0.0 f@2', 'workspace:*'), g: OLD };
const BY_PROTOCOL = {
  ...libraries('a b c'),
  ...app({ a: NEW, b: 'workspace:^', top: 'workspace:*', c: 'workspace:p/c' }),
};
const LINKING = { linkWorkspacePackages: true };

const CASES = [
  ...['pnpm', 'npm', 'yarn1', 'yarn4', 'bun'].flatMap((manager) => [
    [manager, 'ranges, aliases, nesting and symbolic links', { ...RANGES, settings: LINKING }],
    [manager, 'globs', GLOBS],
  ]),
  ['pnpm', 'no links by version', RANGES],
  [
    'pnpm',
    'catalogs',
    { packages: FROM_CATALOGS, settings: { ...CATALOGS, catalog: { a: '*', b: NEW, c: OLD }, ...LINKING } },
  ],
  ['bun', 'catalogs', { packages: FROM_CATALOGS, top: { workspaces: { packages: ['p/*'], ...CATALOGS } } }],
  ['bun', 'catalogs beside `workspaces`', { packages: FROM_CATALOGS, top: CATALOGS }],
  ['yarn4', 'catalogs', { packages: FROM_CATALOGS, files: { '.yarnrc.yml': JSON.stringify(CATALOGS) } }],
  [
    'yarn4',
    'no links by version',
    { packages: BY_PROTOCOL, files: { '.yarnrc.yml': 'enableTransparentWorkspaces: false' } },
  ],
  [
    'bun',
    'no links by version',
    { packages: BY_PROTOCOL, files: { 'bunfig.toml': '[install]\nlinkWorkspacePackages = false\n' } },
  ],
  [
    'pnpm',
    'overrides',
    {
      packages: OVERRIDDEN,
      settings: { overrides: { ...each('a app@>=3>c other>d e@<2 f@>=2', 'workspace:*'), b: 'link:p/b', g: OLD } },
    },
  ],
  [
    'pnpm',
    'overrides in the manifest',
    {
      packages: OVERRIDDEN,
      settings: { overrides: { a: 'workspace:*' } },
      top: {
        devDependencies: { b: 'workspace:*' },
        pnpm: { overrides: { b: '$b', g: '-' } },
        resolutions: { c: 'workspace:*' },
      },
    },
  ],
  [
    'pnpm',
    'two versions of a name',
    {
      packages: {
        'p/a': { name: 'lib', version: '10.0.0' },
        'p/b': { name: 'lib', version: '9.0.0' },
        ...app({ lib: 'workspace:^10.0.0' }),
        'p/user': { dependencies: { lib: 'workspace:*' } },
      },
    },
  ],
  ['yarn4', 'resolutions', { packages: OVERRIDDEN, top: { resolutions: RESOLUTIONS } }],
  ['bun', 'resolutions', { packages: OVERRIDDEN, top: { resolutions: RESOLUTIONS } }],
  [
    'bun',
    'overrides',
    {
      packages: OVERRIDDEN,
      top: {
        overrides: { a: 'workspace:*', b: { '.': 'workspace:*' }, app: { c: 'workspace:*' } },
        resolutions: { d: 'workspace:*' },
      },
    },
  ],
  [
    'yarn1',
    'resolutions',
    {
      packages: { ...libraries('a b c d'), ...app({ a: OLD, ...each('b c d', NEW) }) },
      top: { resolutions: { a: VERSION, ...each('app/c **/app/d', '2.0.0') } },
    },
  ],
  [
    'npm',
    'overrides, and a stray pnpm-workspace.yaml',
    {
      packages: { ...libraries('a b c'), ...app({ a: OLD, b: NEW, c: NEW }), 'q/stray': {} },
      top: { overrides: { app: { a: VERSION, b: '2.0.0' } } },
      files: {
        'pnpm-workspace.yaml': "packages: ['q/*']\n",
        'p/app/pnpm-workspace.yaml': 'onlyBuiltDependencies: []\n',
      },
    },
  ],
];

/** Each manifest has its directory as its description, by which an installed copy is known too. */
function workspaceOf(manager, { packages, globs = ['p/*'], top, settings, files, links = {} }) {
  const subject = project(undefined, files);
  const list = manager === 'pnpm' ? {} : { workspaces: globs };
  for (const [directory, fields] of Object.entries({
    '.': { name: 'top', private: true, ...list, ...top },
    ...packages,
  })) {
    const manifest = { name: basename(directory), version: VERSION, description: directory, ...fields };
    subject.write({ [`${directory}/package.json`]: JSON.stringify(manifest) });
  }
  if (manager === 'pnpm') subject.write({ 'pnpm-workspace.yaml': JSON.stringify({ packages: globs, ...settings }) });
  for (const [path, target] of Object.entries(links)) symlinkSync(target, subject.path(path));
  return subject;
}

test.each(CASES)('%s: %s', async (manager, _, workspace) => {
  const subject = workspaceOf(manager, workspace);
  const installed = {};
  for (const member of await installedMembers(manager, subject)) {
    const { dependencies, devDependencies, optionalDependencies } = workspace.packages[member];
    const names = Object.keys({ ...dependencies, ...devDependencies, ...optionalDependencies });
    installed[member] = names
      .flatMap((name) => installedManifest(subject.path(member), name)?.description ?? [])
      .sort();
  }
  expect(Object.keys(installed).length).toBeGreaterThan(2);

  const read = async (path) => (subject.exists(path) ? subject.read(path) : undefined);
  const realPath = (directory) => relative(subject.dir, realpathSync(directory));
  const graph = {};
  for (const { directory } of (await new Packages(read).membersAround(subject.dir)).members) {
    // Each package is asked about afresh, as by a run that starts in its real directory.
    const { directories, usesTop } = await new Packages(read).dependenciesOf(realpathSync(directory));
    graph[realPath(directory)] = [...directories.map(realPath), ...(usesTop ? ['.'] : [])].sort();
  }
  expect(graph).toEqual(installed);
});
