// Holds the parts of a lock file against what the package managers really install.
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { parseParts } from '../../src/workspace/locks/parse.js';
import { companionsOf, readTexts } from '../../src/workspace/locks/sources.js';
import { project } from '../support/project.js';
import { install, MANAGERS, registry } from '../support/registry.js';

const PUBLISHED = {
  '@scope/middle@1.0.0': { dependencies: { deep: '^1.0.0' } },
  'deep@1.0.0': {},
  'deep@2.0.0': {},
  'leaf@1.0.0': {},
  'leaf@2.0.0': {},
  'host@1.0.0': {},
  'host@2.0.0': {},
  'plugin@1.0.0': {
    peerDependencies: { host: '*', absent: '*' },
    peerDependenciesMeta: { absent: { optional: true } },
  },
  'ring-a@1.0.0': { dependencies: { 'ring-b': '1.0.0' } },
  'ring-b@1.0.0': { dependencies: { 'ring-a': '1.0.0' }, optionalDependencies: { inner: '^1.0.0' } },
  'inner@1.0.0': {},
  'compiler@1.0.0': {},
  'compiler@2.0.0': {},
  // Yarn 4 has a patch of its own for this name.
  'resolve@1.0.0': {},
};

/** Every package that Node finds from the directory, however indirectly, with the text of its code. */
function foundFrom(start) {
  const directories = new Set([fs.realpathSync(start)]);
  const found = new Set();
  for (const directory of directories) {
    const manifest = JSON.parse(fs.readFileSync(join(directory, 'package.json'), 'utf8'));
    const { name, version, dependencies, devDependencies, optionalDependencies, peerDependencies } = manifest;
    const code = join(directory, 'index.js');
    found.add(`${name}@${version} ${fs.existsSync(code) ? fs.readFileSync(code) : ''}`);
    for (const used in { ...dependencies, ...devDependencies, ...optionalDependencies, ...peerDependencies }) {
      let at = directory;
      while (at !== '/' && !fs.existsSync(join(at, 'node_modules', used))) at = dirname(at);
      if (at !== '/') directories.add(fs.realpathSync(join(at, 'node_modules', used)));
    }
  }
  return [...found].sort().join();
}

async function installed(manager) {
  const { url, publish } = await registry(PUBLISHED);
  const subject = project(undefined, manager.files(url));
  const top = { name: 'top', private: true, workspaces: ['packages/*'], devDependencies: { compiler: '1.0.0' } };
  const packages = {
    app: { dependencies: { lib: manager.link, alias: 'npm:leaf@1.0.0' } },
    bare: {},
    lib: { dependencies: { '@scope/middle': '^1.0.0' } },
    site: { dependencies: { plugin: '1.0.0', host: '1.0.0', resolve: '1.0.0', local: 'file:../../vendor/local' } },
    tool: { devDependencies: { 'ring-a': '1.0.0' } },
  };
  subject.write({ 'vendor/local/package.json': '{ "name": "local", "version": "1.0.0" }' });

  async function state() {
    subject.write({ 'package.json': JSON.stringify(top) });
    for (const [name, fields] of Object.entries(packages))
      subject.write({ [`packages/${name}/package.json`]: JSON.stringify({ name, version: '1.0.0', ...fields }) });
    await install(subject, manager, url);
    const names = [manager.lock, ...(await companionsOf({ top: subject.dir, name: manager.lock }))];
    const parts = await parseParts(manager.lock, readTexts(subject.dir, names));
    const result = { parts: {}, onDisk: {} };
    for (const name in packages) {
      result.parts[name] = parts.get(`packages/${name}`);
      result.onDisk[name] = foundFrom(subject.path(`packages/${name}`)) + foundFrom(subject.dir);
    }
    expect(Object.keys(packages).filter((name) => !result.parts[name])).toEqual([]);
    return result;
  }

  let before = await state();
  async function afterInstall() {
    const after = await state();
    const changed = (kind) =>
      Object.keys(after[kind])
        .filter((name) => before[kind][name] !== after[kind][name])
        .sort()
        .join(' ');
    const result = { parts: changed('parts'), onDisk: changed('onDisk') };
    before = after;
    return result;
  }
  return { subject, top, packages, publish, afterInstall, options: manager.files(url) };
}

const changedIn = (names) => ({ parts: names, onDisk: names });

/** For the managers that have catalogs: how to set the default one. */
const CATALOGS = {
  pnpm: ({ subject, options }, catalog) =>
    subject.write({ 'pnpm-workspace.yaml': `${options['pnpm-workspace.yaml']}catalog: ${JSON.stringify(catalog)}\n` }),
  'Yarn 4': ({ subject, options }, catalog) =>
    subject.write({ '.yarnrc.yml': `${options['.yarnrc.yml']}catalog: ${JSON.stringify(catalog)}\n` }),
  Bun: ({ top }, catalog) => Object.assign(top, { catalog }),
};

const PATCH = `diff --git a/index.js b/index.js
--- a/index.js
+++ b/index.js
@@ -1 +1 @@
-first
+patched
`;

/** For the managers that have patches: how to patch `inner`. */
const PATCHES = {
  pnpm: (top) => (top.pnpm = { ...top.pnpm, patchedDependencies: { 'inner@1.1.0': 'inner.patch' } }),
  'Yarn 4': (top) => (top.resolutions = { ...top.resolutions, inner: 'patch:inner@npm%3A1.1.0#~/inner.patch' }),
  Bun: (top) => (top.patchedDependencies = { 'inner@1.1.0': 'inner.patch' }),
};

test.each(Object.entries(MANAGERS))(
  '%s: a part changes if and only if what is installed does',
  async (name, manager) => {
    const workspace = await installed(manager);
    const { subject, top, packages, publish, afterInstall } = workspace;
    const setCatalog = (catalog) => CATALOGS[name]?.(workspace, catalog);

    // The new package comes first, so that its versions are the ones to be hoisted.
    setCatalog({ leaf: '1.0.0' });
    packages.added = {
      dependencies: { deep: '2.0.0', 'ring-b': '1.0.0', leaf: CATALOGS[name] ? 'catalog:' : '1.0.0' },
    };
    packages.site.dependencies.host = '2.0.0';
    packages.lib = { devDependencies: packages.lib.dependencies };
    expect(await afterInstall()).toEqual(changedIn('added site'));

    await publish('deep@1.1.0');
    await publish('inner@1.1.0');
    subject.shell(`rm -r ${manager.lock}; rm -rf node_modules packages/*/node_modules .yarn ~/.cache ~/.yarn`);
    expect(await afterInstall()).toEqual(changedIn('added app lib tool'));

    packages.app.dependencies.alias = 'npm:leaf@2.0.0';
    expect(await afterInstall()).toEqual(changedIn('app'));

    const overrides = { deep: '1.0.0' };
    delete packages.added.dependencies.deep;
    if (name === 'pnpm') top.pnpm = { overrides };
    else top[name.startsWith('Yarn') ? 'resolutions' : 'overrides'] = overrides;
    // npm applies a new override only to a tree that it builds afresh.
    if (name === 'npm') subject.shell(`rm -rf ${manager.lock} node_modules packages/*/node_modules`);
    expect(await afterInstall()).toEqual(changedIn('added app lib'));

    top.devDependencies.compiler = '2.0.0';
    expect(await afterInstall()).toEqual(changedIn('added app bare lib site tool'));

    if (!CATALOGS[name]) return;
    setCatalog({ leaf: '2.0.0' });
    expect(await afterInstall()).toEqual(changedIn('added'));

    subject.write({ 'inner.patch': PATCH });
    PATCHES[name](top);
    expect(await afterInstall()).toEqual(changedIn('added tool'));
  },
);
