// An npm registry on loopback with a few made-up packages, and the package managers that install from it.
import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { gzipSync } from 'node:zlib';
import { pack } from 'tar-stream';
import { onTestFinished } from 'vitest';
import { pnpm } from '../../scripts/pnpm.js';
import { fetchBun, hostTarget } from '../../scripts/release/targets.js';
import { fetchPackage } from '../../scripts/tools.js';
import { remembered } from '../../src/system/remembered.js';
import { pathOf } from './project.js';

async function tarballOf(manifest) {
  const archive = pack();
  archive.entry({ name: 'package/package.json', mtime: new Date(0) }, JSON.stringify(manifest));
  archive.entry({ name: 'package/index.js', mtime: new Date(0) }, 'first\n');
  archive.finalize();
  return gzipSync(await buffer(archive));
}

/**
 * `packages` has the other fields of each manifest, by `name@version`. Any other name is an empty package in each of
 * `anyVersions`. The server ends with the test.
 */
export async function registry(packages, anyVersions = []) {
  const documents = new Map();
  const tarballs = new Map();
  const published = new Map();
  const publishAll = async (name) => {
    for (const version of anyVersions) await publish(`${name}@${version}`);
  };
  const server = createServer(async (request, response) => {
    const path = decodeURIComponent(request.url.slice(1));
    if (!tarballs.has(path)) await remembered(published, path, () => publishAll(path));
    const body = tarballs.get(path) ?? JSON.stringify(documents.get(path));
    response.writeHead(body ? 200 : 404, { 'content-type': 'application/json', 'cache-control': 'no-store' });
    response.end(body ?? '{}');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  const url = `http://127.0.0.1:${server.address().port}`;

  async function publish(id, fields = {}) {
    const [, name, version] = /^(.+)@(.+)$/.exec(id);
    const tarball = await tarballOf({ name, version, ...fields });
    const path = `${name}/-/${name.split('/').at(-1)}-${version}.tgz`;
    const dist = {
      tarball: `${url}/${path}`,
      shasum: createHash('sha1').update(tarball).digest('hex'),
      integrity: `sha512-${createHash('sha512').update(tarball).digest('base64')}`,
    };
    const { versions, time } = documents.get(name) ?? {};
    tarballs.set(path, tarball);
    documents.set(name, {
      name,
      'dist-tags': { latest: version },
      versions: { ...versions, [version]: { name, version, ...fields, dist } },
      time: { ...time, [version]: '2020-01-01T00:00:00.000Z' },
    });
  }
  for (const [id, fields] of Object.entries(packages)) await publish(id, fields);
  return { url, publish };
}

/** For each manager: its lock file, the range that links a workspace package, its own files and variables, and its command. */
export const MANAGERS = {
  pnpm: {
    lock: 'pnpm-lock.yaml',
    link: 'workspace:*',
    files: () => ({ 'pnpm-workspace.yaml': 'packages: [packages/*]\n' }),
    command: () => [process.execPath, pnpm(), 'install', '--no-frozen-lockfile'],
  },
  npm: {
    lock: 'package-lock.json',
    link: '*',
    files: () => ({}),
    command: () => [pathOf('npm'), 'install', '--no-audit', '--no-fund'],
  },
  'Yarn 1': {
    lock: 'yarn.lock',
    link: '*',
    files: () => ({}),
    env: () => ({ YARN_DISABLE_SELF_UPDATE_CHECK: 'true' }),
    command: (url) => [process.execPath, join(fetchPackage('yarn', '1.22.22'), 'bin/yarn.js'), '--registry', url],
  },
  'Yarn 4': {
    lock: 'yarn.lock',
    link: 'workspace:*',
    files: () => ({ '.yarnrc.yml': 'nodeLinker: node-modules\n' }),
    env: (url) => ({
      YARN_NPM_REGISTRY_SERVER: url,
      YARN_UNSAFE_HTTP_WHITELIST: '127.0.0.1',
      YARN_NODE_LINKER: 'node-modules',
      YARN_ENABLE_TELEMETRY: '0',
    }),
    command: () => [process.execPath, join(fetchPackage('@yarnpkg/cli-dist', '4.18.1'), 'bin/yarn.js'), 'install'],
  },
  Bun: {
    lock: 'bun.lock',
    link: 'workspace:*',
    files: () => ({}),
    env: (url) => ({ BUN_CONFIG_REGISTRY: url }),
    command: () => [fetchBun(hostTarget()), 'install', '--no-cache'],
  },
};

/** The command does not block, since the registry has to answer from this process. */
export async function install(subject, manager, url) {
  const [program, ...args] = manager.command(url);
  const settings = { npm_config_registry: url, npm_config_update_notifier: 'false', DO_NOT_TRACK: '1' };
  const env = { ...subject.env, ...settings, ...manager.env?.(url) };
  await promisify(execFile)(program, args, { cwd: subject.dir, env }).catch(({ message, stdout }) => {
    throw new Error(message + stdout);
  });
}
