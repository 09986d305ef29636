// Turborepo's remote cache protocol. Nothing here fails a run: a fault is reported, and counts as a miss.
import { cryptoModule } from '../../system/builtin.js';
import { Limiter } from '../../system/limiter.js';
import { causeOf, errorCode } from '../../system/os-error.js';
import { HttpClient, type HttpResponse, TAG_HEADER } from './http.js';
import { type OpenFile, writeWhole } from './open-file.js';
import { isMissOfSignature, Refusal, refusalOf, SIGNING_HINT } from './refusal.js';
import { isSameSecret, startsLikeArchive } from './seal.js';
import type { RemoteSettings } from './settings.js';
import { TimeoutBudget } from './timeout-budget.js';

const NETWORK_CAUSES = new Map([
  ['EAI_AGAIN', 'its name cannot be looked up'],
  ['ECONNREFUSED', 'it refuses connections'],
  ['ECONNRESET', 'it closed the connection'],
  ['ENOTFOUND', 'its name cannot be looked up'],
  ['EPIPE', 'it closed the connection'],
]);

/** The time that a request waits for a free connection does not count against its timeout. */
const MAX_CONNECTIONS = 16;

/** Turborepo's `x-artifact-tag`: an HMAC of four fields, each after its length. A team's slug is not signed. */
export async function artifactTag(file: OpenFile, key: string, team: string, signingKey: string): Promise<string> {
  const hmac = cryptoModule().createHmac('sha256', signingKey);
  const addLength = (length: number): void => {
    const bytes = Buffer.alloc(8);
    bytes.writeBigUInt64LE(BigInt(length));
    hmac.update(bytes);
  };
  for (const field of ['artifact-signature:v2', key, isTeamId(team) ? team : '']) {
    addLength(Buffer.byteLength(field));
    hmac.update(field);
  }
  addLength(file.size);
  for await (const chunk of file.chunks()) hmac.update(chunk);
  return hmac.digest('base64');
}

function isTeamId(team: string): boolean {
  return team.startsWith('team_');
}

/** Says what is wrong with the settings. The message repeats none of their values, which may be secret. */
export function settingsFault({ url, token = '' }: RemoteSettings): string | undefined {
  const parsed = URL.canParse(url) ? new URL(url) : undefined;
  if (parsed?.protocol !== 'http:' && parsed?.protocol !== 'https:')
    return '`JR_CACHE_URL` must start with `https://` or `http://`, and name a host';
  return /[^ -~]/.test(token) ? '`JR_CACHE_TOKEN` has a character that an HTTP header cannot hold' : undefined;
}

class TooSlow extends Error {
  constructor() {
    super('it is too slow');
  }
}

/** Sends one request and reads its answer. */
type Exchange<T> = (signal: AbortSignal, budget: TimeoutBudget) => Promise<T>;

function discard({ body }: HttpResponse): void {
  body.on('error', () => {}).resume();
}

async function receive(chunks: AsyncIterable<Buffer>, descriptor: number, maxBytes: number): Promise<void> {
  let total = 0;
  for await (const chunk of chunks) {
    // A download that does not start like an archive is damaged, so jr does not wait for the rest.
    if (total === 0 && !startsLikeArchive(chunk)) return;
    total += chunk.length;
    if (total > maxBytes) throw new Error('the download is larger than `JR_CACHE_MAX_SIZE` allows');
    writeWhole(descriptor, chunk);
  }
}

export class RemoteCache {
  /** This is false once jr has given up on the server. The run then sends no more requests. */
  isAvailable = true;
  private takesUploads: boolean;
  /** Whether the latest download was answered properly. A single failure after such an answer is only a miss. */
  private isDelivering = false;
  private readonly base: URL;
  private readonly client: HttpClient;
  private readonly connections = new Limiter(MAX_CONNECTIONS);
  /** A function to end each open request, and each wait before another try. */
  private readonly cancels = new Set<() => void>();

  constructor(
    private readonly settings: RemoteSettings,
    private readonly signingKey: string | undefined,
    private readonly report: (trouble: string) => void,
  ) {
    this.takesUploads = !settings.isReadOnly;
    this.base = new URL(settings.url);
    this.client = new HttpClient(this.base.origin, settings.token, settings.environment);
  }

  get isWritable(): boolean {
    return this.isAvailable && this.takesUploads;
  }

  /** Writes the archive to `descriptor`, if the server has one. */
  async download(key: string, descriptor: number, maxBytes: number): Promise<{ tag: string | undefined } | undefined> {
    try {
      const found = await this.withRetry(this.settings.timeoutMs, async (signal, budget) => {
        const response = await this.client.send(this.urlOf(key), { method: 'GET', headers: {}, signal });
        const { status, isRedirected, body, tag } = response;
        if (status === 404 && !isRedirected && this.signingKey === undefined) return this.warnIfUnsigned(response);
        // Storage that may not be listed answers 403 for an object that it lacks.
        if (status === 404 || (status === 403 && isRedirected)) return void discard(response);
        if (status !== 200) throw await refusalOf(response);
        await receive(budget.counting(body), descriptor, maxBytes);
        return { tag };
      });
      this.isDelivering = true;
      return found;
    } catch (error) {
      const isFinal = !this.isDelivering || (error instanceof Refusal && error.retryMs === undefined);
      this.isDelivering = false;
      if (isFinal) this.giveUp(error);
      else if (this.isAvailable)
        this.report(`cannot read from the remote cache at ${this.base.host}: ${this.cause(error)}`);
      return undefined;
    }
  }

  /**
   * Most servers do not keep a tag, so a missing tag is accepted. The archive's own signature is checked either way.
   */
  async agreesWithTag(file: OpenFile, key: string, tag: string | undefined): Promise<boolean> {
    if (tag === undefined || this.signingKey === undefined) return true;
    return isSameSecret(tag, await artifactTag(file, key, this.settings.team, this.signingKey));
  }

  async upload(key: string, file: OpenFile, recipe: string): Promise<void> {
    try {
      const headers = {
        'content-type': 'application/octet-stream',
        'content-length': String(file.size),
        ...(this.signingKey && { [TAG_HEADER]: await artifactTag(file, key, this.settings.team, this.signingKey) }),
      };
      await this.withRetry(this.settings.uploadTimeoutMs, async (signal, budget) => {
        const body = (): AsyncIterable<Buffer> => budget.counting(file.chunks());
        const response = await this.client.send(this.urlOf(key), { method: 'PUT', headers, body, signal });
        if (response.status < 200 || response.status > 299) throw await refusalOf(response);
        discard(response);
      });
    } catch (error) {
      // After any other failure, such as an archive that is too large, the server may still accept the next upload.
      if (error instanceof TooSlow || (error instanceof Refusal && [401, 402, 403].includes(error.status)))
        this.takesUploads = false;
      const size = file.size < 1024 ** 2 ? '' : ` (${Math.round(file.size / 1024 ** 2)} MiB)`;
      if (this.isAvailable)
        this.report(
          `cannot send the outputs of \`${recipe}\`${size} ` +
            `to the remote cache at ${this.base.host}: ${this.cause(error)}`,
        );
    }
  }

  close(): void {
    this.isAvailable = false;
    for (const cancel of this.cancels) cancel();
    this.client.close();
  }

  private async warnIfUnsigned(miss: HttpResponse): Promise<undefined> {
    if (await isMissOfSignature(miss).catch(() => false))
      this.report(`cannot restore anything from the remote cache at ${this.base.host}: ${SIGNING_HINT}`);
    return undefined;
  }

  /** Tries once more after a 429 or 5xx, unless the server asks for a longer wait than a request may take. */
  private withRetry<T>(limitMs: number, exchange: Exchange<T>): Promise<T> {
    return this.connections.run(async () => {
      try {
        return await this.timed(limitMs, exchange);
      } catch (error) {
        if (!(error instanceof Refusal) || error.retryMs === undefined || error.retryMs > limitMs) throw error;
        await this.pause(error.retryMs);
        return this.timed(limitMs, exchange);
      }
    });
  }

  private async timed<T>(limitMs: number, exchange: Exchange<T>): Promise<T> {
    const controller = new AbortController();
    const cancel = (): void => controller.abort(new Error('the request was cancelled'));
    const budget = new TimeoutBudget(limitMs, () => controller.abort(new TooSlow()));
    this.cancels.add(cancel);
    if (!this.isAvailable) cancel();
    try {
      return await exchange(controller.signal, budget);
    } catch (error) {
      // A body that is cut off reports only a closed connection.
      throw controller.signal.aborted ? controller.signal.reason : error;
    } finally {
      budget.end();
      this.cancels.delete(cancel);
    }
  }

  private pause(milliseconds: number): Promise<void> {
    return new Promise((resolve) => {
      const end = (): void => {
        clearTimeout(timer);
        this.cancels.delete(end);
        resolve();
      };
      const timer = setTimeout(end, this.isAvailable ? milliseconds : 0);
      this.cancels.add(end);
    });
  }

  private urlOf(key: string): URL {
    const { team } = this.settings;
    const url = new URL(this.base.origin);
    url.pathname = `${this.base.pathname.replace(/\/+$/, '')}/v8/artifacts/${key}`;
    url.searchParams.set(isTeamId(team) ? 'teamId' : 'slug', team);
    return url;
  }

  private giveUp(error: unknown): void {
    if (this.isAvailable) this.report(`going on without the remote cache at ${this.base.host}: ${this.cause(error)}`);
    this.close();
  }

  private cause(error: unknown): string {
    const known = NETWORK_CAUSES.get(errorCode(error) ?? '');
    const { token } = this.settings;
    const cause = known ?? (causeOf(error).split('\n')[0] || errorCode(error) || 'it cannot be reached');
    // A redirect can put the token into a host's name, and so into a system error.
    return token && !known && errorCode(error) ? cause.replaceAll(token, '***') : cause;
  }
}
