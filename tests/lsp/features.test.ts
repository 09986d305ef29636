import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { editor } from '../support/editor.js';
import { anyText } from '../support/texts.js';

const BELOW = ['', '\n', '\n\n# It\'s "b"\nb x="1":\n    echo "{{x}}" --flag\n\nc := (\'y\')\nd:\n    `ls`\n'];

test.each(
  [
    'a := «(»"x"',
    'a := f«(»\n  "x",\n  "y",',
    'a := «"»x',
    "a := «'»x",
    'a := «`»ls',
    "a := «'''»\n  x\n  y",
    'a := if "a" == "b" «{»\n  "c"',
    'set shell := «[»"sh", "-c"',
    "«[»group('x')\nr:",
    "r: «(»b 'x'\n    echo --flag",
    'r x=«"»a:\n    echo "b"',
    'r:\n    echo «{{»x\n    echo --flag\n    echo {{x}}',
    'r:\n    echo {{ «"»x }}\n    echo "y"',
  ].flatMap((item) => BELOW.map((below) => `z := 'z'\n${item}${below}`)),
)('the opener is underlined in %j', async (marked) => {
  const opened = (await editor()).type('justfile', marked.replace(/[«»]/g, ''));
  const document = opened.document('justfile');
  const shown = (await opened.diagnostics()).map(({ range, message }) => [
    document.offsetAt(range.start),
    document.getText(range),
    /never closed/.test(message),
  ]);
  expect(shown).toEqual([[marked.indexOf('«'), /«(.*)»/.exec(marked)[1], true]]);
});

test.each(['a := (\n  "x"\n  ;\n)', 'r:\n    echo {{ f(\n    ;) }}'])(
  'a mistake in closed brackets keeps its place: %j',
  async (text) => {
    const opened = (await editor()).type('justfile', text);
    const [{ range }] = await opened.diagnostics();
    expect(opened.document('justfile').getText(range)).toBe(';');
  },
);

describe('signature help', () => {
  const PRELUDE = "set unstable\nmod m\ntwice(t, w) := t\n# Builds\nbuild b mode='x' *rest:\n";

  test.each([
    ['a := replace(‸', 'replace(«s», from, to)'],
    ['a := replace("a,b", trim(x), ‸)', 'replace(s, from, «to»)'],
    ['a := replace("a", trim(‸', 'trim(«s»)'],
    ['a := env("A", ("b‸', 'env(name, «default»)'],
    ['a:\n  echo {{ twice("a", ‸) }}', 'twice(t, «w»)'],
    ['a: (build ‸', "build «b» mode='x' *rest"],
    ['a: (build "x" + y‸', "build «b» mode='x' *rest"],
    ['a: b (build f"x" / trim(y) ‸)', "build b «mode='x'» *rest"],
    ['a: (build "1" "2" "3" "4‸', "build b mode='x' «*rest»"],
    ['a: (m::lint ‸', 'lint «path»'],
    ['a:\n  just build x ‸', "build b «mode='x'» *rest"],
    ['[env("A", ‸', '[env(name, «value»)]'],
    ['a := replace("a")‸', null],
    ['f(‸', null],
    ['a:\n  echo $(ls ‸', null],
  ])('%j', async (text, expected) => {
    const help = await (await editor({ justfile: PRELUDE + text, 'm.just': 'lint path:' })).ask('signatureHelp');
    const { label, parameters } = help?.signatures[help.activeSignature] ?? {};
    const [start, end] = parameters?.[help.activeParameter].label ?? [];
    expect(help && `${label.slice(0, start)}«${label.slice(start, end)}»${label.slice(end)}`).toBe(expected);
  });
});

test('`import` and `mod` are links to the files that exist', async () => {
  const opened = await editor({
    justfile: "‸import 'a.just'\nmod m\nmod n 'x/n.just'\nimport? 'gone.just'\n[windows]\nimport 'w.just'\n",
    ...Object.fromEntries(['a.just', 'm/mod.just', 'x/n.just', 'w.just'].map((name) => [name, ''])),
  });
  const links = await opened.ask('documentLink');
  expect(
    links.map(({ range, target }) => `${opened.document('justfile').getText(range)} ${opened.nameOf(target)}`),
  ).toEqual(["'a.just' a.just", 'm m/mod.just', "'x/n.just' x/n.just", "'w.just' w.just"]);
});

test('recipes, long values, comments and imports fold', async () => {
  const lines = [
    "‸import? 'a'",
    'mod? m',
    '# one',
    '# two',
    '[private]',
    'a:',
    '  x',
    '',
    '  y',
    '',
    'b:',
    "v := '''",
    "'''",
  ];
  expect(await (await editor([...lines, 'broken x=:', '  z', ''].join('\r\n'))).ask('foldingRange')).toEqual([
    { startLine: 0, endLine: 1, kind: 'imports' },
    { startLine: 2, endLine: 3, kind: 'comment' },
    { startLine: 5, endLine: 8 },
    { startLine: 11, endLine: 12 },
    { startLine: 13, endLine: 14 },
  ]);
});

test('signatures, links and folds are answered anywhere in any text', async () => {
  const opened = await editor();
  const property = fc.asyncProperty(anyText, fc.nat(), async (text, seed) => {
    const at = seed % (text.length + 1);
    opened.type('justfile', `${text.slice(0, at)}‸${text.slice(at)}`);
    const answers = await Promise.all(
      ['signatureHelp', 'documentLink', 'foldingRange'].map((name) => opened.ask(name)),
    );
    return answers[2].every(({ startLine, endLine }) => startLine < endLine);
  });
  await fc.assert(property, { seed: 1, numRuns: 300 });
});

describe("the client's wishes", () => {
  const TEXT = "# Doc\nv := 'a'\nb:\n  echo {{v‸}} {{w}}\n";

  test('flat symbols', async () => {
    const opened = await editor(TEXT, undefined, {});
    const symbols = await opened.ask('documentSymbol');
    expect(symbols.map(({ name, location }) => `${name} ${opened.nameOf(location.uri)}`)).toEqual([
      'v justfile',
      'b justfile',
    ]);
  });

  test.each([
    [['plaintext'], { kind: 'plaintext', value: "v := 'a'" }],
    [['plaintext', 'markdown'], { kind: 'plaintext', value: "v := 'a'" }],
    [['markdown', 'plaintext'], { kind: 'markdown', value: "```just\nv := 'a'\n```" }],
  ])('%j', async (formats, content) => {
    const textDocument = {
      hover: { contentFormat: formats },
      completion: { completionItem: { documentationFormat: formats } },
    };
    const opened = await editor(TEXT, undefined, { textDocument });
    expect((await opened.ask('hover')).contents).toEqual(content);
    expect((await opened.ask('completion'))[0].documentation).toEqual(content);
  });

  test.each([
    [undefined, 1],
    [['quickfix'], 1],
    [['refactor', 'quickfix'], 1],
    [['source.fixAll'], 0],
  ])('code actions of the kinds %j', async (only, count) => {
    const opened = await editor("v := 'a'\nb:\n  echo {{w‸}}\n");
    expect(await opened.ask('codeAction', { context: { diagnostics: [], only } })).toHaveLength(count);
  });
});
