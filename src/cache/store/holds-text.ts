// Finds outputs that would be wrong in another checkout, because they name this one.
import { lstatSync, readlinkSync } from 'node:fs';
import { nativePath } from '../../fileset/paths.js';
import { OpenFile } from './open-file.js';

async function fileHolds(path: string | Buffer, texts: readonly string[]): Promise<boolean> {
  const overlap = Math.max(...texts.map((text) => Buffer.byteLength(text)));
  const file = new OpenFile(path);
  try {
    let window = Buffer.alloc(0);
    for await (const chunk of file.chunks()) {
      window = Buffer.concat([window.subarray(-overlap), chunk]);
      if (texts.some((text) => window.includes(text))) return true;
    }
    return false;
  } finally {
    file.close();
  }
}

async function holds(path: string | Buffer, texts: readonly string[]): Promise<boolean> {
  const stats = lstatSync(path);
  if (stats.isSymbolicLink()) return texts.some((text) => readlinkSync(path, 'buffer').includes(text));
  return stats.isFile() && fileHolds(path, texts);
}

/** Whether one of the texts is in one of the files, or in the target of a link. What cannot be read may hold anything. */
export async function anyHoldsText(paths: readonly string[], texts: readonly string[]): Promise<boolean> {
  for (const path of paths) if (await holds(nativePath(path), texts).catch(() => true)) return true;
  return false;
}
