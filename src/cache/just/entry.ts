// The entries of the `[cache]` attribute. jr writes them in just's format, so that one `.justcache` serves both tools.
import { mkdirSync, writeFileSync } from 'node:fs';
import { JrError } from '../../diagnostics/error.js';
import { compareText } from '../../diagnostics/text.js';
import { statOf } from '../../system/files/files.js';
import { hashUserFile } from '../../system/files/hash.js';
import type { Wait } from '../../system/files/lock.js';
import { joinPath, parentOf } from '../../system/files/paths.js';
import { attempt, causeOf } from '../../system/os-error.js';
import { entryPath, lockEntry, readEntry } from '../record/directory.js';

export interface CacheAttribute {
  readonly name: string;
  /** The recipe's name with its modules: `api::build`. */
  readonly path: string;
  readonly justfile: string;
  readonly directory: string;
  readonly outputs: readonly string[];
}

/** Maps each input to the bytes of its hash. */
export async function inputHashes(inputs: readonly string[], directory: string): Promise<[string, number[]][]> {
  const hashes: [string, number[]][] = [];
  for (const input of inputs) {
    const path = joinPath(directory, input);
    const stats = statOf(path);
    if (!stats || stats.isDirectory())
      throw new JrError(`the cache input \`${path}\` ${stats ? 'is a directory' : 'does not exist'}`, {
        help: '`[metadata("jr:inputs", …)]` takes directories and globs',
      });
    hashes.push([input, [...Buffer.from(await hashUserFile('blake3', path), 'hex')]]);
  }
  return hashes;
}

function missingOutputOf({ directory, outputs }: CacheAttribute): string | undefined {
  return outputs.toSorted(compareText).find((output) => !statOf(joinPath(directory, output)));
}

export function isHit(attribute: CacheAttribute, hash: string): boolean {
  return Boolean(readEntry(entryPath(attribute.justfile, hash))) && missingOutputOf(attribute) === undefined;
}

/** Calls `run` unless there is an entry for `hash` and the outputs exist. */
export async function runUnlessCached(
  attribute: CacheAttribute,
  hash: string,
  wait: Wait,
  onLongWait: (pid: number) => void,
  run: () => Promise<void>,
): Promise<'hit' | 'ran'> {
  const { name, path, justfile } = attribute;
  const entry = entryPath(justfile, hash);
  // The entry is written in place, because a running just holds its lock on this very file. An empty entry is a miss.
  const write = (text: string): void => attempt(`write \`${entry}\``, () => writeFileSync(entry, text));
  const parent = parentOf(entry)!;
  attempt(`create \`${parent}\``, () => mkdirSync(parent, { recursive: true }));
  const lock = await lockEntry(entry, wait, onLongWait).catch((error: unknown) => {
    throw error instanceof JrError ? error : new JrError(`cannot write to \`${parent}\`: ${causeOf(error)}`);
  });
  try {
    if (isHit(attribute, hash)) return 'hit';
    write('');
    await run();
    const missing = missingOutputOf(attribute);
    if (missing !== undefined) throw new JrError(`recipe \`${name}\` failed to create cache output \`${missing}\``);
    write(JSON.stringify({ recipe: path }));
    return 'ran';
  } finally {
    lock.release();
  }
}
