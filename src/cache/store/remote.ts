// Turborepo's remote cache protocol. Nothing here fails a run: trouble is reported, and is a miss.
import { cryptoModule } from '../../system/builtin.js';
import { causeOf, errorCode } from '../../system/os-error.js';
import { HttpClient, type HttpResponse, TAG_HEADER } from './http.js';
import { type OpenFile, writeWhole } from './open-file.js';
import { Patience } from './patience.js';
import { isSameSecret, startsLikeArchive } from './seal.js';
import type { RemoteSettings } from './settings.js';

const NETWORK_CAUSES = new Map([
  ['EAI_AGAIN', 'its name cannot be looked up'],
  ['ECONNREFUSED', 'it refuses connections'],
  ['ECONNRESET', 'it closed the connection'],
  ['ENOTFOUND', 'its name cannot be looked up'],
  ['EPIPE', 'it closed the connection'],
]);

const STATUS_HINTS = new Map([
  [400, 'check `JR_CACHE_TOKEN` and `JR_CACHE_TEAM`'],
  [401, 'check `JR_CACHE_TOKEN`'],
  [403, 'the token may not do this'],
  [413, 'the archive is larger than the server allows'],
]);

/** The server's own words are left out, since they could repeat the token. */
function refusal(status: number): Error {
  return new Error(`it answers ${status}${STATUS_HINTS.has(status) ? ` (${STATUS_HINTS.get(status)})` : ''}`);
}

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

/** What is wrong with the settings, in words that repeat none of them. */
export function settingsFault({ url, token = '' }: RemoteSettings): string | undefined {
  const parsed = URL.canParse(url) ? new URL(url) : undefined;
  if (parsed?.protocol !== 'http:' && parsed?.protocol !== 'https:')
    return '`JR_CACHE_URL` must start with `https://` or `http://`, and name a host';
  return /[^ -~]/.test(token) ? '`JR_CACHE_TOKEN` has a character that cannot be sent' : undefined;
}

export class RemoteCache {
  /** False once the server has failed, after which the run leaves it alone. */
  isAvailable = true;
  private takesUploads: boolean;
  private readonly base: URL;
  private readonly client: HttpClient;
  private readonly patience: Patience;

  constructor(
    private readonly settings: RemoteSettings,
    private readonly signingKey: string | undefined,
    private readonly report: (trouble: string) => void,
  ) {
    this.takesUploads = !settings.isReadOnly;
    this.base = new URL(settings.url);
    this.client = new HttpClient(this.base.origin, settings.token);
    this.patience = new Patience(settings.timeoutMs, () => this.giveUp(new Error('it is too slow')));
  }

  get isWritable(): boolean {
    return this.isAvailable && this.takesUploads;
  }

  /** Writes the archive to `descriptor`, if the server has one. */
  async download(key: string, descriptor: number, maxBytes: number): Promise<{ tag: string | undefined } | undefined> {
    try {
      return await this.patience.during(async () => {
        const response = await this.client.send(this.urlOf(key), { method: 'GET', headers: {} });
        if (response.status === 200) await this.receive(response, descriptor, maxBytes);
        else if (response.status === 404) response.body.on('error', () => {}).resume();
        else throw refusal(response.status);
        this.patience.answered();
        return response.status === 200 ? { tag: response.tag } : undefined;
      });
    } catch (error) {
      this.giveUp(error);
      return undefined;
    }
  }

  /** True without a tag, which most servers do not keep. The archive's own signature is checked either way. */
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
      const { status, body } = await this.patience.during(() =>
        this.client.send(this.urlOf(key), { method: 'PUT', headers, body: () => this.counted(file.chunks()) }),
      );
      body.on('error', () => {}).resume();
      // Another archive may still be taken, if this one was too large.
      if (status === 401 || status === 403) this.takesUploads = false;
      if (status < 200 || status > 299) throw refusal(status);
      this.patience.answered();
    } catch (error) {
      const size = file.size < 1024 ** 2 ? '' : ` (${Math.round(file.size / 1024 ** 2)} MiB)`;
      if (this.isAvailable)
        this.report(`cannot send \`${recipe}\`${size} to the remote cache at ${this.base.host}: ${this.cause(error)}`);
    }
  }

  close(): void {
    this.isAvailable = false;
    this.client.close();
  }

  private async receive({ body }: HttpResponse, descriptor: number, maxBytes: number): Promise<void> {
    let total = 0;
    for await (const chunk of this.counted(body)) {
      // What does not start as an archive is damaged, however long it goes on.
      if (total === 0 && !startsLikeArchive(chunk)) return;
      total += chunk.length;
      if (total > maxBytes) throw new Error('it sends more than the store can hold');
      writeWhole(descriptor, chunk);
    }
  }

  private async *counted(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    for await (const chunk of chunks) {
      this.patience.transferred(chunk.length);
      yield chunk;
    }
  }

  private urlOf(key: string): URL {
    const { team } = this.settings;
    const url = new URL(this.base.origin);
    url.pathname = `${this.base.pathname.replace(/\/+$/, '')}/v8/artifacts/${key}`;
    if (isTeamId(team)) url.searchParams.set('teamId', team);
    url.searchParams.set('slug', team);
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
