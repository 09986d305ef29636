// `package-lock.json` and `npm-shrinkwrap.json`, from npm 7 on. An entry's ID is its directory.
import { fieldsOf } from '../manifest.js';
import { contentOfPackage, fieldsWithout, hasOnly, type LockEntry, type LockGraph, tableOf, TOP } from './graph.js';
import { dependenciesFound } from './node-resolution.js';

const VERSIONS: readonly unknown[] = [2, 3];
/** Version 2 repeats its `packages` under `dependencies`, for npm 6. */
const KNOWN_FIELDS = ['name', 'version', 'lockfileVersion', 'requires', 'packages', 'dependencies'];
/** These change with the package's users or with the registry's notes, while the package stays the same. */
const IGNORED_FIELDS = ['name', 'dev', 'optional', 'devOptional', 'peer', 'extraneous', 'deprecated', 'funding'];
const INSTALLED_NAME = /^(?:.*\/)?node_modules\/(.+)$/;

export function readNpmLock(text: string): LockGraph | undefined {
  const lock = fieldsOf(JSON.parse(text));
  if (!VERSIONS.includes(lock['lockfileVersion']) || !hasOnly(lock, KNOWN_FIELDS)) return undefined;
  const table = tableOf(lock['packages']);

  function find(name: string, from: string): string | undefined {
    for (let end = from.length; ; end = from.lastIndexOf('/', end - 1)) {
      const path = end > 0 ? `${from.slice(0, end)}/node_modules/${name}` : `node_modules/${name}`;
      const fields = table.get(path);
      if (fields) return fields['link'] ? String(fields['resolved']) : path;
      if (end <= 0) return undefined;
    }
  }

  const entries = new Map<string, LockEntry>();
  const packages = new Map<string, string>();
  for (const [path, fields] of table) {
    if (fields['link']) continue;
    const installedName = INSTALLED_NAME.exec(path)?.[1];
    const counted = fieldsWithout(fields, IGNORED_FIELDS);
    if (installedName === undefined) packages.set(path || TOP, path);
    const content =
      installedName === undefined
        ? contentOfPackage(path, Object.fromEntries(counted))
        : JSON.stringify([fields['name'] ?? installedName, counted]);
    entries.set(path, { content, dependencies: dependenciesFound(fields, (name) => find(name, path)) });
  }
  return { settings: undefined, entries, packages };
}
