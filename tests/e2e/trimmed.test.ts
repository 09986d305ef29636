// The parts of Bun's runtime that the standalone executable must keep, and whose loss no other test would show.
// The npm package has to pass the same tests, where they apply to it.
import { readFileSync, statSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { hostTarget } from '../../scripts/release/targets.js';
import { keeping, mockProxy, mockServer } from '../support/cache-server.js';
import { has, IS_STANDALONE, JR, ok, project } from '../support/project.js';

describe.runIf(IS_STANDALONE && hostTarget() === 'linux-x64')('the executable', () => {
  test('has at most 70 MB', () => {
    expect(statSync(JR).size).toBeLessThanOrEqual(70_000_000);
  });

  // No server on loopback can have a certificate from a public authority.
  test('holds the public root certificates', () => {
    expect(readFileSync(JR).includes('ISRG Root X1')).toBe(true);
  });

  test.runIf(has('strace'))('makes pipes without starting mkfifo', () => {
    const subject = project('a:\n  @test -p /dev/stdout');
    const traced = ['-f', '-e', 'trace=execve', '-o', 'trace', JR, '--output', 'prefixed'];
    expect(subject.exec('strace', traced).status).toBe(0);
    expect(subject.read('trace')).not.toContain('mkfifo');
  });
});

describe.runIf(has('openssl'))('a cache server behind TLS', () => {
  const JUSTFILE = '[metadata("jr:inputs", "in", "jr:outputs", "out", "jr:restore")]\na:\n  @echo built; cp in out';
  const CONTENT = Array.from({ length: 200_000 }, (_, index) => index).join();

  async function secureServer() {
    const keys = project();
    const subject = '-subj /CN=cache -addext subjectAltName=DNS:localhost';
    keys.shell(`openssl req -x509 -newkey rsa:2048 -nodes -days 1 ${subject} -keyout key -out cert`);
    const server = await mockServer(keeping(), { key: keys.read('key'), cert: keys.read('cert') });
    const env = { ...server.env, JR_CACHE_URL: server.url.replace('127.0.0.1', 'localhost') };
    return { server, env, trust: { NODE_EXTRA_CA_CERTS: keys.path('cert') } };
  }

  test.each([
    ['directly', false],
    ['through a proxy', true],
  ])('gives a new checkout its outputs %s', async (_, usesProxy) => {
    const [{ env, trust }, proxy] = [await secureServer(), await mockProxy()];
    const options = { env: { ...env, ...trust, ...(usesProxy && { HTTPS_PROXY: `http://${proxy.address}` }) } };
    const [first, second] = [project(JUSTFILE, { in: CONTENT }), project(JUSTFILE, { in: CONTENT })];
    expect(await first.start([], options).exited).toEqual(ok('built\n'));
    expect(await second.start([], options).exited).toEqual(ok('', expect.stringContaining('restored `a`')));
    expect([second.read('out') === CONTENT, proxy.requests.length > 0]).toEqual([true, usesProxy]);
  });

  test('gets no request if its certificate is not trusted', async () => {
    const { server, env } = await secureServer();
    const result = await project(JUSTFILE, { in: '' }).start([], { env }).exited;
    expect([result, server.requests]).toEqual([ok('built\n', expect.stringContaining('certificate')), []]);
  });
});

test.each(['tr_TR.UTF-8', 'sv_SE.UTF-8', 'ja_JP.UTF-8', 'ar_EG.UTF-8'])(
  'case, order, dates and time zones do not depend on the locale %s',
  (locale) => {
    const subject = project(`year := if datetime('%Y') =~ '^2[0-9]{3}$' { 'year' } else { 'other digits' }
[group('ä')]
a:
  @echo {{ uppercase('iß') }} {{ lowercase('IΣ') }} {{ datetime('%z') }} {{ year }}
[group('z')]
b:
[group('Z')]
c:`);
    const env = { LANG: locale, LC_ALL: locale, TZ: 'Asia/Kathmandu' };
    expect(subject.run([], { env }).stdout).toBe('ISS iς +0545 year\n');
    expect(subject.run('--groups', { env })).toEqual(ok('Recipe groups:\n    Z\n    z\n    ä\n'));
  },
);
