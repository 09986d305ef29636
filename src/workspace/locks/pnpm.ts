// `pnpm-lock.yaml`, in the formats 5, 6 and 9. An entry's ID is its key, which also names its peers and its patch.
import { posix } from 'node:path';
import { DEPENDENCY_FIELDS, type Fields, fieldsOf } from '../manifest.js';
import {
  contentOfPackage,
  fieldsWithout,
  hasOnly,
  linesOf,
  type LockedDependency,
  type LockEntry,
  type LockGraph,
  tableOf,
} from './graph.js';

/** How each format makes a key from a dependency's name and version. An alias has the whole key for its version. */
const KEY_FORMS = new Map<unknown, (name: string, version: string) => string>([
  ['5.3', (name, version) => `/${name}/${version}`],
  ['5.4', (name, version) => `/${name}/${version}`],
  ['6.0', (name, version) => `/${name}@${version}`],
  ['6.1', (name, version) => `/${name}@${version}`],
  ['9.0', (name, version) => `${name}@${version}`],
]);
const SETTINGS = [
  'lockfileVersion',
  'settings',
  'pnpmfileChecksum',
  'neverBuiltDependencies',
  'onlyBuiltDependencies',
  'ignoredOptionalDependencies',
];
/** These count only through the entries that they lead to. */
const RESOLVED_FIELDS = ['catalogs', 'overrides', 'patchedDependencies', 'packageExtensionsChecksum', 'time'];
const KNOWN_FIELDS = [...SETTINGS, ...RESOLVED_FIELDS, 'importers', 'packages', 'snapshots'];
/** These change with the package's users or with the registry's notes, while the package stays the same. */
const IGNORED_FIELDS = ['dev', 'optional', 'deprecated', 'specifiers', ...DEPENDENCY_FIELDS];
const LINK = 'link:';

/** A snapshot's key is its package's key, followed by its peers in parentheses. A path may have parentheses too. */
function packageOf(key: string, table: ReadonlyMap<string, Fields>): Fields | undefined {
  for (let end = key.indexOf('('); end >= 0; end = key.indexOf('(', end + 1)) {
    const fields = table.get(key.slice(0, end));
    if (fields) return fields;
  }
  return table.get(key);
}

/** The last document is the workspace's. pnpm puts its own version and its plugins in a document before that. */
export function readPnpmLock(documents: readonly unknown[]): LockGraph | undefined {
  const lock = fieldsOf(documents.at(-1));
  const keyOf = KEY_FORMS.get(lock['lockfileVersion']);
  if (!keyOf || !hasOnly(lock, KNOWN_FIELDS)) return undefined;
  const importers = tableOf(lock['importers']);
  const table = tableOf(lock['packages']);
  const snapshots = lock['lockfileVersion'] === '9.0' ? tableOf(lock['snapshots']) : table;
  const entries = new Map<string, LockEntry>();
  const packages = new Map(Array.from(importers.keys(), (directory) => [directory, LINK + directory]));

  // A link to a package that has `publishConfig.directory` leads to that directory.
  const linked = new Map(packages);
  for (const [directory, { publishDirectory }] of importers) {
    const published = typeof publishDirectory === 'string' ? posix.join(directory, publishDirectory, '.') : directory;
    if (!linked.has(published)) linked.set(published, LINK + directory);
  }

  function idOfLink(directory: string): string {
    const id = linked.get(directory) ?? LINK + directory;
    if (linked.has(directory)) return id;
    // pnpm installs nothing for any other directory, whose imports find what the package around it has.
    let around = directory;
    while (!packages.has(around) && around !== posix.dirname(around)) around = posix.dirname(around);
    entries.set(id, { content: id, dependencies: [['', packages.get(around)]] });
    return id;
  }

  function dependenciesOf(fields: Fields, directory: string): LockedDependency[] {
    return linesOf(fields).map(([name, value]) => {
      const version = String(typeof value === 'string' ? value : fieldsOf(value)['version']);
      if (version.startsWith(LINK)) return [name, idOfLink(posix.join(directory, version.slice(LINK.length), '.'))];
      return [name, [keyOf!(name, version), version].find((key) => snapshots.has(key))];
    });
  }

  for (const [directory, fields] of importers) {
    const content = contentOfPackage(directory, Object.fromEntries(fieldsWithout(fields, IGNORED_FIELDS)));
    entries.set(LINK + directory, { content, dependencies: dependenciesOf(fields, directory) });
  }
  for (const [key, snapshot] of snapshots) {
    const fields = snapshots === table ? {} : packageOf(key, table);
    if (!fields) continue;
    const content = JSON.stringify([key, fieldsWithout({ ...fields, ...snapshot }, IGNORED_FIELDS)]);
    entries.set(key, { content, dependencies: dependenciesOf(snapshot, '.') });
  }
  return { settings: [documents.slice(0, -1), SETTINGS.map((name) => lock[name])], entries, packages };
}
