import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { OpenFile } from '../../../src/cache/store/open-file.js';
import { artifactTag } from '../../../src/cache/store/remote.js';
import { storeSettings } from '../../../src/cache/store/settings.js';
import { sleep } from '../../../src/system/sleep.js';
import { keeping, mockServer, startCacheServer, TOKEN } from '../../support/cache-server.js';
import { freePort } from '../../support/ports.js';
import { checkout, KEY, keyOf, machine, ORIGIN, RESTORED, restoreFrom, scratch } from './support.js';

const FROM_REMOTE = { ...RESTORED, from: 'remote' };
const BUILT = { dist: '/', 'dist/app': 'built' };

/** Misses and then stores several recipes in one run, and returns the warnings. */
async function buildSeveral(settings, count = 3) {
  const cache = machine(settings);
  const { outputs } = checkout(BUILT);
  await cache.run(async (store) => {
    for (let index = 0; index < count; index++) {
      expect((await restoreFrom(store, keyOf(index), outputs)).restored).toBe(false);
      await store.save(keyOf(index), ORIGIN, outputs);
    }
  });
  expect(fs.readdirSync(cache.directory)).toHaveLength(2 * count);
  expect(cache.warnings.join()).not.toContain(TOKEN);
  return cache.warnings;
}

describe('turborepo-remote-cache', () => {
  let plain;
  let tagging;
  beforeAll(async () => {
    plain = await startCacheServer();
    tagging = await startCacheServer({ TURBO_REMOTE_CACHE_SIGNATURE_KEY: 'on', BODY_LIMIT: '100000' });
  }, 300_000);
  afterAll(() => Promise.all([plain?.stop(), tagging?.stop()]));

  const member = (server, team, settings = {}) => machine({ ...server.env, JR_CACHE_TEAM: team, ...settings });
  const signed = { JR_CACHE_SIGNING_KEY: 'ours' };

  test.each(['', 'a team', 'team_1'])('shares within the team %j, and keeps a copy', async (team) => {
    await member(plain, team).save(checkout(BUILT));
    const [other, project] = [member(plain, team), checkout()];
    expect([await other.restore(project), await other.restore(project)]).toEqual([FROM_REMOTE, RESTORED]);
    expect([project.tree(), other.warnings]).toEqual([BUILT, []]);
    expect((await member(plain, 'strangers').restore(project)).reason).toMatch(/^neither the local nor the remote/);
  });

  test('read-only reads, and sends nothing', async () => {
    const reader = member(plain, 'readers', { JR_CACHE_READ_ONLY: '1' });
    await reader.save(checkout(BUILT), keyOf('own'));
    await member(plain, 'readers', { JR_CACHE_READ_ONLY: 'false' }).save(checkout(BUILT));
    expect(await reader.restore(checkout())).toEqual(FROM_REMOTE);
    expect(fs.readdirSync(join(plain.storage, 'readers'))).toEqual([KEY]);
  });

  test('signatures hold on a server that drops tags', async () => {
    await member(plain, 'signed', signed).save(checkout(BUILT));
    await member(plain, 'unsigned').save(checkout(BUILT));
    const reasonFor = async (team, settings) => (await member(plain, team, settings).restore(checkout())).reason;
    expect(await member(plain, 'signed', signed).restore(checkout())).toEqual(FROM_REMOTE);
    expect(await member(plain, 'signed').restore(checkout())).toEqual(FROM_REMOTE);
    expect(await reasonFor('signed', { JR_CACHE_SIGNING_KEY: 'theirs' })).toContain('has a wrong signature');
    expect(await reasonFor('unsigned', signed)).toContain('is not signed');
  });

  test('a tag that the server keeps is checked', async () => {
    await member(tagging, 'tags', signed).save(checkout(BUILT));
    expect(await member(tagging, 'tags', signed).restore(checkout())).toEqual(FROM_REMOTE);
    fs.writeFileSync(join(tagging.storage, 'tags', `${KEY}.tag`), 'AAAA');
    expect((await member(tagging, 'tags', signed).restore(checkout())).reason).toContain('has a wrong signature');
  });

  test('a server that wants signatures gets a warning, which names the variable', async () => {
    const [unsigned, signing] = [member(tagging, 'wants'), member(tagging, 'wants', signed)];
    await unsigned.save(checkout(BUILT), keyOf('other'));
    for (const cache of [unsigned, signing]) await cache.restore(checkout());
    expect([unsigned.warnings, signing.warnings]).toEqual([[expect.stringContaining('`JR_CACHE_SIGNING_KEY`')], []]);
  });

  test('a damaged local archive is replaced from the server, and a damaged remote one is not kept', async () => {
    const cache = member(plain, 'damage');
    await cache.save(checkout(BUILT));
    fs.truncateSync(cache.archive(), 20);
    expect([await cache.restore(checkout()), await cache.restore(checkout())]).toEqual([FROM_REMOTE, RESTORED]);
    fs.truncateSync(join(plain.storage, 'damage', KEY), 20);
    const other = member(plain, 'damage');
    await other.restore(checkout());
    expect(other.warnings).toEqual(['cannot restore `build`: its archive in the remote cache is damaged']);
    expect(fs.readdirSync(other.directory)).toEqual([]);
  });

  test('an archive over its limit costs a warning, and others are still sent', async () => {
    const cache = member(tagging, 'large');
    const large = checkout({ 'dist/a': `x${randomBytes(2_000_000).toString('latin1')}` });
    await cache.run(async (store) => {
      await store.save(keyOf('large'), ORIGIN, large.outputs);
      await expect.poll(() => cache.warnings).toHaveLength(1);
      await store.save(KEY, ORIGIN, checkout(BUILT).outputs);
    });
    expect(cache.warnings).toEqual([
      expect.stringMatching(/^cannot send the outputs of `build` \(2 MiB\) to the remote cache/),
    ]);
    expect(fs.readdirSync(join(tagging.storage, 'large'))).toEqual([KEY]);
  });

  test('a wrong token costs one warning', async () => {
    const warnings = await buildSeveral({ ...plain.env, JR_CACHE_TOKEN: `not-${TOKEN}` });
    expect(warnings).toEqual([expect.stringMatching(/it answers 401 \(check `JR_CACHE_TOKEN`\)$/)]);
  });

  test('it is of use without a store that can be written', async () => {
    const unwritable = { JR_CACHE_DIR: join(checkout({ file: '' }).root, 'file') };
    await member(plain, 'homeless', unwritable).save(checkout(BUILT));
    expect(await member(plain, 'homeless', unwritable).restore(checkout())).toEqual(FROM_REMOTE);
  });
});

test('the tag is the one that turbo 2.11.14 sent with the same bytes', async () => {
  const path = join(scratch(), 'artifact');
  const body =
    'KLUv/QBYfQQAcoUSF4CnOv+4fw0LAWBgcXpeRxsZnJQLY0MGrqV0Xt68GKr2qnVtuwUGq3SV7hKrKMQnAB1D/vz/8j+NQT95EvoNwXORDdyMiMXgxTAZAJlxVgA+YIAC+IC5e6FiMaASgOAAOQaWpZOeAjUYyKpf7QxMeDABCqAaGSKHAnAY3AANDFI3tVlBAAzHcMhHKF4=';
  fs.writeFileSync(path, body, 'base64');
  const file = new OpenFile(path);
  const tag = (key, team) => artifactTag(file, key, team, 'k'.repeat(32));
  expect(await tag('a229aa2f2a3d3ce9', 'slug')).toBe('t0qCoT6LB1Pez6NuF3uwST33mRmHXDUNH9qGTRwwS6M=');
  expect(await tag('bba81609aa666e32', 'team_x')).toBe('f1BdGTzTCRizg2ivb5i/s6fobPH+4rDb7l4GCE+18JY=');
  file.close();
});

test('requests follow the protocol, below the path of the URL', async () => {
  const server = await mockServer(keeping());
  await buildSeveral({ JR_CACHE_URL: `${server.url}/api/`, JR_CACHE_TOKEN: `${TOKEN}\n`, JR_CACHE_TEAM: 'a&b' }, 1);
  const url = `/api/v8/artifacts/${keyOf(0)}?slug=a%26b`;
  const authorization = `Bearer ${TOKEN}`;
  expect(server.requests).toMatchObject([
    { method: 'GET', url, headers: { authorization } },
    { method: 'PUT', url, headers: { authorization, 'content-type': 'application/octet-stream' } },
  ]);
});

describe('one warning and a bounded wait', () => {
  const trickle = (_, response) => {
    const timer = setInterval(() => response.write('\x1f'), 10);
    response.on('close', () => clearInterval(timer));
  };
  const onUpload = (answer) => (request, response) =>
    request.method === 'PUT' ? answer(request, response) : response.writeHead(404).end();

  test.each([
    ['never answers', () => {}],
    ['trickles', trickle],
  ])('a server that %s', async (_, answer) => {
    const server = await mockServer(answer);
    const warnings = await buildSeveral({ ...server.env, JR_CACHE_TIMEOUT: '0.3' });
    expect(warnings).toEqual([expect.stringMatching(/^going on without the remote cache at .*: it is too slow$/)]);
  });

  test('a server that leaves more requests unanswered than there are connections', async () => {
    const cache = machine({ ...(await mockServer(() => {})).env, JR_CACHE_TIMEOUT: '0.3' });
    const { outputs } = checkout();
    const keys = Array.from({ length: 40 }, (_, index) => keyOf(index));
    await cache.run((store) => Promise.all(keys.map((key) => restoreFrom(store, key, outputs))));
    expect(cache.warnings).toEqual([expect.stringContaining('it is too slow')]);
  });

  test('a server that never answers an upload', async () => {
    const server = await mockServer(onUpload(() => {}));
    const warnings = await buildSeveral({ ...server.env, JR_CACHE_TIMEOUT: '0.2' }, 8);
    expect(warnings).toEqual([
      expect.stringMatching(/^cannot send the outputs of `build` to the remote cache at .*: it is too slow$/),
    ]);
    expect(server.requests.filter(({ method }) => method === 'GET')).toHaveLength(8);
  });

  test.each([
    ['fails', (_, response) => response.writeHead(500, TOKEN).end(TOKEN), 'it answers 500'],
    ['hangs up', (_, response) => response.destroy(), 'it closed the connection'],
    ['stops half-way', (_, response) => response.writeHead(200).write('\x1f', () => response.destroy()), 'it closed'],
    ['answers with a page', (_, response) => response.end('<html>'), 'is damaged'],
    ['answers with a page that never ends', (_, response) => response.write('<html>'), 'is damaged'],
    ['refuses uploads', onUpload((_, response) => response.writeHead(403).end()), 'it answers 403'],
    ['redirects for ever', ({ url }, response) => response.writeHead(302, { location: url }).end(), 'too often'],
    [
      'redirects to a file',
      (_, response) => response.writeHead(302, { location: 'file:///x' }).end(),
      'an invalid address',
    ],
  ])('a server that %s', async (_, answer, cause) => {
    expect(await buildSeveral((await mockServer(answer)).env)).toEqual([expect.stringContaining(cause)]);
  });

  test('a server that is down, with the token in its URL', async () => {
    const warnings = await buildSeveral({
      JR_CACHE_URL: `http://user:${TOKEN}@127.0.0.1:${await freePort()}/${TOKEN}`,
    });
    expect(warnings).toEqual([expect.stringContaining('it refuses connections')]);
  });

  test.each([
    [{ JR_CACHE_URL: TOKEN }, '`JR_CACHE_URL` must start with'],
    [{ JR_CACHE_URL: 'http://127.0.0.1', JR_CACHE_TOKEN: `${TOKEN}\nmore` }, '`JR_CACHE_TOKEN` has a character'],
  ])('the settings %j', async (settings, cause) => {
    expect(await buildSeveral(settings)).toEqual([expect.stringContaining(cause)]);
  });

  test('a run that is stopped waits no longer, and warns of nothing', async () => {
    const stop = new AbortController();
    const server = await mockServer(() => stop.abort());
    const cache = machine({ ...server.env, JR_CACHE_TIMEOUT: '1000' });
    const { restored } = await cache.run((store) => restoreFrom(store, KEY, checkout().outputs), stop.signal);
    expect([restored, cache.warnings]).toEqual([false, []]);
  });
});

test('a team ID goes without a slug, and no answer may be compressed', async () => {
  const server = await mockServer(keeping());
  await buildSeveral({ ...server.env, JR_CACHE_TEAM: 'team_1' }, 1);
  const request = { url: `/v8/artifacts/${keyOf(0)}?teamId=team_1`, headers: { 'accept-encoding': 'identity' } };
  expect(server.requests).toMatchObject([request, request]);
});

describe('a server that stumbles', () => {
  /** Answers the first `count` requests of each method with `refuse`, and keeps what it is sent. */
  function stumbling(refuse, count = 1) {
    const [keep, seen] = [keeping(), { GET: 0, PUT: 0 }];
    return (request, response) => (seen[request.method]++ < count ? refuse(response) : keep(request, response));
  }

  test.each([429, 500, 502, 503])('with one %d is asked again, in both directions', async (status) => {
    const server = await mockServer(stumbling((response) => response.writeHead(status, { 'retry-after': 0 }).end('x')));
    const [first, second] = [machine(server.env), machine(server.env)];
    await first.save(checkout(BUILT));
    expect([await second.restore(checkout()), first.warnings, second.warnings]).toEqual([FROM_REMOTE, [], []]);
  });

  test.each([
    ['seconds', (time) => [1, time + 1000]],
    ['a date', (time) => [new Date(time + 2000).toUTCString(), time + 1000]],
  ])('is not asked before its `Retry-After` in %s', async (_, headerAndTime) => {
    let opensAt;
    const server = await mockServer((_, response) => {
      // A timer may fire a millisecond before the clock says so.
      if (Date.now() + 5 >= opensAt) return response.writeHead(404).end();
      const [header, time] = headerAndTime(Date.now());
      opensAt ??= time;
      response.writeHead(429, { 'retry-after': header }).end();
    });
    const cache = machine(server.env);
    await cache.restore(checkout());
    expect([cache.warnings, server.requests.length]).toEqual([[], 2]);
  });

  test.each([
    ['twice', {}, 2],
    ['and asks for an hour', { 'retry-after': 3600 }, 1],
  ])('%s from the start is left alone', async (_, headers, requests) => {
    const server = await mockServer((_, response) => response.writeHead(503, headers).end());
    expect(await buildSeveral(server.env)).toEqual([expect.stringMatching(/^going on without .* answers 503$/)]);
    expect(server.requests).toHaveLength(requests);
  });

  test('over one archive is still asked for the others', async () => {
    const server = await mockServer(({ url, method }, response) => {
      const status = method === 'PUT' ? 200 : url.includes(keyOf(1)) ? 500 : 404;
      response.writeHead(status, { 'retry-after': 0 }).end();
    });
    expect(await buildSeveral(server.env)).toEqual([expect.stringMatching(/^cannot read from .* answers 500$/)]);
    expect(server.requests.filter(({ url }) => url.includes(keyOf(2)))).toHaveLength(2);
  });

  test('does not hold up a run that is stopped while it waits to ask again', async () => {
    const stop = new AbortController();
    const server = await mockServer((_, response) => {
      response.writeHead(429, { 'retry-after': 900 }).end(() => setImmediate(() => stop.abort()));
    });
    const cache = machine({ ...server.env, JR_CACHE_TIMEOUT: '1000' });
    const { restored } = await cache.run((store) => restoreFrom(store, KEY, checkout().outputs), stop.signal);
    expect([restored, cache.warnings]).toEqual([false, []]);
  });
});

describe('a slow server that delivers is kept', () => {
  test('though its answers together take longer than the timeout', async () => {
    const server = await mockServer((_, response) => setTimeout(() => response.writeHead(404).end(), 700));
    const warnings = await buildSeveral({ ...server.env, JR_CACHE_TIMEOUT: '2', JR_CACHE_READ_ONLY: '1' }, 12);
    expect([warnings, server.requests.length]).toEqual([[], 12]);
  });

  test('though one download does', async () => {
    const source = machine();
    await source.save(checkout({ 'dist/a': `x${randomBytes(30_000).toString('latin1')}` }));
    const bytes = fs.readFileSync(source.archive());
    const server = await mockServer(async (_, response) => {
      for (let at = 0; at < bytes.length; at += 1000)
        await sleep(100).then(() => response.write(bytes.subarray(at, at + 1000)));
      response.end();
    });
    expect(await machine({ ...server.env, JR_CACHE_TIMEOUT: '2' }).restore(checkout())).toEqual(FROM_REMOTE);
  });

  test('for 30 seconds a request, and 60 an upload', () => {
    const { remote } = storeSettings({ JR_CACHE_URL: 'http://127.0.0.1' });
    expect([remote.timeoutMs, remote.uploadTimeoutMs]).toEqual([30_000, 60_000]);
  });
});

test.each([
  [402, '', 'the team has reached its usage limit'],
  [403, '{"error":{"code":"remote_caching_over_limit"}}', 'the team has reached its usage limit'],
  [403, '{"code": "remote_caching_disabled"}', 'remote caching is switched off for the team'],
  [403, '{"error":{"code":"remote_caching_paused"}}', 'remote caching is paused for the team'],
  [400, `{"error":{"code":"remote_caching_x","message":"${TOKEN}"}}`, 'remote caching is not available to the team'],
])('the answer %d %s does not blame the token', async (status, body, hint) => {
  for (const method of ['GET', 'PUT']) {
    const server = await mockServer((request, response) =>
      response.writeHead(request.method === method ? status : 404).end(body),
    );
    expect(await buildSeveral(server.env)).toEqual([expect.stringContaining(`it answers ${status} (${hint})`)]);
  }
});

describe('redirects', () => {
  const redirecting = (to) => (request, response) => response.writeHead(307, { location: to + request.url }).end();
  const tokensOf = ({ requests }) => requests.map(({ method, headers }) => [method, headers.authorization]);

  test('are followed to another server without the token', async () => {
    const storage = await mockServer(keeping());
    const front = await mockServer(redirecting(storage.url));
    await machine(front.env).save(checkout(BUILT));
    expect(await machine(front.env).restore(checkout())).toEqual(FROM_REMOTE);
    expect(tokensOf(storage)).toEqual([
      ['PUT', undefined],
      ['GET', undefined],
    ]);
  });

  test('that end in a 403 are a miss, after which the archive is sent', async () => {
    const storage = await mockServer((_, response) => response.writeHead(403).end('<Error>AccessDenied</Error>'));
    const front = await mockServer((request, response) =>
      request.method === 'GET' ? redirecting(storage.url)(request, response) : response.end(),
    );
    expect(await buildSeveral(front.env)).toEqual([]);
    expect(front.requests.filter(({ method }) => method === 'PUT')).toHaveLength(3);
  });

  test('keep the token on the same server', async () => {
    const server = await mockServer((request, response) =>
      (request.url.startsWith('/moved') ? keeping() : redirecting('/moved'))(request, response),
    );
    await machine(server.env).restore(checkout());
    expect(tokensOf(server)).toEqual(Array(2).fill(['GET', `Bearer ${TOKEN}`]));
  });
});
