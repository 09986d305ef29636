// Archives that are written without a system tool, with fixed owners and dates.
import { gzipSync } from 'node:zlib';
import { buffer } from 'node:stream/consumers';
import { zipSync } from 'fflate';
import { pack } from 'tar-stream';

export interface Member {
  readonly name: string;
  readonly content: Buffer;
  readonly mode: number;
}

export interface Link {
  readonly name: string;
  readonly target: string;
}

const FIXED_DATE = new Date(2000, 0, 1);

export async function tarGzip(members: readonly Member[], links: readonly Link[]): Promise<Uint8Array> {
  const archive = pack();
  for (const { name, content, mode } of members) archive.entry({ name, mode, mtime: FIXED_DATE }, content);
  for (const { name, target } of links)
    archive.entry({ name, type: 'symlink', linkname: target, mode: 0o755, mtime: FIXED_DATE });
  archive.finalize();
  return gzipSync(await buffer(archive));
}

export function zip(members: readonly Member[]): Uint8Array {
  return zipSync(Object.fromEntries(members.map(({ name, content }) => [name, content])), { mtime: FIXED_DATE });
}
