import { expect, test } from 'vitest';
import { proxyFor } from '../../../src/cache/store/proxy.js';

test.each([
  ['http://cache.test', { HTTP_PROXY: 'http://proxy:1' }, 'http://proxy:1/'],
  ['http://cache.test', { HTTPS_PROXY: 'http://proxy:1' }, undefined],
  ['https://cache.test', { HTTP_PROXY: 'http://proxy:1' }, undefined],
  ['https://cache.test', { HTTPS_PROXY: 'proxy:1' }, 'http://proxy:1/'],
  ['https://cache.test', { HTTPS_PROXY: 'http://upper', https_proxy: 'https://a:b@lower' }, 'https://a:b@lower/'],
  ['https://cache.test', { HTTPS_PROXY: '' }, undefined],
])('%s with %j goes through %s', (url, environment, proxy) => {
  expect(proxyFor(new URL(url), environment)?.href).toBe(proxy);
});

test.each([
  ['*', 'cache.test', true],
  ['other.test, CACHE.test', 'cache.test', true],
  ['cache.test', 'eu.cache.test', true],
  ['.cache.test', 'cache.test', true],
  ['*.cache.test', 'eu.cache.test', true],
  ['cache.test', 'notcache.test', false],
  ['cache.test:80', 'cache.test', true],
  ['cache.test:81', 'cache.test', false],
  ['127.0.0.1', '127.0.0.1:3000', true],
  ['0.1', '127.0.0.1', false],
  ['127.0.0.0/8', '127.1.2.3', true],
  ['127.0.0.0/24 ::/64 x/y', '127.1.2.3', false],
  ['::1', '[::1]:3000', true],
  ['[::1]:3000', '[::1]:3000', true],
])('NO_PROXY=%s exempts %s: %s', (NO_PROXY, host, isExempt) => {
  expect(proxyFor(new URL(`http://${host}`), { HTTP_PROXY: 'proxy', NO_PROXY }) === undefined).toBe(isExempt);
});

test('a proxy of another kind is an error that does not repeat its password', () => {
  expect(() => proxyFor(new URL('http://cache.test'), { HTTP_PROXY: 'socks5://a:secret@proxy' })).toThrow(
    /^`HTTP_PROXY` must name an `http:\/\/` or `https:\/\/` proxy$/,
  );
});
