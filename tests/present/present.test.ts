import { describe, expect, test } from 'vitest';
import { formatJustfile, resolvedAttributes } from '../../src/present/format.js';
import { dumpJson } from '../../src/present/json.js';
import { listRecipes } from '../../src/present/list.js';
import { drawTree, topmost } from '../../src/present/tree.js';
import { formatVariables } from '../../src/present/variables.js';
import { colorful, plain } from '../../src/system/style.js';
import { compile, parseText, requestFor } from '../support/compile.js';

test.each([
  [
    'x:="a"+b # c  \n\n\n\n#doc\n[private,group:"g"]\na  p="1":(b  p)&&c # why\n\t{{p}}  {{{{\n\n\n',
    'x := "a" + b # c\n\n# doc\n[group("g")]\n[private]\na p="1": (b p) && c # why\n    {{ p }}  {{{{\n',
  ],
  ['set quiet := true\nset export:=false\nset shell:=["a",]', 'set quiet\nset export := false\nset shell := ["a"]\n'],
  [
    'x := if a==b {c} else {if d!=e {f"{{g}}"} else {/h}}',
    'x := if a == b { c } else if d != e { f"{{ g }}" } else { / h }\n',
  ],
  [
    '[arg("a", help="h"), arg("b", long="z"), arg("c", max="2", long)]\nr a b *c:',
    '[arg("c", long, max=\'2\')]\n[arg("b", long="z")]\n[arg("a", help="h")]\nr a b *c:\n',
  ],
  ['[private]   # one  \n[no-cd,group:"g"] #two\na:', '[group("g")] #two\n[no-cd]\n[private] # one\na:\n'],
  ['a: (b) # stays', 'a: b # stays\n'],
  ['', ''],
  ['\n\n', '\n'],
  ['\\\n', ''],
])('%j is formatted', (text, formatted) => {
  expect(formatJustfile(parseText(text))).toBe(formatted);
});

describe('--list', () => {
  const JUSTFILE = '# wide\nb x="日本":\n[doc("two\\nlines")]\n[group("g")]\na *r:\n_hidden:\nalias z := b';

  test.each([
    [[], '    b x="日本" # wide [alias: z]\n\n    [g]\n    # two\n    # lines\n    a *r\n'],
    [
      ['--alias-style=separate'],
      '    b x="日本" # wide\n    z x="日本" # alias for `b`\n\n    [g]\n    # two\n    # lines\n    a *r\n',
    ],
    [['--group=g', '--list-prefix=>'], '>[g]\n># two\n># lines\n>a *r\n'],
  ])('%j', async (flags, rows) => {
    expect(listRecipes(await compile(JUSTFILE), requestFor(...flags, '--list').list, plain)).toBe(
      `Available recipes:\n${rows}`,
    );
  });

  test('aligns by display width, and colours code in comments', async () => {
    const listed = listRecipes(await compile('# a `b`\na:\n# c\nb x="😀":'), requestFor().list, colorful);
    expect(listed).toContain(`    a${' '.repeat(8)}\x1b[34m#\x1b[0m \x1b[34ma \x1b[0m\x1b[36m\`b\`\x1b[0m\n`);
  });
});

describe('the JSON dump', () => {
  test('has the shape that editors read', async () => {
    const dump = JSON.parse(
      dumpJson(await compile('__proto__ := "a" + `b` / "c"\n# doc\n[arg("pa", short)]\nr pa: && s\n  x {{pa}}\ns:')),
    );
    expect(Object.keys(dump)).toEqual([
      'assignments',
      'first',
      'doc',
      'groups',
      'module_path',
      'modules',
      'aliases',
      'recipes',
      'settings',
      'source',
      'unexports',
      'warnings',
    ]);
    expect(Object.values(dump.assignments)[0].value).toEqual(['concatenate', 'a', ['join', ['evaluate', 'b'], 'c']]);
    expect(dump.recipes.r).toMatchObject({
      attributes: [{ arg: { short: 'pa' } }],
      body: [['x ', [['variable', 'pa']]]],
      doc: 'doc',
      priors: 0,
      parameters: [{ short: 'p' }],
      dependencies: [{ recipe: 's' }],
    });
  });

  test('orders [arg] attributes by their evaluated help', async () => {
    const { recipes } = await compile('[arg("a", help="z")]\n[arg("b", help="y")]\nr a b:');
    expect(resolvedAttributes(recipes.get('r')).map(({ args }) => args[0].value)).toEqual(['b', 'a']);
  });
});

test('variables are quoted for the shell', async () => {
  expect(formatVariables(await compile('export a-b := ""'), () => ['$(x) `y` "z"'], 'shell', false)).toBe(
    'export a_b="\\$(x) \\`y\\` \\"z\\""\n',
  );
});

describe('--tree', () => {
  const GRAPH = '[metadata("jr:finally", "end")]\nall: (a "<\\"x\\">") b && c\na x: b\nb: c\nc:\nend:';
  const drawn = async (format) => drawTree(topmost([...(await compile(GRAPH)).recipes.values()]), format);

  test('as text draws a shared part once', async () => {
    expect(await drawn('text')).toBe(
      'all\n├── a "<\\"x\\">"\n│   └── b\n│       └── c\n├── b (see above)\n├── c (after)\n└── end (finally)\n',
    );
  });

  test('as Mermaid keeps names and arguments as text', async () => {
    expect(await drawn('mermaid')).toMatch(
      /^flowchart TD\n {4}r0\["all"\]\n[^]*r4\["end"\]\n {4}r0 -->\|"#34;#60;\\#34;x\\#34;#62;#34;"\| r1\n[^]*r0 -\.->\|"finally"\| r4/,
    );
  });

  test('as DOT does too', async () => {
    expect(await drawn('dot')).toContain(
      '    "all" -> "a" [label="\\"<\\\\\\"x\\\\\\">\\""];\n    "all" -> "b";\n    "all" -> "c" [label="after", style=dashed];\n',
    );
  });
});
