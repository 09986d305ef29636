// Writes a recipe's outputs as an archive.
import { constants, lstatSync, readdirSync, readlinkSync, realpathSync, type Stats } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { pack, type Header, type Pack } from 'tar-stream';
import { decodeName, nativePath, slashed } from '../../fileset/paths.js';
import { isDirectory } from '../../system/files/files.js';
import { causeOf } from '../../system/os-error.js';
import { LOG_MEMBER } from './member.js';
import { nameOf, pathOf, RAW_NAMES, shown } from './names.js';
import { CHUNK_BYTES, OpenFile, writeWhole } from './open-file.js';
import type { Outputs } from './outputs.js';
import { makeSeal, startDigest } from './seal.js';

/** Higher levels take several times as long, and make an archive only a tenth smaller. */
const GZIP_LEVEL = 1;

/**
 * Whether a link points outside the outputs. The recipe may have written through the link, and an archive with the link
 * alone would restore none of those files.
 */
function leadsOutOfOutputs(link: string, outputs: Outputs): boolean {
  if (!outputs.bases.includes(link) || !isDirectory(link)) return false;
  const target = nameOf(slashed(realpathSync(link)), slashed(realpathSync(outputs.directory)));
  const path = pathOf(target, outputs.directory);
  return path === undefined || !outputs.declares(path);
}

type NewHeader = Partial<Header> & Pick<Header, 'name'>;

function headerOf(name: string, type: Header['type'], { mode }: Stats, linkname: string = ''): NewHeader {
  const isText = typeof nativePath(`${name}/${linkname}`) === 'string';
  return {
    name,
    type,
    linkname,
    // tar-stream replaces a mode of zero with its default. The added bit prevents that, and tar-stream then drops the
    // bit.
    mode: (mode & 0o7777) | constants.S_IFREG,
    mtime: new Date(0),
    pax: isText ? null : { [RAW_NAMES]: JSON.stringify([name, linkname]) },
  };
}

async function addFile(tar: Pack, path: string, header: NewHeader): Promise<void> {
  const file = new OpenFile(nativePath(path));
  try {
    const entry = tar.entry({ ...header, size: file.size });
    await pipeline(file.chunks(), entry as unknown as NodeJS.WritableStream);
  } finally {
    file.close();
  }
}

function addDirectory(tar: Pack, path: string, header: NewHeader): void {
  // An unreadable directory was listed as empty, so reading it here makes the archive fail and not lack files.
  readdirSync(nativePath(path));
  tar.entry(header);
}

async function addOutput(tar: Pack, path: string, name: string, outputs: Outputs): Promise<void> {
  if (pathOf(name, outputs.directory) !== path)
    throw new Error('no relative path leads to it from the directory of the recipe');
  const stats = lstatSync(nativePath(path));
  if (stats.isFile()) return addFile(tar, path, headerOf(name, 'file', stats));
  if (stats.isDirectory()) addDirectory(tar, path, headerOf(`${name}/`, 'directory', stats));
  else if (!stats.isSymbolicLink()) throw new Error('it is not a file, a directory or a link');
  else if (leadsOutOfOutputs(path, outputs)) throw new Error('it is a link to a directory that is not an output');
  else tar.entry(headerOf(name, 'symlink', stats, decodeName(readlinkSync(nativePath(path), 'buffer'))));
}

async function addOutputs(tar: Pack, outputs: Outputs): Promise<void> {
  for (const path of [...new Set(outputs.list())].sort()) {
    if (outputs.isInput(path)) continue;
    const name = nameOf(path, outputs.directory);
    await addOutput(tar, path, name, outputs).catch((error: unknown) => {
      throw new Error(`${shown(name)}: ${causeOf(error)}`);
    });
  }
  tar.finalize();
}

interface ArchiveOptions {
  readonly signingKey: string | undefined;
  readonly signal: AbortSignal | undefined;
  readonly log?: Buffer | undefined;
}

export async function writeArchive(
  descriptor: number,
  key: string,
  outputs: Outputs,
  { signingKey, signal, log }: ArchiveOptions,
): Promise<void> {
  const tar = pack({ highWaterMark: CHUNK_BYTES });
  const hash = startDigest(key);
  const written = pipeline(
    tar as unknown as NodeJS.ReadableStream,
    createGzip({ level: GZIP_LEVEL, chunkSize: CHUNK_BYTES }),
    async (compressed: AsyncIterable<Buffer>) => {
      for await (const chunk of compressed) {
        signal?.throwIfAborted();
        hash.update(chunk);
        writeWhole(descriptor, chunk);
      }
    },
  );
  if (log) tar.entry({ name: LOG_MEMBER, mode: 0o600, mtime: new Date(0) }, log);
  await Promise.all([written, addOutputs(tar, outputs).catch((error: Error) => tar.destroy(error))]);
  writeWhole(descriptor, makeSeal(hash, signingKey));
}
