import type { Header } from 'tar-stream';
import { RAW_NAMES, shown } from './names.js';
import { BadArchive } from './seal.js';

/** A file, directory or link in an archive. */
export interface Member {
  readonly name: string;
  readonly type: 'file' | 'directory' | 'symlink';
  readonly mode: number;
  readonly size: number;
  /** Where a link points. */
  readonly target: string;
}

/** The member that holds what `jr:log` kept. No wildcard or directory among the outputs matches that name. */
export const LOG_MEMBER = '.justcache/log';
const MOST_LOG_BYTES = 2 * 1024 * 1024;

export function isLog({ name, type, size }: Member): boolean {
  return name === LOG_MEMBER && type === 'file' && size <= MOST_LOG_BYTES;
}

type MemberHeader = Pick<Header, 'name' | 'linkname' | 'pax' | 'type' | 'mode' | 'size'>;

function namesOf({ name, linkname, pax }: MemberHeader): [name: string, linkname: string] {
  const raw = (pax as Record<string, string> | null)?.[RAW_NAMES];
  const names: unknown[] = raw === undefined ? [name, linkname ?? ''] : JSON.parse(raw);
  if (names.length !== 2 || names.some((text) => typeof text !== 'string' || text.includes('\0')))
    throw new BadArchive('is damaged');
  return names as [string, string];
}

export function memberOf(header: MemberHeader): Member {
  const { type, mode, size } = header;
  const [name, linkname] = namesOf(header);
  const isWellFormed = type === 'file' || (size === 0 && (type === 'directory' || (type === 'symlink' && linkname)));
  if (!isWellFormed) throw new BadArchive(`has ${shown(name)}, which is not a file, a directory or a symbolic link`);
  return {
    name: type === 'directory' ? name.replace(/\/$/, '') : name,
    type: type as Member['type'],
    // The setuid and setgid bits of a file are dropped, since such a program would run as whoever restored it.
    mode: mode & (type === 'directory' ? 0o7777 : 0o777),
    size,
    target: linkname,
  };
}
