// Installs a workspace with a real package manager, and reads from the disk what the manager has linked.
import * as fs from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { loadAll } from 'js-yaml';
import { install, MANAGERS, registry } from '../support/registry.js';

const read = (top, name) => fs.readFileSync(join(top, name), 'utf8');

/** npm and Yarn 1 link every package of the workspace into the `node_modules` at the top. */
function linkedAtTop(top) {
  const modules = join(top, 'node_modules');
  return fs
    .readdirSync(modules)
    .flatMap((name) => (name[0] === '@' ? fs.readdirSync(join(modules, name)).map((each) => `${name}/${each}`) : name))
    .filter((name) => fs.lstatSync(join(modules, name)).isSymbolicLink())
    .map((name) => join(modules, name));
}

/** Each manager, and the way to read its packages from an installed workspace. */
const READERS = {
  pnpm: [MANAGERS.pnpm, (top) => Object.keys(loadAll(read(top, 'pnpm-lock.yaml'))[0].importers)],
  npm: [MANAGERS.npm, linkedAtTop],
  yarn1: [MANAGERS['Yarn 1'], linkedAtTop],
  yarn4: [
    MANAGERS['Yarn 4'],
    (top) => [...read(top, 'yarn.lock').matchAll(/resolution: ".*@workspace:(.*)"/g)].map((found) => found[1]),
  ],
  bun: [
    MANAGERS.Bun,
    (top) => Object.keys(JSON.parse(read(top, 'bun.lock').replaceAll(/,(?=\s*[}\]])/g, '')).workspaces),
  ],
};

/** Installs, and returns the real paths from the top of the manager's packages, without the top one. */
export async function installedMembers(name, subject) {
  const [manager, membersIn] = READERS[name];
  const { dir } = subject;
  await install(subject, manager, (await registry({}, ['1.0.0', '2.0.0', '3.0.0'])).url);
  const members = membersIn(dir).map((path) => relative(dir, fs.realpathSync(resolve(dir, path))));
  return [...new Set(members)].filter((path) => path !== '').sort();
}

/**
 * The manifest that Node finds for `name` from the directory. The manifest is read rather than the link, since some
 * managers copy a `file:` directory.
 */
export function installedManifest(directory, name) {
  for (let at = fs.realpathSync(directory); at !== dirname(at); at = dirname(at)) {
    const path = join(at, 'node_modules', name, 'package.json');
    if (fs.existsSync(path)) return JSON.parse(fs.readFileSync(path, 'utf8'));
  }
  return undefined;
}
