import { expect, test } from 'vitest';
import { editor } from '../support/editor.js';

test.each([
  ['a recipe in an import', { justfile: "import 'a.just'\nr: ‸s\n", 'a.just': '\n@s:\n' }, ['a.just:2 s']],
  ['a variable of the importer', { justfile: "import 'a.just'\nv := ''\n", 'a.just': 'a := ‸v\n' }, ['justfile:2 v']],
  ['a recipe in a module', { justfile: 'mod m\ns:\nr: m::‸s\n', 'm.just': 's:\n' }, ['m.just:1 s']],
  ['a module', { justfile: 'mod m\nr: ‸m::s\n', 'm/mod.just': 's:\n' }, ['m/mod.just:1']],
  ['an imported file', { justfile: "import 'a.‸just'\n", 'a.just': '' }, ['a.just:1']],
  ['a parameter', "v := ''\nr v:\n  {{ ‸v }}\n", ['justfile:2 v']],
  ['a name in a `jr:` value', 'v := ""\n[metadata("jr:inputs", "{{env(\\"A\\", ‸v)}}")]\nr:\n', ['justfile:1 v']],
  ['a parameter in a `jr:` value', '[metadata("jr:inputs", "{{‸v}}")]\nr v:\n', ['justfile:2 v']],
  ['a secret', 'v := ""\n[metadata("jr:secret", "‸v")]\nr:\n', ['justfile:1 v']],
  ['what a default sees', "v := ''\nr v=‸v:\n", ['justfile:1 v']],
  ['the recipe that wins', 'set allow-duplicate-recipes\ns:\ns:\nr: ‸s\n', ['justfile:3 s']],
  ['a broken recipe', 's a=:\nr: ‸s\n', ['justfile:1 s']],
  ['a name in a broken recipe', "v := ''\nr:\n  {{ ‸v +\n", ['justfile:1 v']],
  ['a built-in function', 'a := ‸os()\n', []],
])('definition finds %s', async (_, files, places) => {
  const session = await editor(files);
  expect((await session.ask('definition')).map((location) => session.show(location))).toEqual(places);
});

test('references reach the justfile that loads a module', async () => {
  const session = await editor({ justfile: 'mod m\ns:\nr: s m::s\nalias a := m::s\n', 'm/justfile': '‸s:\nt: s\n' });
  const find = async (includeDeclaration) =>
    (await session.ask('references', { context: { includeDeclaration } })).map((found) => session.show(found)).sort();
  expect(await find(false)).toEqual(['justfile:3 s', 'justfile:4 s', 'm/justfile:2 s']);
  expect(await find(true)).toContain('m/justfile:1 s');
  expect(await session.ask('documentHighlight')).toHaveLength(2);
});

// Each `OLD` must be renamed, and each `old` left alone.
test.each([
  [
    'a recipe',
    {
      justfile:
        '‸OLD:\n  old\nr: (OLD) && OLD\nalias a := OLD\n[metadata("jr:finally", "OLD", "jr:inputs", "old")]\ns old:\n',
    },
  ],
  [
    'a recipe of a module',
    { justfile: 'mod m\nold:\n[metadata("jr:finally", "m::OLD")]\nr: old m::‸OLD\n', 'm.just': '\uFEFFOLD:\n' },
  ],
  ['the recipes of every platform', { justfile: '[unix]\n‸OLD:\n[windows]\nOLD:\n[windows]\nr: OLD\n' }],
  ['an alias', { justfile: 'r:\nalias ‸OLD := r\n' }],
  [
    'a variable',
    {
      justfile: `import 'a.just'\r\nOLD := 'old'\r\nset tempdir := OLD\r\n`,
      'a.just': 'a := f"😀 old {{ ‸OLD }}"\n[env("A", OLD)]\nr old=OLD:\n  {{ old }}\n',
    },
  ],
  [
    'a parameter',
    {
      justfile: `old := ''\n[arg('OLD', long)]\n[confirm(OLD)]\nr OLD=old b=OLD: (s OLD)\n  {{ ‸OLD }}\ns old:\n  {{ old }}\n`,
    },
  ],
  ['a function', { justfile: "set unstable\nold := ''\n‸OLD(old) := old\na := OLD(old)\n" }],
  ["a function's parameter", { justfile: "set unstable\nold := ''\nf(OLD) := ‸OLD\na := f(old)\n" }],
  ['a module with a path', { justfile: "mod ‸OLD 'm.just'\nr: OLD::s\nalias a := OLD\n", 'm.just': 's:\n' }],
  [
    'what two modules import',
    {
      justfile: 'mod a\nmod b\nr: a::‸OLD\n',
      'a.just': "import 'c.just'\n",
      'b.just': "import 'c.just'\nr: OLD\n",
      'c.just': 'OLD:\n',
    },
  ],
  [
    'what two justfiles import',
    {
      'a/justfile': "import '../c.just'\nr: ‸OLD\n",
      'b/justfile': "import '../c.just'\nr: OLD\n",
      'c.just': 'OLD:\n',
      'd/justfile': 'old:\n',
    },
  ],
  ['a name beside a broken item', { justfile: '‸OLD:\nr: OLD\na := (\n' }],
])('rename changes %s', async (_, files) => {
  const spelt = (name) => Object.entries(files).map(([file, text]) => [file, text.replaceAll('OLD', name)]);
  const session = await editor(Object.fromEntries(spelt('old')));
  const changed = spelt('fresh').filter(([, text]) => text.includes('fresh'));
  expect(session.applied(await session.ask('rename', { newName: 'fresh' }))).toEqual(
    Object.fromEntries(changed.map(([file, text]) => [file, text.replace(/[‸\uFEFF]/g, '')])),
  );
});

test('a renamed module keeps its file', async () => {
  const session = await editor({ justfile: 'mod ‸m\nr: m::s\n', 'm/mod.just': 's:\n' });
  expect(session.applied(await session.ask('rename', { newName: 'n' }))).toEqual({
    justfile: "mod n 'm/mod.just'\nr: n::s\n",
  });
});

test.each([
  ['‸a:\n', '1st', 'is not a name'],
  ['‸a:\n', 'b c', 'is not a name'],
  ['‸a:\nb:\n', 'b', 'same name'],
  ['‸a:\nalias b := a\n', 'b', 'same name'],
  ['set allow-duplicate-recipes\n‸a:\nb:\n', 'b', 'already in use'],
  ['‸a:\n[windows]\nb:\n', 'b', 'already in use'],
  ["‸a := ''\nr b:\n  {{ a }}\n", 'b', 'already in use'],
  ["b := ''\nr ‸a:\n  {{ b }}\n", 'b', 'already in use'],
  ['r ‸a b:\n', 'b', 'two parameters'],
  ["‸a := ''\nb := HEX\n", 'HEX', 'already in use'],
  ["‸a := ''\nb := a\n", 'if', 'would cause an error'],
  ['a := ‸os()\n', 'b', 'not defined'],
  ['r:\n  ec‸ho\n', 'b', 'no recipe, variable or other name'],
  ['‸a:\nr: a (\n', 'b', 'line 2 of justfile'],
  ['mod? ‸absent\n', 'b', 'found by its name'],
])('rename in %j to %j is refused', async (text, newName, reason) => {
  await expect((await editor(text)).ask('rename', { newName })).rejects.toThrow(reason);
});

test('symbols are the items of a file, broken or not, and of the workspace', async () => {
  const session = await editor({ justfile: 'mod m\nv := (\n# Doc\n[private]\nr:\n  echo\n‸', 'm.just': 'serve a:\n' });
  const uri = session.uriOf('justfile');
  const symbols = await session.ask('documentSymbol');
  expect(symbols.map(({ range, detail }) => [session.show({ uri, range }), detail])).toEqual([
    ['justfile:1 mod m', ''],
    ['justfile:2 v := (', ''],
    ['justfile:4 [private]\nr:\n  echo', 'Doc'],
  ]);
  expect(await session.ask('workspace/symbol', { query: 'msv' })).toMatchObject([{ name: 'm::serve' }]);
});

test('formatting needs no imports, and leaves alone what it cannot parse', async () => {
  const session = await editor("import 'absent'\nset indentation := '  '\nr:   s\n\techo 😀 {{v}}‸");
  const edits = await session.ask('formatting');
  const formatted = "import 'absent'\nset indentation := '  '\nr: s\n  echo 😀 {{ v }}\n";
  expect(session.applied({ changes: { [session.uriOf('justfile')]: edits } })).toEqual({ justfile: formatted });
  expect(await session.type('justfile', formatted).ask('formatting')).toEqual([]);
  expect(await session.type('justfile', 'a:=(\n').ask('formatting')).toBeNull();
  expect(await session.type('a.md', '# Title\n').ask('formatting')).toBeNull();
});
