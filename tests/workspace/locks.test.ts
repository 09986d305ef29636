import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { closureOf } from '../../src/system/closure.js';
import { hashesOfEntries } from '../../src/workspace/locks/hashes.js';
import { parseParts } from '../../src/workspace/locks/parse.js';

const partsOf = (name, text, others = {}) => parseParts(name, new Map(Object.entries({ [name]: text, ...others })));

/** The packages whose parts differ after the edit. Both texts must be understood. */
async function changedBy(name, text, [from, to], others) {
  const [before, after] = [await partsOf(name, text, others), await partsOf(name, text.replaceAll(from, to), others)];
  expect([text.includes(from), before.size > 0, after.size]).toEqual([true, true, before.size]);
  return [...before.keys()]
    .filter((directory) => before.get(directory) !== after.get(directory))
    .sort()
    .join(' ');
}

describe('the hash of an entry', () => {
  const SIZE = 8;
  const graphs = fc.array(fc.array(fc.nat(SIZE - 1), { maxLength: 3 }), { minLength: SIZE, maxLength: SIZE });
  const entriesOf = (graph, contentOf = String, idOf = String) =>
    new Map(
      graph.map((uses, index) => [
        idOf(index),
        { content: contentOf(index), dependencies: uses.map((used) => [`name${used}`, idOf(used)]) },
      ]),
    );

  test('changes if and only if the entry leads to a changed one', () => {
    fc.assert(
      fc.property(graphs, fc.nat(SIZE - 1), (graph, edited) => {
        const before = hashesOfEntries(entriesOf(graph));
        const after = hashesOfEntries(entriesOf(graph, (index) => (index === edited ? 'new' : String(index))));
        expect(graph.map((_, index) => before.get(`${index}`) !== after.get(`${index}`))).toEqual(
          graph.map((_, index) => closureOf([index], (each) => graph[each]).has(edited)),
        );
      }),
    );
  });

  test('depends on neither the IDs nor the order of the entries', () => {
    fc.assert(
      fc.property(graphs, (graph) => {
        const before = hashesOfEntries(entriesOf(graph));
        const after = hashesOfEntries(new Map([...entriesOf(graph, String, (index) => `${-index}x`)].reverse()));
        expect(graph.map((_, index) => after.get(`${-index}x`))).toEqual(
          graph.map((_, index) => before.get(`${index}`)),
        );
      }),
    );
  });

  test('tells which of two copies in a cycle an entry uses', () => {
    const contentOf = (index) => ['start', 'copy', 'copy', 'one', 'two'][index];
    const hashWith = (first, second) => {
      const entries = entriesOf([[], [3], [4], [0], [0]], contentOf);
      entries.get('0').dependencies.push(['first', first], ['second', second]);
      return hashesOfEntries(entries).get('0');
    };
    expect(hashWith('1', '2')).not.toBe(hashWith('2', '1'));
  });

  test.each([
    ['chain', (index, size) => (index + 1 < size ? [index + 1] : [])],
    ['cycle', (index, size) => [(index + 1) % size]],
  ])('is found for a %s of any length', (_, usesOf) => {
    const size = 30_000;
    const hashes = hashesOfEntries(entriesOf(Array.from({ length: size }, (_, index) => usesOf(index, size))));
    expect(new Set(hashes.values()).size).toBe(size);
  });
});

const PNPM = `lockfileVersion: '9.0'
settings:
  autoInstallPeers: true
importers:
  .: {}
  a:
    dependencies:
      leaf: {specifier: ^1.0.0, version: 1.0.0}
    publishDirectory: ../out/a
  b:
    dependencies:
      a: {specifier: 'workspace:*', version: 'link:../out/a'}
  c:
    dependencies:
      a: {specifier: 'link:../a/dist', version: 'link:../a/dist'}
  d:
    dependencies:
      injected: {specifier: 'workspace:*', version: 'file:(group)/injected(a@a)'}
  e: {}
packages:
  leaf@1.0.0:
    resolution: {integrity: first}
    deprecated: old
  injected@file:(group)/injected:
    resolution: {directory: (group)/injected, type: directory}
snapshots:
  leaf@1.0.0: {}
  injected@file:(group)/injected(a@a):
    dependencies:
      a: link:a
`;

const olderPnpm = (version, key, line) => `lockfileVersion: ${version}
importers:
  .: {}
  a:
    dependencies:
      leaf: ${line('1.0.0')}
  b:
    dependencies:
      alias: ${line(key)}
  c: {}
packages:
  ${key}:
    resolution: {integrity: first}
    dev: false
`;

const NPM = JSON.stringify({
  lockfileVersion: 2,
  packages: {
    '': {},
    a: { dependencies: { leaf: '1' } },
    b: { peerDependencies: { leaf: '*', absent: '*' } },
    c: {},
    'node_modules/leaf': { version: '1.0.0', integrity: 'first', dev: true },
  },
  dependencies: {},
});

const BUN = `{
  "lockfileVersion": 1, // Bun allows comments.
  "workspaces": { "": {}, "a": { "name": "@s/a", "dependencies": { "leaf": "1" } }, "b": { "name": "b" }, },
  "trustedDependencies": ["one"],
  "packages": { "@s/a": ["@s/a@workspace:a"], "b": ["b@workspace:b"], "@s/a/leaf": ["leaf@1.0.0", "", {}, "first"], },
}`;

const YARN_1 = `# yarn lockfile v1

"leaf@>= 1, < 2", leaf@^1.0.0:
  version "1.0.0"
  resolved "leaf.tgz#first"
`;
const MANIFESTS = {
  'package.json': '{}',
  'a/package.json': '{ "name": "a", "dependencies": { "leaf": ">= 1, < 2" } }',
  'b/package.json': '{ "name": "b", "dependencies": { "other": "link:../a" } }',
  'c/package.json': '{ "name": "c", "peerDependencies": { "leaf": "*" } }',
  'd/package.json': '{ "name": "d" }',
};

const BERRY = `__metadata:
  version: 6
  cacheKey: 8
"top@workspace:.":
  resolution: "top@workspace:."
"a@workspace:a":
  resolution: "a@workspace:a"
  dependencies:
    leaf: 1.10
"b@workspace:b":
  resolution: "b@workspace:b"
  dependencies:
    leaf: ^2.0.0
"leaf@npm:1.10":
  resolution: "leaf@npm:1.10.0"
  checksum: first
"leaf@npm:^2.0.0":
  resolution: "leaf@npm:2.0.0"
"added@npm:1":
  resolution: "added@npm:1.0.0"
  checksum: unused
`;

const PNPM_5 = olderPnpm('5.4', '/leaf/1.0.0', String);
const PNPM_6 = olderPnpm("'6.0'", '/leaf@1.0.0', (version) => `{version: ${version}}`);
const EDIT = ['first', 'second'];
const EXTENSION = { '.yarnrc.yml': 'packageExtensions: { "x@*": { dependencies: { leaf: "1.10" } } }' };

test.each([
  ['links of every kind', 'pnpm-lock.yaml', PNPM, EDIT, 'a b c d'],
  ['a setting', 'pnpm-lock.yaml', PNPM, ['Peers: true', 'Peers: false'], '. a b c d e'],
  ['an earlier document', 'pnpm-lock.yaml', `---\npnpm: one\n---\n${PNPM}`, ['one', 'two'], '. a b c d e'],
  ['a note of the registry', 'pnpm-lock.yaml', PNPM, ['old', 'older'], ''],
  ['a range', 'pnpm-lock.yaml', PNPM, ['^1.0.0', '~1.0.0'], ''],
  ['line ends', 'pnpm-lock.yaml', PNPM, ['\n', '\r\n'], ''],
  ['format 5', 'pnpm-lock.yaml', PNPM_5, EDIT, 'a b'],
  ['format 6', 'pnpm-lock.yaml', PNPM_6, EDIT, 'a b'],
  ['a flag', 'pnpm-lock.yaml', PNPM_6, ['dev: false', 'dev: true'], ''],
  ['a peer', 'npm-shrinkwrap.json', NPM, EDIT, 'a b'],
  ['a flag', 'package-lock.json', NPM, ['"dev"', '"peer"'], ''],
  ['a scoped package', 'bun.lock', BUN, EDIT, 'a'],
  ['a setting', 'bun.lock', BUN, ['"one"', '"two"'], '. a b'],
  ['a link and a peer', 'yarn.lock', YARN_1, EDIT, 'a b c', MANIFESTS],
  ['line ends', 'yarn.lock', YARN_1, ['\n', '\r\n'], '', MANIFESTS],
  ['a range that looks like a number', 'yarn.lock', BERRY, EDIT, 'a'],
  ['an entry without users', 'yarn.lock', BERRY, ['unused', 'other'], '. a b'],
  ['an extension', 'yarn.lock', BERRY, EDIT, '. a b', EXTENSION],
  ['a resolution', 'yarn.lock', BERRY, EDIT, 'a b', { 'package.json': '{ "resolutions": { "b/leaf": "1.10" } }' }],
])('%s in %s', async (_, name, text, edit, changed, others) => {
  expect(await changedBy(name, text, edit, others)).toBe(changed);
});

const inConflict = (text) => text.replace(/\n/, '\n<<<<<<< ours\n=======\n>>>>>>> theirs\n');

test.each([
  ['pnpm-lock.yaml', 'an unknown version', PNPM.replace('9.0', '10.0')],
  ['pnpm-lock.yaml', 'an unknown field', `${PNPM}unknown: 1\n`],
  ['pnpm-lock.yaml', 'a conflict', inConflict(PNPM)],
  ['pnpm-lock.yaml', 'nothing', ''],
  ['package-lock.json', 'an unknown version', NPM.replace(':2,', ':1,')],
  ['package-lock.json', 'an unknown field', NPM.replace('{', '{"unknown":1,')],
  ['package-lock.json', 'no top package', NPM.replace('"":{},', '')],
  ['package-lock.json', 'a missing dependency of the top', NPM.replace('"":{}', '"":{"dependencies":{"gone":"1"}}')],
  ['bun.lock', 'an unknown version', BUN.replace(': 1,', ': 99,')],
  ['bun.lock', 'an unknown field', BUN.replace('trustedDependencies', 'unknown')],
  ['bun.lock', 'a conflict', inConflict(BUN)],
  ['bun.lockb', 'any content', BUN],
  ['yarn.lock', 'a conflict in format 1', inConflict(YARN_1)],
  ['yarn.lock', 'a conflict', inConflict(BERRY)],
  ['yarn.lock', 'an unknown version', BERRY.replace('version: 6', 'version: 99')],
])('%s with %s has no parts', async (name, _, text) => {
  expect((await partsOf(name, text, MANIFESTS)).size).toBe(0);
});

test.each([
  ['pnpm-lock.yaml', PNPM.replace('  leaf@1.0.0: {}\n', ''), '. e'],
  ['package-lock.json', NPM.replace('node_modules/leaf', 'node_modules/other'), '. b c'],
  ['bun.lock', BUN.replace('@s/a/leaf', 'b/leaf'), '. b'],
  ['yarn.lock', YARN_1.replace('>= 1', '>= 0'), '. c d'],
  ['yarn.lock', BERRY.replace('leaf: 1.10', 'leaf: 1.11'), '. b'],
])('in %s, a package that leads to a missing entry has no part', async (name, text, others) => {
  expect([...(await partsOf(name, text, MANIFESTS)).keys()].sort().join(' ')).toBe(others);
});
