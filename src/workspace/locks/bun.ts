// `bun.lock`. A key such as `app/@scope/a/b` lists the packages in whose `node_modules` the last of them lies.
import { parse, type ParseError } from 'jsonc-parser';
import { fieldsOf } from '../manifest.js';
import { contentOfPackage, hasOnly, type LockEntry, type LockGraph, nameIn, tableOf, TOP } from './graph.js';
import { dependenciesFound } from './node-resolution.js';

const VERSIONS: readonly unknown[] = [0, 1, 2];
const SETTINGS = ['lockfileVersion', 'configVersion', 'trustedDependencies'];
/** Catalogs and overrides count through the versions that they lead to. */
const KNOWN_FIELDS = [...SETTINGS, 'workspaces', 'packages', 'patchedDependencies', 'overrides', 'catalog', 'catalogs'];
const LAST_NAME = /(?:^|\/)(?:@[^/]*\/)?[^/]*$/;
const WORKSPACE = '@workspace:';

function idOfPackage(directory: string): string {
  return WORKSPACE + (directory || TOP);
}

/** An entry begins with `name@version`, or with `name@workspace:directory` if it is a link. */
function linkedId([first]: readonly unknown[]): string | undefined {
  const resolution = String(first);
  const source = resolution.slice(nameIn(resolution).length);
  if (source === '@root:') return idOfPackage(TOP);
  return source.startsWith(WORKSPACE) ? idOfPackage(source.slice(WORKSPACE.length)) : undefined;
}

export function readBunLock(text: string): LockGraph | undefined {
  const errors: ParseError[] = [];
  const lock = fieldsOf(parse(text, errors, { allowTrailingComma: true }));
  if (errors.length > 0 || !VERSIONS.includes(lock['lockfileVersion']) || !hasOnly(lock, KNOWN_FIELDS))
    return undefined;
  const table = new Map(Object.entries(fieldsOf(lock['packages'])) as [string, unknown[]][]);
  if (![...table.values()].every(Array.isArray)) return undefined;
  const patches = fieldsOf(lock['patchedDependencies']);

  function find(name: string, from: string): string | undefined {
    for (let holder = from; ; holder = holder.replace(LAST_NAME, '')) {
      const key = holder === '' ? name : `${holder}/${name}`;
      const entry = table.get(key);
      if (entry) return linkedId(entry) ?? key;
      if (holder === '') return undefined;
    }
  }

  const entries = new Map<string, LockEntry>();
  for (const [key, entry] of table) {
    if (linkedId(entry) !== undefined) continue;
    const fields = fieldsOf(entry.find((item) => typeof item === 'object'));
    const content = JSON.stringify([entry, patches[String(entry[0])]]);
    entries.set(key, { content, dependencies: dependenciesFound(fields, (name) => find(name, key)) });
  }
  const packages = new Map<string, string>();
  for (const [directory, fields] of tableOf(lock['workspaces'])) {
    const id = idOfPackage(directory);
    const key = directory === '' ? '' : String(fields['name']);
    // If another package has taken the name, the file does not show which keys are below the workspace's package.
    if (key !== '' && find(key, '') !== id) continue;
    const dependencies = dependenciesFound(fields, (name) => find(name, key));
    entries.set(id, { content: contentOfPackage(directory, fields), dependencies });
    packages.set(directory || TOP, id);
  }
  return { settings: SETTINGS.map((name) => lock[name]), entries, packages };
}
