// From the texts of a lock file and its companions to the hash of each package's part.
import { posix } from 'node:path';
import { sha256 } from '../../system/files/sha256.js';
import { type Fields, fieldsOf } from '../manifest.js';
import { MANIFEST } from '../top.js';
import { readBunLock } from './bun.js';
import { type LockGraph, TOP } from './graph.js';
import { hashesOfEntries } from './hashes.js';
import { readNpmLock } from './npm.js';
import { readPnpmLock } from './pnpm.js';
import { isOfYarn1, type Parts, type Texts, YARN_LOCK, YARN_OPTIONS } from './sources.js';
import { yamlDocuments } from './yaml.js';
import { readYarn1Lock } from './yarn-1.js';
import { readBerryLock } from './yarn-berry.js';

function manifestsAmong(texts: Texts): Map<string, Fields> {
  const manifests = [...texts].filter(([path]) => posix.basename(path) === MANIFEST);
  return new Map(manifests.map(([path, text]) => [posix.dirname(path), fieldsOf(JSON.parse(text))]));
}

async function readYarnLock(text: string, texts: Texts): Promise<LockGraph | undefined> {
  const manifests = manifestsAmong(texts);
  if (isOfYarn1(text)) return readYarn1Lock(text, manifests);
  const [lock] = await yamlDocuments(text);
  const [options] = await yamlDocuments(texts.get(YARN_OPTIONS) ?? '');
  return readBerryLock(fieldsOf(lock), manifests.get(TOP) ?? {}, fieldsOf(options));
}

/** Each reader throws or returns undefined if it does not understand the file. */
const READERS: Readonly<Record<string, (text: string, texts: Texts) => Promise<LockGraph | undefined>>> = {
  'bun.lock': async (text) => readBunLock(text),
  'npm-shrinkwrap.json': async (text) => readNpmLock(text),
  'package-lock.json': async (text) => readNpmLock(text),
  'pnpm-lock.yaml': async (text) => readPnpmLock(await yamlDocuments(text)),
  [YARN_LOCK]: readYarnLock,
};

/** `name` is the lock file's among `texts`. If jr does not understand the file, no package has a part. */
export async function parseParts(name: string, texts: Texts): Promise<Parts> {
  const parts = new Map<string, string>();
  const text = texts.get(name);
  const graph = text === undefined ? undefined : await READERS[name]?.(text, texts).catch(() => undefined);
  const top = graph?.packages.get(TOP);
  if (!graph || top === undefined) return parts;
  const hashes = hashesOfEntries(graph.entries);
  if (!hashes.has(top)) return parts;
  const shared = sha256(JSON.stringify([graph.settings, hashes.get(top)]));
  for (const [directory, id] of graph.packages)
    if (hashes.has(id)) parts.set(directory, sha256(shared + hashes.get(id)));
  return parts;
}
