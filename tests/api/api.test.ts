import { join, resolve } from 'node:path';
import { describe, expect, test } from 'vitest';
import { format, lint, load, parse } from '../../src/api/index.js';
import { project } from '../support/project.js';

/** The tree with each range replaced by its text. */
function readable(text) {
  const slice = (key, value) => (/^range$|Range$/.test(key) ? text.slice(value.start.offset, value.end.offset) : value);
  const { tree, diagnostics } = parse(text);
  expect(diagnostics).toEqual([]);
  return JSON.parse(JSON.stringify(tree.items, slice));
}

describe('parse', () => {
  test('gives a recipe with all its parts', () => {
    const recipe = "[arg('x', long), group: 'g']\n@a $x=(y) *$z: b && *(m::c x *z)\n  echo {{ x }} \\\n\n  😀";
    const variable = (name) => ({ kind: 'variable', range: name, name });
    const string = (value) => ({ kind: 'string', range: `'${value}'`, value });
    expect(readable(`# Doc\n${recipe}\n`).at(-1)).toEqual({
      kind: 'recipe',
      range: recipe,
      name: 'a',
      nameRange: 'a',
      doc: 'Doc',
      quiet: true,
      attributes: [
        {
          kind: 'attribute',
          range: "arg('x', long)",
          name: 'arg',
          arguments: [string('x')],
          keywords: [{ name: 'long', range: 'long', value: null }],
        },
        { kind: 'attribute', range: "group: 'g'", name: 'group', arguments: [string('g')], keywords: [] },
      ],
      parameters: [
        {
          kind: 'singular',
          range: '$x=(y)',
          name: 'x',
          nameRange: 'x',
          exported: true,
          default: { kind: 'group', range: '(y)', value: variable('y') },
        },
        { kind: 'star', range: '*$z', name: 'z', nameRange: 'z', exported: true, default: null },
      ],
      dependencies: [
        { kind: 'dependency', range: 'b', path: 'b', pathRange: 'b', arguments: [], starred: null, after: false },
        {
          kind: 'dependency',
          range: '*(m::c x *z)',
          path: 'm::c',
          pathRange: 'm::c',
          arguments: [variable('x'), variable('z')],
          starred: 1,
          after: true,
        },
      ],
      lines: [
        {
          kind: 'line',
          range: 'echo {{ x }} \\',
          parts: [
            { kind: 'text', range: 'echo ', text: 'echo ' },
            { kind: 'interpolation', range: '{{ x }}', value: variable('x') },
            { kind: 'text', range: ' \\', text: ' \\' },
          ],
        },
        { kind: 'line', range: '', parts: [] },
        { kind: 'line', range: '😀', parts: [{ kind: 'text', range: '😀', text: '😀' }] },
      ],
    });
  });

  test.each([
    ['export x := `a`', { kind: 'assignment', name: 'x', exported: true, eager: false, value: { command: 'a' } }],
    ['alias b := m::c', { kind: 'alias', name: 'b', target: 'm::c', targetRange: 'm::c' }],
    ['f(a) := a', { kind: 'function', name: 'f', parameters: [{ name: 'a', range: 'a' }], value: { name: 'a' } }],
    ['set export', { kind: 'setting', name: 'export', value: true }],
    ["set shell := ['sh', '-c']", { kind: 'setting', value: { kind: 'list', range: "['sh', '-c']" } }],
    ["[unix]\nimport? 'a'", { kind: 'import', optional: true, path: { value: 'a' }, attributes: [{ range: 'unix' }] }],
    ['mod m', { kind: 'module', name: 'm', optional: false, path: null, doc: null }],
    ['unexport X', { kind: 'unexport', name: 'X' }],
    ['# note', { kind: 'comment', text: '# note' }],
  ])('gives %j', (text, item) => {
    expect(readable(`${text}\r\n`)).toMatchObject([{ range: text, ...item }]);
  });

  test.each([
    ['string', "x'a'"],
    ['format', "f'a{{ (b) }}c'"],
    ['call', 'f(g(), (a),\n)'],
    ['call', "assert(a == b, 'c')"],
    ['operation', "/ a + 'b'"],
    ['operation', '(a) && !(b) || c'],
    ['if', 'if (a) == b { c } else if d != e { f } else { if g =~ h { i } else { j } }'],
    ['not', '!!a'],
    ['list', '[[], a,]'],
  ])('gives the whole range of the %s %j', (kind, text) => {
    expect(readable(`v := ${text} # after\n`)[0].value).toMatchObject({ kind, range: text });
  });

  test('goes on after an error, and counts columns in bytes', () => {
    const { tree, diagnostics } = parse("a := 'é' 'x'\nb:\n");
    expect(tree.items.map(({ kind }) => kind)).toEqual(['invalid', 'recipe']);
    expect(diagnostics).toEqual([
      {
        rule: 'compile',
        severity: 'error',
        line: 1,
        column: 11,
        endLine: 1,
        endColumn: 14,
        message: expect.any(String),
        help: expect.any(String),
      },
    ]);
    expect(parse("a := '😀'").tree.range.end).toEqual({ offset: 9, line: 1, column: 12 });
  });
});

test('parse and format take bytes for text, and nothing for an empty text', () => {
  expect(parse(Buffer.from('é:\n'))).toEqual(parse('é:\n'));
  expect(parse(undefined)).toEqual(parse(''));
  expect(['a:=""', 'a:='].map((text) => format(Buffer.from(text)))).toEqual(['a := ""\n', 'a:=']);
});

test('format needs no imports, follows `set indentation`, and leaves text with an error alone', () => {
  expect(format("import   'gone'\nset indentation:='  '\na:\n\techo {{x}}")).toBe(
    "import 'gone'\nset indentation := '  '\na:\n  echo {{ x }}\n",
  );
  expect(format('x:=1 1\na  :\n')).toBe('x:=1 1\na  :\n');
});

describe('load', () => {
  const FILES = {
    justfile: "import 'more.just'\nmod api\nexport z := `touch ran`\n_a := 'a' / z\n",
    'more.just': 'build:\n',
    'api.just':
      "port := '1'\n# Test it\n[group('g')]\n[arg('n', short, help='How many')]\ntest n='1' +f: (_up f) && down\n  @echo {{ port }}\n_up f:\ndown:\n",
  };

  test('flattens imports and modules, and runs nothing', async () => {
    const subject = project(undefined, FILES);
    const { files, diagnostics, variables, recipes } = await load(subject.path('justfile'));
    expect(files.toSorted()).toEqual(['api.just', 'justfile', 'more.just'].map((name) => subject.path(name)));
    expect(diagnostics).toEqual([]);
    expect(variables.map(({ path }) => path)).toEqual(['z', '_a', 'api::port']);
    expect(variables[1]).toEqual({
      name: '_a',
      path: '_a',
      expression: "'a' / z",
      exported: false,
      private: true,
      location: { file: subject.path('justfile'), line: 4, column: 1 },
    });
    expect(recipes.map(({ path }) => path)).toEqual(['build', 'api::test', 'api::_up', 'api::down']);
    expect(recipes[1]).toEqual({
      name: 'test',
      path: 'api::test',
      values: null,
      doc: 'Test it',
      groups: ['g'],
      private: false,
      parameters: [
        {
          name: 'n',
          kind: 'singular',
          default: "'1'",
          required: false,
          exported: false,
          long: null,
          short: 'n',
          help: 'How many',
        },
        {
          name: 'f',
          kind: 'plus',
          default: null,
          required: true,
          exported: false,
          long: null,
          short: null,
          help: null,
        },
      ],
      dependencies: [
        { path: 'api::_up', arguments: ['f'], after: false },
        { path: 'api::down', arguments: [], after: true },
      ],
      lines: ['@echo {{ port }}'],
      location: { file: subject.path('api.just'), line: 5, column: 1 },
    });
    expect(subject.exists('ran')).toBe(false);
  });

  test('takes unsaved text, and the rest from disk', async () => {
    const subject = project(undefined, FILES);
    const readFile = async (path) => (path === subject.path('api.just') ? 'new: gone\n' : undefined);
    const { diagnostics, recipes } = await load(subject.path('justfile'), { readFile });
    expect(recipes.map(({ path }) => path)).toEqual(['build', 'api::new']);
    expect(diagnostics).toMatchObject([{ file: subject.path('api.just'), line: 1, column: 6 }]);
  });

  test('searches from a directory', async () => {
    const subject = project('a:\n', { 'sub/file': '' });
    expect((await load(subject.path('sub'))).files).toEqual([subject.path('justfile')]);
  });

  test('reports a file that cannot be read, whoever reads it', async () => {
    const path = resolve(join('no-such-directory', 'justfile'));
    const refuse = () => Promise.reject(new Error('refused'));
    expect((await load(path)).diagnostics).toMatchObject([{ file: path, severity: 'error' }]);
    expect(await lint(path, { readFile: refuse })).toMatchObject([{ message: expect.stringContaining('refused') }]);
  });

  test('allows unstable features when asked', async () => {
    const readFile = () => 'f(x) := x\n';
    expect((await load('justfile', { readFile })).diagnostics).toHaveLength(1);
    expect((await load('justfile', { readFile, unstable: true })).diagnostics).toEqual([]);
  });
});

test('lint gives errors, then warnings, and advice when asked', async () => {
  const readFile = () => '# jr:allow shellcheck\n\na x:\n  cd sub\n  make\nb: gone\n';
  const rules = async (strict) => (await lint('justfile', { readFile, strict })).map(({ rule }) => rule);
  expect(await rules(false)).toEqual(['compile', 'lost-state']);
  expect(await rules(true)).toEqual(['compile', 'unused-parameter', 'lost-state']);
});
