// Lists an archive that has only short ASCII names, as most have. tar-stream makes a stream and a date for each member,
// and so takes several times as long. Any other archive goes to tar-stream, in any-tar.ts.
import { type Member, memberOf } from './member.js';

const BLOCK = 512;
const END = '\0'.repeat(2 * BLOCK);
const TYPES: Readonly<Record<string, Member['type']>> = { '0': 'file', '2': 'symlink', '5': 'directory' };

/** A ustar header as jr writes it: name, mode, size, type, link target and the start of a long name. */
const HEADER =
  /^([\0-~]{100})([0-7]{6}) \0[^]{16}([0-7]{11}) [^]{20}([025])([\0-~]{100})ustar\x0000[^]{80}([\0-~]{155})/;

function textOf(field: string): string {
  const end = field.indexOf('\0');
  return end < 0 ? field : field.slice(0, end);
}

/**
 * Maps each member to the offset of its contents. The headers' checksums are not checked, since the seal covers every
 * byte.
 */
export function listPlainTar(tar: Buffer): Map<Member, number> | undefined {
  const starts = new Map<Member, number>();
  let at = 0;
  while (at < tar.length - END.length) {
    const header = HEADER.exec(tar.toString('latin1', at, at + BLOCK));
    if (!header) return undefined;
    const prefix = textOf(header[6]!);
    const member = memberOf({
      name: (prefix && `${prefix}/`) + textOf(header[1]!),
      mode: parseInt(header[2]!, 8),
      size: parseInt(header[3]!, 8),
      type: TYPES[header[4]!]!,
      linkname: textOf(header[5]!),
      pax: null,
    });
    starts.set(member, at + BLOCK);
    at += BLOCK + Math.ceil(member.size / BLOCK) * BLOCK;
  }
  return tar.toString('latin1', at) === END ? starts : undefined;
}
