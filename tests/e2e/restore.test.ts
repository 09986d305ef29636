import * as fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { treeOf } from '../cache/store/support.js';
import { keeping, mockProxy, mockServer, startCacheServer, TOKEN } from '../support/cache-server.js';
import { fixture, has, ok, project } from '../support/project.js';

const BUILD_ALL = ['--parallel', '**::build'];

function built({ status, stdout, stderr }) {
  expect({ status, stderr }).toMatchObject({ status: 0 });
  expect(stderr).not.toContain('warning');
  return [...stdout.matchAll(/building (\w+)/g)].map((match) => match[1]).sort();
}

function sourcesAndOutputs(checkout) {
  return Object.entries(treeOf(checkout.dir)).filter(([name]) => !name.includes('.justcache'));
}

describe('a second checkout of the workspace builds nothing', () => {
  test('through the local store, and after a change only what depends on it', () => {
    const [first, second] = [fixture('shell-modules'), fixture('shell-modules')];
    const shared = { env: { JR_CACHE_DIR: join(first.home, 'store') } };
    expect(built(first.run(BUILD_ALL, shared))).toEqual(['cli', 'site', 'text', 'theme']);
    const restoring = second.run(BUILD_ALL, shared);
    expect(built(restoring)).toEqual([]);
    expect(restoring.stderr.match(/restored/g)).toHaveLength(4);
    expect(sourcesAndOutputs(second)).toEqual(sourcesAndOutputs(first));
    expect(built(second.run(['**::test'], shared))).toEqual([]);

    const colors = second.read('libs/theme/src/colors.css');
    second.write({ 'libs/theme/src/colors.css': 'body { color: red }', 'apps/site/src/news.txt': 'News' });
    expect(built(second.run(BUILD_ALL, shared))).toEqual(['site', 'theme']);
    second.write({ 'libs/theme/src/colors.css': colors });
    fs.rmSync(second.path('apps/site/src/news.txt'));
    expect(built(second.run(BUILD_ALL, shared))).toEqual([]);
    expect(sourcesAndOutputs(second)).toEqual(sourcesAndOutputs(first));
  });

  test('through turborepo-remote-cache, with signatures', async () => {
    const server = await startCacheServer();
    onTestFinished(() => server.stop());
    const shared = { env: { ...server.env, JR_CACHE_TEAM: 'team', JR_CACHE_SIGNING_KEY: 'key' } };
    const [first, second] = [fixture('shell-modules'), fixture('shell-modules')];
    expect(built(await first.start(BUILD_ALL, shared).exited)).toEqual(['cli', 'site', 'text', 'theme']);
    expect(built(await second.start(BUILD_ALL, shared).exited)).toEqual([]);
    expect(sourcesAndOutputs(second)).toEqual(sourcesAndOutputs(first));
  }, 300_000);
});

test('--clean drops stored outputs, of all recipes or of those at a path', () => {
  const workspace = fixture('shell-modules');
  workspace.run(BUILD_ALL);
  expect(workspace.run('--clean site::theme')).toEqual(ok('', 'removed 1 cache entry and 1 archive\n'));
  workspace.run('clean');
  expect(built(workspace.run(BUILD_ALL))).toEqual(['theme']);
  expect(workspace.run('--clean')).toEqual(ok('', 'removed 4 cache entries and 4 archives\n'));
  expect(workspace.run('--clean')).toEqual(ok('', 'recipe cache not found\n'));
});

describe('a server', () => {
  test('that is slow costs one warning, and does not fail the run', async () => {
    const server = await mockServer(() => {});
    const env = { ...server.env, JR_CACHE_TIMEOUT: '0.3' };
    const { status, stdout, stderr } = await fixture('shell-modules').start(['-v', ...BUILD_ALL], { env }).exited;
    expect([status, stderr.match(/warning.*/g)]).toEqual([0, [expect.stringContaining('it is too slow')]]);
    expect(stdout + stderr).not.toContain(TOKEN);
  });

  test('that redirects elsewhere does not pass the token on', async () => {
    const storage = await mockServer(keeping());
    const { env } = await mockServer(({ url }, response) =>
      response.writeHead(307, { location: storage.url + url }).end(),
    );
    expect(built(await fixture('shell-modules').start('cli::text::build', { env }).exited)).toEqual(['text']);
    expect(built(await fixture('shell-modules').start('cli::text::build', { env }).exited)).toEqual([]);
    expect(storage.requests.map(({ headers }) => headers.authorization)).toEqual(Array(5).fill(undefined));
  });

  test.each(['GET', 'PUT'])('that leaves a %s unanswered does not hold up Ctrl-C', async (stalled) => {
    const server = await mockServer(({ method }, response) => method === stalled || response.writeHead(404).end());
    const workspace = fixture('shell-modules');
    const jr = workspace.start('cli::text::build', { env: { ...server.env, JR_CACHE_TIMEOUT: '1000' } });
    await expect.poll(() => server.requests.at(-1)?.method).toBe(stalled);
    jr.signalGroup('SIGINT');
    expect((await jr.exited).status).not.toBe(0);
    expect(Object.keys(treeOf(workspace.home)).filter((name) => name.endsWith('.tmp'))).toEqual([]);
  });
});

describe('a proxy', () => {
  /** Builds in two checkouts with stores of their own, and returns what the second had to build. */
  async function shareThrough(env) {
    const run = async () => {
      const result = await fixture('shell-modules').start('cli::text::build', { env: { DEBUG: '*', ...env } }).exited;
      expect(result.stderr).not.toContain(TOKEN);
      return built(result);
    };
    await run();
    return run();
  }

  test('in HTTP_PROXY gets each request, and its own password', async () => {
    const [server, proxy] = [await mockServer(keeping()), await mockProxy()];
    expect(await shareThrough({ ...server.env, HTTP_PROXY: `http://me:p%40ss@${proxy.address}` })).toEqual([]);
    expect(proxy.requests).toMatchObject(
      server.requests.map(({ method, url }) => ({
        method,
        url: server.url + url,
        headers: { 'proxy-authorization': `Basic ${btoa('me:p@ss')}` },
      })),
    );
  });

  test('is passed by for a host in NO_PROXY', async () => {
    const [server, proxy] = [await mockServer(keeping()), await mockProxy()];
    const env = { ...server.env, HTTP_PROXY: proxy.address, NO_PROXY: 'localhost,127.0.0.1' };
    expect([await shareThrough(env), proxy.requests]).toEqual([[], []]);
  });

  async function tunnel(certifiedName) {
    const keys = project();
    const subject = `-subj /CN=cache -addext subjectAltName=${certifiedName}`;
    keys.shell(`openssl req -x509 -newkey rsa:2048 -nodes -days 1 ${subject} -keyout key -out cert`);
    const server = await mockServer(keeping(), { key: keys.read('key'), cert: keys.read('cert') });
    const proxy = await mockProxy();
    const env = { ...server.env, https_proxy: `http://${proxy.address}`, NODE_EXTRA_CA_CERTS: keys.path('cert') };
    return { server, proxy, env };
  }

  test.runIf(has('openssl'))("does not make another host's certificate pass", async () => {
    const { server, env } = await tunnel('DNS:localhost');
    const { stderr } = await fixture('shell-modules').start('cli::text::build', { env }).exited;
    expect([stderr, server.requests]).toEqual([expect.stringContaining('going on without the remote cache'), []]);
  });

  test.runIf(has('openssl'))('in HTTPS_PROXY gets a tunnel, and never the token', async () => {
    const { server, proxy, env } = await tunnel('IP:127.0.0.1');
    expect(await shareThrough(env)).toEqual([]);
    expect(new Set(proxy.requests.map(({ method, url }) => `${method} https://${url}`))).toEqual(
      new Set([`CONNECT ${server.url}`]),
    );
    expect(JSON.stringify(proxy.requests)).not.toContain(TOKEN);
  });
});

test('a restore that runs out of room is not taken for up to date', () => {
  const copy = project(
    '[metadata("jr:inputs", "in", "jr:outputs", "out", "jr:restore")]\nbuild:\n  @head -c 3000000 /dev/zero > out\n',
    { in: '' },
  );
  copy.run();
  fs.rmSync(copy.path('out'));
  const limited = copy.shell(`trap '' XFSZ; ulimit -f 2000; jr`);
  expect(limited.stderr).toContain('cannot restore `build`: the file would be too large');
  expect(copy.run().stderr).toContain('restored');
  expect(fs.statSync(copy.path('out')).size).toBe(3_000_000);
});

test.each(['src/.gitignore', 'src/{.gitignore,x}*'])(
  'an ignore file that a restore of `%s` brings counts at once',
  (output) => {
    const reader = (name) => `[metadata("jr:inputs", "src", "jr:gitignore")]\n${name}:\n  @echo ${name}\n`;
    const writer = `[metadata("jr:inputs", "rules", "jr:outputs", "${output}", "jr:restore")]\nignore:\n  @cp rules src/.gitignore\n`;
    const subject = project(reader('before') + writer + reader('after'), {
      rules: 'note\n',
      'src/a': '',
      'src/note': '',
    });
    expect(subject.run('ignore after').stdout).toBe('after\n');
    subject.shell('rm src/.gitignore');
    expect(subject.run('before ignore after')).toEqual(
      ok('before\n', 'restored `ignore` from the cache\nskipping `after`: up to date\n'),
    );
  },
);
