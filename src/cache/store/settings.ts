// The `JR_CACHE_…` variables. An empty variable counts as unset.
import { resolve } from 'node:path';
import { JrError } from '../../diagnostics/error.js';
import { userDirectory } from '../../system/files/directories.js';
import { type Environment, HOST } from '../../system/platform.js';

export const DEFAULT_MAX_BYTES: number = 5 * 1024 ** 3;
const DEFAULT_TIMEOUT_SECONDS = 30;
/** Servers refuse a request that names no team. */
const DEFAULT_TEAM = 'jr';

export interface RemoteSettings {
  readonly url: string;
  readonly token: string | undefined;
  readonly team: string;
  readonly isReadOnly: boolean;
  readonly timeoutMs: number;
  /** A server may have to pass an upload on to its storage before it answers. */
  readonly uploadTimeoutMs: number;
  /** The environment says which proxy to use. */
  readonly environment: Environment;
}

export interface StoreSettings {
  /** The directory is undefined for a user without a home. */
  readonly directory: string | undefined;
  readonly maxBytes: number;
  readonly signingKey: string | undefined;
  readonly remote: RemoteSettings | undefined;
}

export function storeDirectory(environment: Environment): string | undefined {
  if (environment['JR_CACHE_DIR']) return resolve(environment['JR_CACHE_DIR']);
  const caches = userDirectory('cache', HOST, environment);
  return caches && resolve(caches, 'jr');
}

function parseSize(text: string): number {
  const match = /^(\d+(?:\.\d+)?) ?(?:([KMGT])(?:i?B)?|B)?$/i.exec(text.trim());
  if (!match) throw new JrError(`\`JR_CACHE_MAX_SIZE\` must be a size such as \`500M\` or \`10G\`, not \`${text}\``);
  return Number(match[1]) * 1024 ** ' KMGT'.indexOf(match[2]?.toUpperCase() ?? ' ');
}

function parseSeconds(text: string): number {
  if (!/^\d+(?:\.\d+)?$/.test(text.trim()) || Number(text) === 0)
    throw new JrError(`\`JR_CACHE_TIMEOUT\` must be a number of seconds above zero, not \`${text}\``);
  return Number(text);
}

function remoteSettings(environment: Environment): RemoteSettings | undefined {
  const { JR_CACHE_URL, JR_CACHE_TOKEN, JR_CACHE_TEAM, JR_CACHE_READ_ONLY = '', JR_CACHE_TIMEOUT } = environment;
  if (!JR_CACHE_URL) return undefined;
  const timeoutMs = 1000 * (JR_CACHE_TIMEOUT ? parseSeconds(JR_CACHE_TIMEOUT) : DEFAULT_TIMEOUT_SECONDS);
  return {
    url: JR_CACHE_URL,
    // A secret that was pasted or read from a file often ends with a newline.
    token: JR_CACHE_TOKEN?.trim() || undefined,
    team: JR_CACHE_TEAM || DEFAULT_TEAM,
    isReadOnly: !/^(?:|0|false|no|off)$/i.test(JR_CACHE_READ_ONLY.trim()),
    timeoutMs,
    uploadTimeoutMs: 2 * timeoutMs,
    environment,
  };
}

export function storeSettings(environment: Environment): StoreSettings {
  const { JR_CACHE_MAX_SIZE, JR_CACHE_SIGNING_KEY } = environment;
  return {
    directory: storeDirectory(environment),
    maxBytes: JR_CACHE_MAX_SIZE ? parseSize(JR_CACHE_MAX_SIZE) : DEFAULT_MAX_BYTES,
    signingKey: JR_CACHE_SIGNING_KEY || undefined,
    remote: remoteSettings(environment),
  };
}
