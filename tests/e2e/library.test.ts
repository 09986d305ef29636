// The library as its users get it: packed, and installed into a project that has no other package.
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { exports as exported } from '../../package.json';
import { copyOfPackage, pack, withoutNpmSettings } from '../support/package.js';
import { IS_STANDALONE, ok, ROOT } from '../support/project.js';

/** It has an error, a warning, a finding for ShellCheck, and a pattern for the regular expression engine. */
const JUSTFILE = "[arg('x', pattern='a+')]\na x:\n  cd {{x}}\n  ls $A\nb: gone\n";

const USE = `
const hooks = () => JSON.stringify(process.eventNames().map((name) => [String(name), process.listenerCount(name)]));
const before = hooks();
const added = [];
const note = (name) => added.push(String(name));
process.on('newListener', note);
const { exit, emit } = process;
const jr = await GET;
const { recipes } = await jr.load('justfile');
const findings = await jr.lint('justfile', { strict: true });
const markdown = await jr.load('tasks.md');
process.off('newListener', note);
console.log(JSON.stringify([
  Object.keys(jr).sort(),
  jr.parse('a:').tree.items[0].kind,
  jr.format('a  :'),
  [...recipes, ...markdown.recipes].map(({ path }) => path),
  findings.slice(0, 2).map(({ rule }) => rule),
  { added, isUntouched: hooks() === before && process.exit === exit && process.emit === emit && !process.exitCode },
]));
`;

const TYPED = `
import { format, lint, load, parse, type Finding, type Recipe } from 'jr';
export const text: string = format('a:');
export const names = parse(text).tree.items.map((item) => (item.kind === 'recipe' ? item.name : item.range.start.line));
export const recipes: Promise<Recipe[]> = load('justfile', { readFile: async () => text }).then(({ recipes }) => recipes);
export const findings: Promise<Finding[]> = lint('justfile', { strict: true });
// @ts-expect-error
parse(1);
`;

const RELEASED_CHUNKS = `clack-prompts code-cache commander dotenv execa hash-wasm http-proxy-agent https-proxy-agent
  jr-audit jr-errors jr-files jr-functions jr-ignores jr-lifetime jr-lint jr-lsp jr-modules
  jr-needs jr-output jr-processes jr-recording jr-report jr-rest jr-restoring jr-run
  jr-skipping jr-tar jr-watch js-yaml rregex semver worker`;

const RELEASED_FILES = [
  'package.json',
  'LICENSE',
  'README.md',
  'dist/THIRD-PARTY-LICENSES.txt',
  'dist/jr.cjs',
  ...['jr.js', 'jr.cmd', 'jr-lsp.js', 'shim/just', 'shim/just.cmd'].map((name) => `bin/${name}`),
  ...['cjs', 'mjs', 'd.cts', 'd.mts'].map((ending) => `dist/library.${ending}`),
  ...RELEASED_CHUNKS.split(/\s+/).map((name) => `dist/chunks/${name}.cjs`),
];

describe.skipIf(IS_STANDALONE)('the installed library', () => {
  let base, directory, tarball;

  function run(program, args, cwd = directory) {
    const { status, stdout, stderr } = spawnSync(program, args, { cwd, env: withoutNpmSettings(), encoding: 'utf8' });
    return { status, stdout, stderr };
  }
  const tool = (name, ...args) => run(join(ROOT, 'node_modules/.bin', name), args);

  beforeAll(() => {
    base = mkdtempSync(join(tmpdir(), 'jr-test-'));
    tarball = pack(copyOfPackage(join(base, 'package')));

    directory = join(base, 'project');
    mkdirSync(directory);
    const files = {
      'package.json': '{}',
      justfile: JUSTFILE,
      'tasks.md': '```just\nc:\n```\n',
      'a.mts': TYPED,
      'a.cts': TYPED,
    };
    for (const [name, text] of Object.entries(files)) writeFileSync(join(directory, name), text);
    expect(run('npm', ['install', '--offline', '--no-audit', tarball]).status).toBe(0);
  });
  afterAll(() => rmSync(base, { recursive: true, force: true }));

  test.each([
    ['module', USE.replace('GET', "import('jr')")],
    ['commonjs', `(async () => { ${USE.replace('GET', "require('jr')")} })()`],
  ])('works from %s, and leaves the process alone', (type, script) => {
    const expected = [
      ['format', 'lint', 'load', 'parse'],
      'recipe',
      'a:\n',
      ['a', 'b', 'c'],
      ['compile', 'lost-state'],
      { added: [], isUntouched: true },
    ];
    expect(run(process.execPath, ['--input-type', type, '-e', script])).toEqual(ok(`${JSON.stringify(expected)}\n`));
  });

  /** For each path below `jr/`, the file that `require` and `import` find in the package, or the error's code. */
  function resolveAll(paths) {
    const script = `
      import { createRequire } from 'node:module';
      import { existsSync } from 'node:fs';
      import { fileURLToPath } from 'node:url';
      const ways = [createRequire(import.meta.url).resolve, (id) => fileURLToPath(import.meta.resolve(id))];
      const find = (path) => ways.map((way) => {
        try {
          const file = way('jr/' + path);
          return existsSync(file) && file.split('node_modules/jr/')[1];
        } catch (error) {
          return error.code;
        }
      });
      console.log(JSON.stringify(${JSON.stringify(paths)}.map(find)));`;
    return JSON.parse(run(process.execPath, ['--input-type', 'module', '-e', script]).stdout);
  }

  test('resolves each path that 0.3.0 resolved to a real file', () => {
    expect(resolveAll([...RELEASED_FILES, 'package', 'bin/jr'])).toEqual(
      [...RELEASED_FILES, 'package.json', 'bin/jr.js'].map((file) => [file, file]),
    );
  });

  test('resolves no other path', () => {
    const paths = ['packrat', 'package.js', 'pack/age', 'dist/jr', 'bin/none.js', 'dist/chunks/jr-locks.cjs'];
    expect(resolveAll(paths)).toEqual(paths.map(() => Array(2).fill('ERR_PACKAGE_PATH_NOT_EXPORTED')));
    expect(Object.keys(exported).filter((path) => path.includes('*'))).toEqual([]);
  });

  test('has types that need no other package', () => {
    expect(tool('tsc', '--noEmit', '--strict', '--module', 'node16', '--lib', 'es2020', 'a.mts', 'a.cts')).toEqual(
      ok(''),
    );
  });

  test('passes publint', () => {
    expect(tool('publint', 'run', '--strict', tarball)).toMatchObject({ status: 0 });
  });

  test('passes attw', () => {
    // The other exports are plain files, which have no types.
    expect(tool('attw', tarball, '--no-definitely-typed', '--entrypoints', '.')).toMatchObject({ status: 0 });
  });
});
