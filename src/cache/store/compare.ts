// Finds the files that already match an archive. A restore leaves them alone, so that their times stay.
import { readlinkSync, type Stats } from 'node:fs';
import { decodeName, nativePath } from '../../fileset/paths.js';
import { orUndefined } from '../../system/os-error.js';
import { visitMembers } from './contents.js';
import type { Member } from './member.js';
import { OpenFile } from './open-file.js';
import type { RestorePlan } from './plan.js';
import type { MemberVisitor } from './unpack-streamed.js';
import type { Archive } from './unpack.js';

/** Whether the member and the file agree in all that can be seen without reading the file. */
function looksAlike(member: Member, path: string, stats: Stats): boolean {
  if (member.type === 'file')
    return stats.isFile() && stats.size === member.size && (stats.mode & 0o777) === member.mode;
  if (member.type === 'directory' || !stats.isSymbolicLink()) return false;
  return decodeName(readlinkSync(nativePath(path), 'buffer')) === member.target;
}

/** Takes each member whose contents differ from its file's out of `candidates`. */
async function dropDiffering(archive: Archive, candidates: Map<Member, string>): Promise<void> {
  let current: { readonly member: Member; readonly file: OpenFile; offset: number } | undefined;
  const visitor: MemberVisitor = {
    open(member) {
      const path = member.type === 'file' ? candidates.get(member) : undefined;
      if (path === undefined) return;
      const file = orUndefined(() => new OpenFile(nativePath(path)));
      if (file) current = { member, file, offset: 0 };
      else candidates.delete(member);
    },
    write(chunk) {
      if (!current) return;
      const { member, file, offset } = current;
      current.offset += chunk.length;
      if (file.read(offset, current.offset).equals(chunk)) return;
      candidates.delete(member);
      visitor.close();
    },
    close() {
      current?.file.close();
      current = undefined;
    },
  };
  try {
    await visitMembers(archive, visitor);
  } finally {
    visitor.close();
  }
}

export async function pathsThatAreRight(archive: Archive, { members, existing }: RestorePlan): Promise<Set<string>> {
  const candidates = new Map<Member, string>();
  for (const [path, stats] of existing) {
    const member = members.get(path);
    if (member && looksAlike(member, path, stats)) candidates.set(member, path);
  }
  if (candidates.size > 0) await dropDiffering(archive, candidates);
  return new Set(candidates.values());
}
