// Asks whether a port or a URL answers.
import type { IncomingMessage } from 'node:http';
import { netModule } from '../../../system/builtin.js';
import { causeOf, errorCode } from '../../../system/os-error.js';

/** A server may listen on either address, and `localhost` does not name both on every system. */
const LOOPBACK = ['127.0.0.1', '::1'];
const CONNECT_MS = 1000;
const MOST_REDIRECTS = 5;

function accepts(host: string, port: number): Promise<boolean> {
  return new Promise((resolve) => {
    const socket = netModule().connect({ host, port });
    const answer = (isOpen: boolean): void => {
      clearTimeout(timer);
      socket.destroy();
      resolve(isOpen);
    };
    const timer = setTimeout(answer, CONNECT_MS, false);
    // If the system happens to give the socket the very port that it asks for, the socket connects to itself.
    socket.on('connect', () => answer(socket.localPort !== port));
    socket.on('error', () => answer(false));
  });
}

export async function isListening(port: number, hosts: readonly string[] = LOOPBACK): Promise<boolean> {
  const answers = await Promise.all(hosts.map((host) => accepts(host, port)));
  return answers.includes(true);
}

export function portOf({ port, protocol }: URL): number {
  if (port !== '') return Number(port);
  return protocol === 'https:' ? 443 : 80;
}

/** The addresses on this machine that the URL's host stands for. A host on another machine has none. */
export function localAddressesOf({ hostname }: URL): readonly string[] {
  if (hostname === 'localhost' || hostname.endsWith('.localhost')) return LOOPBACK;
  if (hostname === '[::1]' || hostname === '[::]') return ['::1'];
  if (hostname === '0.0.0.0') return ['127.0.0.1'];
  return /^127(\.\d+){3}$/.test(hostname) ? [hostname] : [];
}

/** `fetch` is of no use here: it refuses ports such as 6000, and cannot be told which address to use. */
async function get(url: URL, address: string | undefined, signal: AbortSignal): Promise<IncomingMessage> {
  const client: Pick<typeof import('node:https'), 'get'> =
    url.protocol === 'https:' ? require('node:https') : require('node:http');
  const target = new URL(url);
  if (address !== undefined) target.hostname = address.includes(':') ? `[${address}]` : address;
  // Some servers, such as Vite 4, have no page for a client that does not say what it accepts.
  const headers = { host: url.host, accept: '*/*' };
  // A development server signs its own certificate.
  const options = { agent: false, signal, headers, rejectUnauthorized: address === undefined };
  return new Promise((resolve, reject) => {
    const request = client.get(target.href, options, (response) => {
      response.on('error', () => undefined);
      resolve(response);
      // The response's body may never end, so jr does not read it.
      request.destroy();
    });
    request.on('error', reject);
    signal.addEventListener('abort', () => reject(signal.reason));
  });
}

/** All names of this machine stand for the same server, as long as the port is the same. */
function isSameServer(a: URL, b: URL): boolean {
  const areLocal = localAddressesOf(a).length > 0 && localAddressesOf(b).length > 0;
  return a.origin === b.origin || (areLocal && a.protocol === b.protocol && a.port === b.port);
}

async function obstacleAt(first: URL, address: string | undefined, signal: AbortSignal): Promise<string | undefined> {
  let url = first;
  for (let redirects = 0; ; redirects++) {
    const { statusCode = 0, headers } = await get(url, address, signal);
    if (statusCode >= 200 && statusCode < 300) return undefined;
    const isRedirect = statusCode >= 300 && statusCode < 400 && headers.location !== undefined;
    const next = isRedirect ? new URL(headers.location!, url) : undefined;
    if (!next || !isSameServer(first, next) || redirects === MOST_REDIRECTS) return `answers with status ${statusCode}`;
    url = next;
  }
}

/** Why the URL does not answer with success, if it does not. Redirects are followed within the same server. */
export async function obstacleTo(url: URL, signal: AbortSignal): Promise<string | undefined> {
  const local = localAddressesOf(url);
  let obstacle = 'refuses connections';
  for (const address of local.length > 0 ? local : [undefined]) {
    if (address !== undefined && !(await accepts(address, portOf(url)))) continue;
    try {
      return await obstacleAt(url, address, signal);
    } catch (error) {
      if (signal.aborted) return 'does not answer';
      if (errorCode(error) !== 'ECONNREFUSED') obstacle = `cannot be reached: ${causeOf(error)}`;
    }
  }
  return obstacle;
}
