// A group of files that counts for many recipes and belongs to none, such as a lock file or a source-only package.
import { mkdirSync } from 'node:fs';
import { JrError } from '../../diagnostics/error.js';
import type { Snapshot } from '../../fileset/snapshot.js';
import { parentOf } from '../../system/files/paths.js';
import { orUndefined } from '../../system/os-error.js';
import type { CacheContext } from '../recipe/context.js';
import { DeclaredFiles, type FileDeclaration } from '../recipe/declared-files.js';
import type { DependencyResult } from '../recipe/dependency-result.js';
import type { NamedHash } from '../recipe/fingerprint.js';
import { RecordFile } from '../record/file.js';
import { parseRecord, recordPath, writeRecord } from '../record/record.js';
import { unknownResult } from './other-results.js';

/** Reading a smaller group again costs less than keeping a record of its stamps. */
const FILES_WORTH_A_RECORD = 100;
const BYTES_WORTH_A_RECORD = 4 * 1024 * 1024;

function isWorthARecord({ names, stamps }: Snapshot): boolean {
  const bytes = names.reduce((sum, _, index) => sum + stamps.size(index), 0);
  return names.length > FILES_WORTH_A_RECORD || bytes > BYTES_WORTH_A_RECORD;
}

/**
 * A group's record has no runs. The record only spares reading unchanged files, so a failure to write it is ignored.
 */
function keepStamps(path: string, { name }: FileDeclaration, inputs: Snapshot): void {
  const lists = { inputPatterns: [], outputPatterns: [], runs: [], earlier: [] };
  orUndefined(() => {
    mkdirSync(parentOf(path)!, { recursive: true });
    writeRecord(path, { recipe: name, salt: '', ...lists, inputs }, undefined);
  });
}

/** Such a hash only names a change that the group's digest has shown, so a short one will do. */
function fileHash(name: string, hash: string): NamedHash {
  return [name, hash.slice(0, 6)];
}

function fileHashesOf(inputs: Snapshot): NamedHash[] {
  return inputs.names.map((name, index) => fileHash(name, inputs.hashAt(index)));
}

/** `lock` is the result of a lock file's group, and `hash` is that of one package's part. */
export function resultOfPart(lock: DependencyResult, hash: string): DependencyResult {
  return lock.part({ digest: hash, key: () => hash, fileHashes: [fileHash(lock.name, hash)] });
}

/** The group's files as they are now, in the form of a dependency. */
export async function resultOfGroup(
  group: FileDeclaration,
  context: CacheContext,
  keepsRecord: boolean,
): Promise<DependencyResult> {
  const files = new DeclaredFiles(group, context);
  const { clock } = context.writes;
  const path = recordPath(group.identity);
  const known = parseRecord(RecordFile.read(path))?.inputs;
  let inputs: Snapshot;
  try {
    inputs = await files.surveyInputs(known);
  } catch (error) {
    if (!(error instanceof JrError)) throw error;
    return unknownResult(group, context);
  }
  if (keepsRecord && !inputs.repeats(known) && isWorthARecord(inputs)) keepStamps(path, group, inputs);
  const outputs = await files.surveyOutputs(undefined);
  const { digest } = inputs.summary;
  const fileHashes = group.namesChangedFile ? fileHashesOf(inputs) : undefined;
  const provenance = { digest, key: () => digest + outputs.summary.unreadDigest, fileHashes };
  return context.results.add(group, files, { provenance, seen: { inputs, outputs, clock }, isGroup: true });
}
