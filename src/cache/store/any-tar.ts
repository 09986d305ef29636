// Lists the members of an archive that is in memory, whatever features of tar it uses.
import { extract, type Header } from 'tar-stream';
import { type Member, memberOf } from './member.js';

/** Maps each member to the offset of its contents. */
export function listTar(tar: Buffer): Promise<Map<Member, number>> {
  return new Promise((resolve, reject) => {
    const starts = new Map<Member, number>();
    const parser = extract();
    parser.on('entry', (header, stream, next) => {
      try {
        starts.set(memberOf(header), (header as Header & { byteOffset: number }).byteOffset);
        stream.resume();
        next();
      } catch (error) {
        next(error as Error);
      }
    });
    parser.on('error', reject).on('finish', () => resolve(starts));
    parser.end(tar);
  });
}
