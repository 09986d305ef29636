// The `yarn.lock` of Yarn 1. The file has no entries for the workspace's packages, so those come from their manifests.
import { posix } from 'node:path';
import { DEPENDENCY_FIELDS, type Fields } from '../manifest.js';
import { fieldsWithout, linesOf, type LockedDependency, type LockEntry, type LockGraph } from './graph.js';
import { Descriptors } from './yarn-descriptors.js';

const WORD = String.raw`"(?:[^"\\]|\\.)*"|[^\s",]+`;
const WORDS = new RegExp(WORD, 'g');
const HEADING = new RegExp(`^(?:${WORD})(?:, (?:${WORD}))*:$`);
const FIELD = new RegExp(`^( {2}| {4})(${WORD})(?::| (${WORD}))$`);
const PATH_RANGE = /^(file:|link:|(?=\.{1,2}\/))(.*)/s;
const WORKSPACE = 'workspace:';

interface Block {
  readonly descriptors: readonly string[];
  readonly fields: Record<string, unknown>;
}

function unquoted(word: string): string {
  return word.startsWith('"') ? (JSON.parse(word) as string) : word;
}

/** Returns undefined for any line that Yarn would not have written, such as the marker of a merge conflict. */
function blocksIn(text: string): Block[] | undefined {
  const blocks: Block[] = [];
  let table: Record<string, unknown> | undefined;
  for (const line of text.split(/\r?\n/)) {
    if (line === '' || line.startsWith('#')) continue;
    if (HEADING.test(line)) {
      blocks.push({ descriptors: line.slice(0, -1).match(WORDS)!.map(unquoted), fields: {} });
      table = undefined;
      continue;
    }
    const [, indent, key, value] = FIELD.exec(line) ?? [];
    const holder = indent === '  ' ? blocks.at(-1)?.fields : table;
    if (!holder || key === undefined) return undefined;
    if (value !== undefined) holder[unquoted(key)] = unquoted(value);
    else if (holder !== table) holder[unquoted(key)] = table = {};
    else return undefined;
  }
  return blocks;
}

/** `manifests` are those of the workspace's packages, by directory. */
export function readYarn1Lock(text: string, manifests: ReadonlyMap<string, Fields>): LockGraph | undefined {
  const blocks = blocksIn(text);
  if (!blocks) return undefined;
  const descriptors = new Descriptors();
  for (const block of blocks) for (const each of block.descriptors) descriptors.add(each, block.descriptors[0]!);
  const packages = new Map(Array.from(manifests.keys(), (directory) => [directory, WORKSPACE + directory]));
  const byName = new Map(Array.from(manifests, ([directory, { name }]) => [name, WORKSPACE + directory]));

  function find(name: string, range: string, directory: string): string | undefined {
    const [, protocol, path] = PATH_RANGE.exec(range) ?? [];
    // Yarn writes no entry for a range that a package of the workspace satisfies.
    if (path === undefined) return descriptors.find(name, [range]) ?? byName.get(name);
    const target = posix.join(directory, path, '.');
    const linked = protocol === 'link:' ? packages.get(target) : undefined;
    const prefix = protocol || 'file:';
    return linked ?? descriptors.find(name, [prefix + target, `${prefix}./${target}`, range]);
  }

  function dependenciesOf(fields: Fields, directory: string): LockedDependency[] {
    return linesOf(fields).map(([name, range]) => [name, find(name, String(range), directory)]);
  }

  const entries = new Map<string, LockEntry>();
  for (const { descriptors: all, fields } of blocks) {
    // An entry without `resolved` is a directory, which only its descriptor names.
    const source = fields['resolved'] === undefined ? all[0] : undefined;
    const content = JSON.stringify([source, fieldsWithout(fields, ['name', ...DEPENDENCY_FIELDS])]);
    entries.set(all[0]!, { content, dependencies: dependenciesOf(fields, '.') });
  }
  for (const [directory, manifest] of manifests) {
    const dependencies = [...dependenciesOf(manifest, directory), ...descriptors.peersOf(manifest)];
    entries.set(WORKSPACE + directory, { content: directory, dependencies });
  }
  return { settings: undefined, entries, packages };
}
