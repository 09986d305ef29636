// What a server means by an answer that is neither an archive nor a miss.
import type { HttpResponse } from './http.js';

const MAX_BODY_BYTES = 4096;
const DEFAULT_RETRY_MS = 500;

const ABOUT_SIGNATURES = /artifact[ -]tag|signature|\b(?:un)?signed\b/i;
export const SIGNING_HINT = 'the server accepts only signed archives; set `JR_CACHE_SIGNING_KEY`';

const STATUS_HINTS = new Map([
  [400, 'check `JR_CACHE_TOKEN` and `JR_CACHE_TEAM`'],
  [401, 'check `JR_CACHE_TOKEN`'],
  [402, 'the team has reached its usage limit'],
  [403, '`JR_CACHE_TOKEN` lacks the permission'],
  [407, 'the proxy wants a user name and password'],
  [413, 'the archive is larger than the server allows'],
  [429, 'it limits the rate of requests'],
]);

/** Vercel sends these codes with a 403 even when the token is good. */
const CODE_HINTS = new Map([
  ['disabled', 'remote caching is switched off for the team'],
  ['over_limit', 'the team has reached its usage limit'],
  ['paused', 'remote caching is paused for the team'],
]);

/** The server's own words are left out, since they could repeat the token. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    hint: string | undefined,
    /** How long to wait before trying again. The value is undefined if another try would be of no use. */
    readonly retryMs: number | undefined,
  ) {
    super(`it answers ${status}${hint ? ` (${hint})` : ''}`);
  }
}

async function startOf(body: AsyncIterable<Buffer>): Promise<string> {
  let text = '';
  for await (const chunk of body) if ((text += chunk.toString()).length >= MAX_BODY_BYTES) break;
  return text;
}

/** `Retry-After` is a number of seconds, or a date. */
function retryDelay(header: string = ''): number {
  const delayMs = /^\d+(?:\.\d+)?$/.test(header) ? Number(header) * 1000 : Date.parse(header) - Date.now();
  return Number.isNaN(delayMs) ? DEFAULT_RETRY_MS : Math.max(delayMs, 0);
}

/** A server that wants signatures answers every unsigned archive with a miss, and says why only in the body. */
export async function isMissOfSignature({ body }: HttpResponse): Promise<boolean> {
  return ABOUT_SIGNATURES.test(await startOf(body));
}

export async function refusalOf({ status, body, isRedirected }: HttpResponse): Promise<Refusal> {
  const text = await startOf(body).catch(() => '');
  const code = /"code"\s*:\s*"remote_caching_(\w+)"/.exec(text)?.[1];
  // A token may have a signature too, and so may the address of storage behind a redirect.
  const isAboutToken = status === 401 && !/artifact/i.test(text);
  if (status < 500 && !isRedirected && !isAboutToken && ABOUT_SIGNATURES.test(text))
    return new Refusal(status, SIGNING_HINT, undefined);
  if (code !== undefined)
    return new Refusal(status, CODE_HINTS.get(code) ?? 'remote caching is not available to the team', undefined);
  // A 403 after a redirect is not about the token, which the storage behind the redirect never saw.
  const hint = isRedirected && status === 403 ? undefined : STATUS_HINTS.get(status);
  const isTemporary = status === 429 || status >= 500;
  return new Refusal(status, hint, isTemporary ? retryDelay(body.headers['retry-after']) : undefined);
}
