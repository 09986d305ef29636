// The library as its users get it: packed, and installed into a project that has no other package.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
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

describe.skipIf(IS_STANDALONE)('the installed library', () => {
  let base, directory, tarball;

  function run(program, args, cwd = directory) {
    const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^npm_/i.test(name)));
    const { status, stdout, stderr } = spawnSync(program, args, { cwd, env, encoding: 'utf8' });
    return { status, stdout, stderr };
  }
  const tool = (name, ...args) => run(join(ROOT, 'node_modules/.bin', name), args);

  beforeAll(() => {
    base = mkdtempSync(join(tmpdir(), 'jr-test-'));
    const copy = join(base, 'package');
    // Other tests add and drop code caches meanwhile, and the package has none.
    const isBuilt = (path) => !/[\\/]dist[\\/](?:jr(?:\.exe)?|cache)$/.test(path);
    for (const part of ['bin', 'dist', 'LICENSE'])
      cpSync(join(ROOT, part), join(copy, part), { recursive: true, filter: isBuilt });
    // Without its scripts, packing does not build again under the tests that run meanwhile.
    const manifest = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
    writeFileSync(join(copy, 'package.json'), JSON.stringify({ ...manifest, scripts: {} }));
    tarball = join(copy, JSON.parse(run('npm', ['pack', '--json'], copy).stdout)[0].filename);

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

  test("still resolves the package's files", () => {
    const script =
      "for (const path of ['package.json', 'package', 'bin/jr.js', 'bin/jr', 'dist/jr.cjs']) require.resolve(`jr/${path}`)";
    expect(run(process.execPath, ['-e', script])).toEqual(ok(''));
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
    expect(tool('attw', '--no-definitely-typed', tarball)).toMatchObject({ status: 0 });
  });
});
