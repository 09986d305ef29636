// Requests to a cache server. Redirects are followed here, so that the token is never sent to another server.
import type { Agent, IncomingMessage } from 'node:http';
import type { ConnectionOptions } from 'node:tls';
import { errorCode } from '../../system/os-error.js';
import type { Environment } from '../../system/platform.js';

const MAX_REDIRECTS = 5;
const REDIRECTS = [301, 302, 307, 308];
const SEE_OTHER = 303;
export const TAG_HEADER = 'x-artifact-tag';

export interface HttpRequest {
  readonly method: 'GET' | 'PUT';
  readonly headers: Readonly<Record<string, string>>;
  /** This function is called again for each redirect. */
  readonly body?: () => AsyncIterable<Buffer>;
  /** Ends the request, and the reading of its answer, with an error. */
  readonly signal: AbortSignal;
}

export interface HttpResponse {
  readonly status: number;
  readonly body: IncomingMessage;
  readonly isRedirected: boolean;
  /** A server that redirects to its storage gives the tag with the redirect. */
  readonly tag: string | undefined;
}

export class HttpClient {
  /** Each origin has an agent of its own, since the origin decides which proxy is used. */
  private readonly agents = new Map<string, Promise<Agent>>();

  constructor(
    private readonly origin: string,
    private readonly token: string | undefined,
    private readonly environment: Environment,
  ) {}

  async send(first: URL, request: HttpRequest): Promise<HttpResponse> {
    let url = first;
    let token = this.token;
    let tag: string | undefined;
    for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      if (url.origin !== this.origin) token = undefined;
      const body = await this.exchange(url, request, token);
      const status = body.statusCode!;
      tag ??= body.headers[TAG_HEADER] as string | undefined;
      const isRedirect = REDIRECTS.includes(status) || (status === SEE_OTHER && request.method === 'GET');
      if (!isRedirect || !body.headers.location) return { status, body, tag, isRedirected: redirects > 0 };
      body.destroy();
      url = redirected(url, body.headers.location);
    }
    throw new Error('it redirects too often');
  }

  /** Closes the connections that are kept for later requests. */
  close(): void {
    for (const agent of this.agents.values())
      agent.then(
        (each) => each.destroy(),
        () => undefined,
      );
  }

  private async newAgent(url: URL): Promise<Agent> {
    const options = { keepAlive: true };
    const proxy = (await import('./proxy.js')).proxyFor(url, this.environment);
    if (!proxy) return new (await transportFor(url)).Agent(options);
    if (url.protocol === 'https:') return new (await import('https-proxy-agent')).HttpsProxyAgent(proxy, options);
    return new (await import('http-proxy-agent')).HttpProxyAgent(proxy, options);
  }

  private async exchange(url: URL, request: HttpRequest, token: string | undefined): Promise<IncomingMessage> {
    const { method, signal } = request;
    if (!this.agents.has(url.origin)) this.agents.set(url.origin, this.newAgent(url));
    const agent = await this.agents.get(url.origin);
    const transport = await transportFor(url);
    const { pipeline } = await import('node:stream/promises');
    const check = await certificateCheckFor(url);
    signal.throwIfAborted();
    const headers = {
      ...request.headers,
      // With no such header, a server or CDN may compress the answer.
      'accept-encoding': 'identity',
      'user-agent': 'jr',
      ...(token && { authorization: `Bearer ${token}` }),
    };
    const outgoing = transport.request(url, { method, headers, agent, ...check });
    try {
      return await new Promise((resolve, reject) => {
        signal.addEventListener('abort', () => {
          // A request that still waits for a connection reports nothing when it is destroyed.
          reject(signal.reason);
          outgoing.destroy(signal.reason as Error);
        });
        outgoing.on('response', resolve).on('error', reject);
        if (request.body) pipeline(request.body(), outgoing).catch(reject);
        else outgoing.end();
      });
    } catch (error) {
      // The server may close an idle connection just as it is used again.
      if (outgoing.reusedSocket && errorCode(error) === 'ECONNRESET') return this.exchange(url, request, token);
      throw error;
    }
  }
}

/** In a proxy's tunnel to an IP address, the certificate would otherwise be checked against `localhost`. */
async function certificateCheckFor(url: URL): Promise<Pick<ConnectionOptions, 'checkServerIdentity'>> {
  if (url.protocol !== 'https:') return {};
  const { checkServerIdentity } = await import('node:tls');
  const host = url.hostname.replace(/^\[|\]$/g, '');
  return { checkServerIdentity: (_, certificate) => checkServerIdentity(host, certificate) };
}

function transportFor(url: URL): Promise<Pick<typeof import('node:http'), 'request' | 'Agent'>> {
  return url.protocol === 'https:' ? import('node:https') : import('node:http');
}

function redirected(from: URL, location: string): URL {
  const url = URL.canParse(location, from.href) ? new URL(location, from) : undefined;
  if (url?.protocol !== 'https:' && url?.protocol !== from.protocol)
    throw new Error('it redirects to an invalid address, or from HTTPS to HTTP');
  return url;
}
