// Reads the files of an archive without writing them anywhere.
import type { Hash } from 'node:crypto';
import { nativePath } from '../../fileset/paths.js';
import type { ExpectedFile } from '../../fileset/survey.js';
import { sha256Hasher } from '../../system/files/sha256.js';
import type { Member } from './member.js';
import type { MemberVisitor } from './unpack-streamed.js';
import { type Archive, contentsOf } from './unpack.js';

export async function visitMembers(archive: Archive, visitor: MemberVisitor): Promise<void> {
  if (!('tar' in archive)) return archive.stream(visitor);
  for (const member of archive.members) {
    visitor.open(member);
    visitor.write(contentsOf(archive, member));
    visitor.close();
  }
}

/** Says what restoring `members`, which are keyed by path, would leave on the disk. */
export async function expectedFilesOf(archive: Archive, members: ReadonlyMap<string, Member>): Promise<ExpectedFile[]> {
  const hashes = new Map<Member, string>();
  let hasher: Hash;
  let current: Member;
  await visitMembers(archive, {
    open(member) {
      current = member;
      hasher = sha256Hasher();
      if (member.type === 'symlink') hasher.update(nativePath(member.target));
    },
    write: (chunk) => void hasher.update(chunk),
    close: () => void hashes.set(current, hasher.digest('hex')),
  });
  return Array.from(members, ([path, member]) => ({
    path,
    kind: member.type === 'symlink' ? 'link' : member.type,
    permissions: member.mode,
    size: member.size,
    hash: hashes.get(member)!,
  }));
}
