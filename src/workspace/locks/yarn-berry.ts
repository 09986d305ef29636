// The `yarn.lock` of Yarn 2 and later. An entry's ID is its `resolution`. An entry lists its dependencies as they were
// written, so the top manifest and `.yarnrc.yml` are needed to tell what Yarn has made of them.
import { posix } from 'node:path';
import { closureOf } from '../../system/closure.js';
import { type Fields, fieldsOf } from '../manifest.js';
import {
  contentOfPackage,
  fieldsWithout,
  linesOf,
  type LockedDependency,
  type LockGraph,
  nameIn,
  tableOf,
  TOP,
} from './graph.js';
import { Descriptors } from './yarn-descriptors.js';

const VERSIONS: readonly unknown[] = ['4', '5', '6', '7', '8', '9', '10'];
const METADATA = '__metadata';
const [WORKSPACE, CATALOG, LINK] = ['workspace:', 'catalog:', 'link:'];
const PATCHED = /^patch:([^#]*)#(.*)/;
/** The last name of a key such as `parent/@scope/name@^1.0.0` in `resolutions`. */
const RESOLVED_NAME = /((?:(?<=^|\/)@[^/@]+\/)?[^/@]+)(?:@[^/]*)?$/;

interface Entry {
  readonly content: string;
  readonly dependencies: LockedDependency[];
}

function rangeIn(descriptor: string): string {
  return descriptor.slice(nameIn(descriptor).length + 1);
}

function directoryOf(id: string): string | undefined {
  const range = rangeIn(id);
  return range.startsWith(WORKSPACE) ? range.slice(WORKSPACE.length) : undefined;
}

/** A patched package has two entries. Yarn applies its own patches without a word in the entries of their users. */
function linkPatches(entries: ReadonlyMap<string, Entry>): void {
  for (const [id, entry] of entries) {
    const [, source, patch] = PATCHED.exec(rangeIn(id)) ?? [];
    if (source === undefined) continue;
    const original = decodeURIComponent(source);
    if (!entries.has(original)) continue;
    entry.dependencies.push(['', original]);
    if (patch!.includes('builtin<')) entries.get(original)!.dependencies.push(['', id]);
  }
}

/** `manifest` is the top `package.json`, and `options` is `.yarnrc.yml`. */
export function readBerryLock(lock: Fields, manifest: Fields, options: Fields): LockGraph | undefined {
  if (!VERSIONS.includes(fieldsOf(lock[METADATA])['version'])) return undefined;
  const table = tableOf(lock);
  table.delete(METADATA);
  const descriptors = new Descriptors();
  const packages = new Map<string, string>();
  for (const [key, { resolution: id }] of table) {
    if (typeof id !== 'string') return undefined;
    for (const descriptor of key.split(', ')) descriptors.add(descriptor, id);
    const directory = directoryOf(id);
    if (directory !== undefined) packages.set(directory, id);
  }
  const overridden = new Set(Object.keys(fieldsOf(manifest['resolutions'])).map((key) => RESOLVED_NAME.exec(key)?.[1]));
  const catalogs: Fields = { ...fieldsOf(options['catalogs']), '': options['catalog'] };

  function find(name: string, written: string, user: string): string | undefined {
    const catalog = written.startsWith(CATALOG) ? fieldsOf(catalogs[written.slice(CATALOG.length)]) : undefined;
    const range = catalog ? String(catalog[name]) : written;
    const directory = directoryOf(user);
    const isLink = directory !== undefined && range.startsWith(LINK);
    const linked = isLink ? packages.get(posix.join(directory, range.slice(LINK.length), '.')) : undefined;
    // A relative path is listed along with the package that names it.
    return linked ?? descriptors.find(name, [range, `npm:${range}`, `${range}::locator=${encodeURIComponent(user)}`]);
  }

  function dependenciesOf(fields: Fields, user: string): LockedDependency[] {
    return linesOf(fields).flatMap(([name, range]): LockedDependency[] => {
      const versions = overridden.has(name) ? descriptors.everyVersionOf(name) : [];
      return versions.length > 0 ? versions : [[name, find(name, String(range), user)]];
    });
  }

  const entries = new Map<string, Entry>();
  for (const fields of table.values()) {
    const id = fields['resolution'] as string;
    const directory = directoryOf(id);
    const content =
      directory === undefined
        ? JSON.stringify(fieldsWithout(fields, ['dependencies']))
        : contentOfPackage(directory, fields);
    const peers = directory === undefined ? [] : descriptors.peersOf(fields);
    entries.set(id, { content, dependencies: [...dependenciesOf(fields, id), ...peers] });
  }
  linkPatches(entries);

  // The file does not show which entries `packageExtensions` or a plugin has added to, so what they add counts for all.
  const top = packages.get(TOP);
  if (top === undefined) return undefined;
  const { dependencies: ofTop } = entries.get(top)!;
  for (const extension of tableOf(options['packageExtensions']).values())
    ofTop.push(...dependenciesOf(extension, top).filter(([, id]) => id !== undefined));
  const used = closureOf<string | undefined>(packages.values(), (id) =>
    id === undefined ? [] : entries.get(id)!.dependencies.map(([, other]) => other),
  );
  for (const id of entries.keys()) if (!used.has(id)) ofTop.push(['', id]);
  return { settings: lock[METADATA], entries, packages };
}
