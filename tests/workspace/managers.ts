// Installs a workspace with a real package manager, and reads from the disk what the manager has linked.
import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { createServer } from 'node:http';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { gzipSync } from 'node:zlib';
import { loadAll } from 'js-yaml';
import { pack } from 'tar-stream';
import { pnpm } from '../../scripts/pnpm.js';
import { fetchBun, hostTarget } from '../../scripts/release/targets.js';
import { fetchPackage } from '../../scripts/tools.js';
import { findProgram } from '../../src/system/process/which.js';

const VERSIONS = ['1.0.0', '2.0.0', '3.0.0'];

async function tarball(name, version) {
  const archive = pack();
  archive.entry({ name: 'package/package.json', mtime: new Date(0) }, JSON.stringify({ name, version }));
  archive.finalize();
  return gzipSync(await buffer(archive));
}

/** A registry on loopback that has an empty package of every name, in each of `VERSIONS`. */
export async function startRegistry() {
  const server = createServer(async (request, response) => {
    const [name, file] = decodeURIComponent(request.url.slice(1)).split('/-/');
    if (file) return void response.end(await tarball(name, /\d+\.\d+\.\d+/.exec(file)[0]));
    const [versions, time] = [{}, {}];
    for (const version of VERSIONS) {
      const shasum = createHash('sha1')
        .update(await tarball(name, version))
        .digest('hex');
      const dist = { shasum, tarball: `${url}/${name}/-/${basename(name)}-${version}.tgz` };
      versions[version] = { name, version, dist };
      time[version] = '2020-01-01T00:00:00.000Z';
    }
    response.setHeader('content-type', 'application/json');
    response.end(JSON.stringify({ name, 'dist-tags': { latest: VERSIONS.at(-1) }, versions, time }));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${server.address().port}`;
  return { url, close: () => server.close() };
}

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

const MANAGERS = {
  pnpm: {
    command: () => [process.execPath, pnpm(), 'install'],
    members: (top) => Object.keys(loadAll(read(top, 'pnpm-lock.yaml'))[0].importers),
  },
  npm: {
    command: () => [findProgram('npm', process.env, process.cwd()), 'install', '--no-audit', '--no-fund'],
    members: linkedAtTop,
  },
  yarn1: {
    command: (url) => [process.execPath, join(fetchPackage('yarn', '1.22.22'), 'bin/yarn.js'), '--registry', url],
    members: linkedAtTop,
  },
  yarn4: {
    command: () => [process.execPath, join(fetchPackage('@yarnpkg/cli-dist', '4.18.1'), 'bin/yarn.js')],
    members: (top) => [...read(top, 'yarn.lock').matchAll(/resolution: ".*@workspace:(.*)"/g)].map((found) => found[1]),
  },
  bun: {
    command: () => [fetchBun(hostTarget()), 'install'],
    members: (top) => Object.keys(JSON.parse(read(top, 'bun.lock').replaceAll(/,(?=\s*[}\]])/g, '')).workspaces),
  },
};

/** Installs, and returns the real paths from the top of the manager's packages, without the top one. */
export async function install(manager, { dir, env }, registry) {
  const [program, ...args] = MANAGERS[manager].command(registry.url);
  const settings = {
    npm_config_registry: registry.url,
    npm_config_update_notifier: 'false',
    BUN_CONFIG_REGISTRY: registry.url,
    YARN_DISABLE_SELF_UPDATE_CHECK: manager === 'yarn1' ? 'true' : undefined,
    ...(manager === 'yarn4' && {
      YARN_NPM_REGISTRY_SERVER: registry.url,
      YARN_UNSAFE_HTTP_WHITELIST: '127.0.0.1',
      YARN_NODE_LINKER: 'node-modules',
      YARN_ENABLE_TELEMETRY: '0',
    }),
  };
  await promisify(execFile)(program, args, { cwd: dir, env: { ...env, ...settings } }).catch((error) => {
    throw new Error(`${manager} failed:\n${error.stdout}${error.stderr}`);
  });
  const members = MANAGERS[manager].members(dir).map((path) => relative(dir, fs.realpathSync(resolve(dir, path))));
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
