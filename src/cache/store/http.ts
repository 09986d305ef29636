// Requests to a cache server, with redirects followed here so that the token stays with that server.
import type { Agent, IncomingMessage } from 'node:http';
import { errorCode } from '../../system/os-error.js';

const MAX_REDIRECTS = 5;
const MAX_CONNECTIONS = 16;
const REDIRECTS = [301, 302, 307, 308];
const CANCELLED = 'the request was cancelled';
const SEE_OTHER = 303;
export const TAG_HEADER = 'x-artifact-tag';

export interface HttpRequest {
  readonly method: 'GET' | 'PUT';
  readonly headers: Readonly<Record<string, string>>;
  /** Called again for each redirect. */
  readonly body?: () => AsyncIterable<Buffer>;
}

export interface HttpResponse {
  readonly status: number;
  readonly body: IncomingMessage;
  /** A server that redirects to its storage gives the tag with the redirect. */
  readonly tag: string | undefined;
}

export class HttpClient {
  private readonly agents = new Map<string, Agent>();
  /** The way to end each request that is under way. */
  private readonly cancels = new Set<() => void>();
  private isClosed = false;

  constructor(
    private readonly origin: string,
    private readonly token: string | undefined,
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
      if (!isRedirect || !body.headers.location) return { status, body, tag };
      body.destroy();
      url = redirected(url, body.headers.location);
    }
    throw new Error('it redirects too often');
  }

  /** Ends every request with an error. */
  close(): void {
    this.isClosed = true;
    for (const cancel of this.cancels) cancel();
    for (const agent of this.agents.values()) agent.destroy();
  }

  private async exchange(url: URL, request: HttpRequest, token: string | undefined): Promise<IncomingMessage> {
    const transport = url.protocol === 'https:' ? await import('node:https') : await import('node:http');
    const { pipeline } = await import('node:stream/promises');
    if (this.isClosed) throw new Error(CANCELLED);
    if (!this.agents.has(url.protocol))
      this.agents.set(url.protocol, new transport.Agent({ keepAlive: true, maxSockets: MAX_CONNECTIONS }));
    const outgoing = transport.request(url, {
      method: request.method,
      headers: { ...request.headers, 'user-agent': 'jr', ...(token && { authorization: `Bearer ${token}` }) },
      agent: this.agents.get(url.protocol),
    });
    try {
      return await new Promise((resolve, reject) => {
        const cancel = (): void => {
          // A request that still waits for a connection reports nothing when it is destroyed.
          reject(new Error(CANCELLED));
          outgoing.destroy(new Error(CANCELLED));
        };
        this.cancels.add(cancel);
        outgoing.on('close', () => this.cancels.delete(cancel));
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

function redirected(from: URL, location: string): URL {
  const url = URL.canParse(location, from.href) ? new URL(location, from) : undefined;
  if (url?.protocol !== 'https:' && url?.protocol !== from.protocol)
    throw new Error('it redirects to an address that is not valid, or not as secure');
  return url;
}
