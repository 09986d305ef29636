// Which proxy a request goes through, by the variables that curl and turbo also read.
import { BlockList, isIP } from 'node:net';
import { orUndefined } from '../../system/os-error.js';
import type { Environment } from '../../system/platform.js';

function variable(environment: Environment, name: string): string | undefined {
  return (environment[name.toLowerCase()] || environment[name])?.trim() || undefined;
}

function isInSubnet(address: string, subnet: string): boolean {
  const [network = '', bits] = subnet.split('/');
  const family = isIP(address) === 6 ? 'ipv6' : 'ipv4';
  const list = new BlockList();
  orUndefined(() => list.addSubnet(network, Number(bits), family));
  return list.check(address, family);
}

/**
 * An entry of `NO_PROXY` is `*`, a subnet, or an address or domain with an optional port. A domain includes its
 * subdomains.
 */
function exempts(entry: string, url: URL): boolean {
  const host = url.hostname.replace(/^\[|\]$/g, '');
  if (entry === '*' || entry === host) return true;
  if (entry.includes('/')) return isIP(host) !== 0 && isInSubnet(host, entry);
  const [, name = '', port] = /^\[?(?:\*?\.)?(.*?)\]?(?::(\d+))?$/.exec(entry)!;
  if (port !== undefined && port !== (url.port || (url.protocol === 'https:' ? '443' : '80'))) return false;
  return host === name || (isIP(host) === 0 && host.endsWith(`.${name}`));
}

/** Returns undefined if the request needs no proxy. An error does not repeat the value, which may hold a password. */
export function proxyFor(url: URL, environment: Environment): URL | undefined {
  const name = url.protocol === 'https:' ? 'HTTPS_PROXY' : 'HTTP_PROXY';
  const value = variable(environment, name);
  const entries =
    variable(environment, 'NO_PROXY')
      ?.toLowerCase()
      .match(/[^\s,]+/g) ?? [];
  if (value === undefined || entries.some((entry) => exempts(entry, url))) return undefined;
  const proxy = orUndefined(() => new URL(value.includes('://') ? value : `http://${value}`));
  if (proxy?.protocol === 'http:' || proxy?.protocol === 'https:') return proxy;
  throw new Error(`\`${name}\` must name an \`http://\` or \`https://\` proxy`);
}
