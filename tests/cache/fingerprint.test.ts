// Users' archives and records are found by these very bytes, so a change to one of them is a change of format.
import * as fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { project, ROOT } from '../support/project.js';

const JUSTFILE = `set shell := ["sh", "-c"]
export FLAVOUR := "plain"

[metadata("jr:inputs", "lib.c", "jr:outputs", "lib.a", "jr:env", "AR"), env("LEVEL", "1")]
lib kind:
    @cat seed > lib.a

[metadata("jr:inputs", "app.c", "jr:outputs", "app", "jr:env", "CC", "jr:restore")]
app mode="debug": (lib "static")
    @cat app.c > app
`;
const FILES = { 'lib.c': 'lib', 'app.c': 'app', seed: 'seed', 'sub/app.c': 'app' };
const RECORDS = {
  lib: '.justcache/jr-efad0ce71e4218b3e24c0e7bd4519fd17e65628e021cf2b842ee85fdb48a4e18.json',
  app: '.justcache/jr-8124028f2776cc7830837a81c981c9151a5b42f627b5abc8611f17d88945e55f.json',
};

/** Starts a record with a known salt, which later runs keep. */
function saltedRecord(recipe) {
  const inputs = { takenAt: 0, stampDigest: '', digest: '', unreadDigest: '' };
  const lists = { inputPatterns: [], outputPatterns: [], rewritten: [], runs: [] };
  return JSON.stringify({ version: 2, recipe, salt: 'salt', ...lists, inputs });
}

/** The key of `app`, and the hashes in its record. */
function build({ edit = ['', ''], files = {}, env = {}, args = ['app'], before = 'true' } = {}) {
  const subject = project(JUSTFILE.replace(...edit), { ...FILES, ...files });
  for (const [recipe, path] of Object.entries(RECORDS)) subject.write({ [path]: saltedRecord(recipe) });
  const machine = { JR_TEST_PLATFORM: 'linux', JR_TEST_ARCH: 'x64' };
  const NODE_OPTIONS = `--require ${JSON.stringify(`${ROOT}/tests/support/other-system.cjs`)}`;
  const settings = { ...machine, NODE_OPTIONS, JR_CACHE_DIR: subject.home, CC: 'cc', AR: 'ar', ...env };
  subject.shell(before);
  expect(subject.exec(`${ROOT}/bin/jr.js`, args, { env: settings })).toMatchObject({ status: 0 });
  const [archive] = fs.readdirSync(`${subject.home}/store-1`);
  const { runs, inputs } = JSON.parse(subject.read(RECORDS.app));
  const { arguments: given, variables, environment, dependencies, body } = runs[0] ?? {};
  return {
    key: archive.split('.')[0],
    record: { inputs: inputs.digest, arguments: given, variables, environment, dependencies, body },
  };
}

const GOLDEN = {
  key: 'ed8eb7db3bda2d5191c736a7c0ee18a527a22736575e61f71f534427305602ca',
  record: {
    inputs: 'a8a960676463be6e9c120972e3b695ffe6bedec1307a217c01f7ec5fc1da52a5',
    arguments: '871033aecd3aceca01dff4cffe0e4ea7c233add96469494fa3d997d268626159',
    variables: 'c7ea707d55e5f3593d4ef4ab2b926c85e988aa1cc18ae46f6ad7808355482899',
    environment: [['CC', '59f8caa115fb0e719b738d8426c88e430b03c604785af9c71ea77921ec786c6c']],
    dependencies: [['lib', '4c4689f6570fdaeb8c8f5f75-df3e647f01f40f375d4d4c28-']],
    body: 'aaedc73a36cf4d7da3e62d5d248d249b5671eb373865bc357ca6cf368fa1ca3c',
  },
};

test('the key and the record are those that 0.2.0 wrote', () => {
  expect(build()).toEqual(GOLDEN);
});

test.each([
  [
    'another machine',
    { env: { JR_TEST_PLATFORM: 'darwin', JR_TEST_ARCH: 'arm64' } },
    '08887e27efa90c7f9ef4d1cdeed5d57f4dded2c94cba9c6b085335df9ee52775',
  ],
  [
    'a body that names the checkout',
    { edit: ['cat app.c', 'cat {{ justfile_directory() }}/app.c'] },
    '9cc12c26faa8daf752d3c1068efc9a934abc71aa5c591fd1186fb50d6b652669',
  ],
  [
    "outputs beside a file that is not the recipe's",
    { edit: ['"app", "jr:env"', '"{app,lib.c}", "jr:env"'] },
    '02001ad8be976f1378079d7b7e68184e1b3508fc62af4b1452e8bbfa60861676',
  ],
])('so is the key for %s', (_, change, key) => {
  expect(build(change).key).toBe(key);
});

describe('the key changes with', () => {
  test.each([
    ['the system', [], { env: { JR_TEST_PLATFORM: 'freebsd' } }],
    ['the architecture', [], { env: { JR_TEST_ARCH: 'arm64' } }],
    ['the output patterns', [], { edit: ['"app", "jr:env"', '"ap[p]", "jr:env"'] }],
    ["an input's content", ['inputs'], { files: { 'app.c': 'else' } }],
    ["an input's execute bit", ['inputs'], { before: 'chmod +x app.c' }],
    ["an input's name", ['inputs'], { edit: ['"app.c"', '"sub/app.c"'] }],
    ['the arguments', ['arguments'], { args: ['app', 'release'] }],
    ['the exported variables', ['variables'], { edit: ['app mode', '[env("A", "1")]\napp mode'] }],
    ['a variable in `jr:env`', ['environment'], { env: { CC: 'clang' } }],
    ['a variable in `jr:env` that is unset', ['environment'], { env: { CC: undefined } }],
    ['the directory', ['body'], { edit: ['app mode', '[working-directory("sub")]\napp mode'] }],
    ['the body', ['body'], { edit: ['cat app.c', 'cat  app.c'] }],
    ['the shell', ['dependencies', 'body'], { args: ['--shell', 'bash', 'app'] }],
    ["a dependency's inputs", ['dependencies'], { files: { 'lib.c': 'else' } }],
    ["a dependency's arguments", ['dependencies'], { edit: ['"static"', '"shared"'] }],
    ["a dependency's exported variables", ['dependencies'], { edit: ['"LEVEL", "1"', '"LEVEL", "2"'] }],
    ["a dependency's `jr:env`", ['dependencies'], { env: { AR: 'llvm-ar' } }],
    ["a dependency's body", ['dependencies'], { edit: ['cat seed', 'cat  seed'] }],
    ["a dependency's outputs", ['dependencies'], { files: { seed: 'else' } }],
  ])('%s, and the record in %j', (_, parts, change) => {
    const { key, record } = build(change);
    const changed = Object.keys(record).filter((part) => String(record[part]) !== String(GOLDEN.record[part]));
    expect([key === GOLDEN.key, changed]).toEqual([false, parts]);
  });

  test("the recipe's name", () => {
    expect(build({ edit: ['app mode', 'other mode'], args: ['other'] }).key).not.toBe(GOLDEN.key);
  });
});

test.each([
  ['a variable that nothing names', { env: { OTHER: '1' } }],
  ["an input's time and other permissions", { before: 'touch -t 200001010000 app.c; chmod 600 app.c' }],
  ['the spelling of an input pattern', { edit: ['"app.c"', '"a*.c"'] }],
])('neither changes with %s', (_, change) => {
  expect(build(change)).toEqual(GOLDEN);
});
