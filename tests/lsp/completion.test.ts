import fc from 'fast-check';
import { expect, test } from 'vitest';
import { editor } from '../support/editor.js';
import { anyText } from '../support/texts.js';

const PRELUDE = "mod api\nport := '80'\n# Compile it\nbuild target='all':\n  make\n[group('ci')]\n[windows]\nsign:\n";
const API = { 'api.just': 'mod db\n# Start it\nserve:\n', 'db.just': 'migrate:\n' };

async function labelsAt(text, context) {
  const session = await editor({ ...API, justfile: PRELUDE + text });
  return (await session.ask('completion', { context })).map(({ label }) => label);
}

test.each([
  ['r: ‸', ['api', 'build', 'sign']],
  ['r a="x:y": bu‸\n  echo\n', ['api', 'build', 'sign']],
  ['r: build && (‸', ['api', 'build', 'sign']],
  ['r: api::‸', ['db', 'serve']],
  ['r: (api::db::m‸ "a")\n', ['migrate']],
  ['alias b := api::‸\nr:\n', ['db', 'serve']],
  ['[metadata("jr:finally", "api::‸\nr:\n', ['db', 'serve']],
  ["[arg('‸\nr a b='c' *d:\n", ['a', 'b', 'd']],
  ["[group('‸')]\nr:\n", []],
  ['[metadata("jr:service", "port:1", "‸")]\nr:\n', ['reuse', 'reloads', 'quiet']],
  ['[metadata("jr:secret", "‸")]\nr a:\n', ['a', 'port']],
  ['[metadata("jr:inputs", "{{a}}/‸")]\nr a:\n', []],
  ['set quiet := ‸', ['true', 'false']],
  ['[cache(‸\nr:\n', ['inputs', 'outputs', 'environment', 'extra']],
  ['r:\n  echo ‸', []],
  ['r:\n  echo {{{{ ‸', []],
  ['r:\n  echo {{ port }} ‸\n', []],
  ["a := 'po‸'\n", []],
  ['# po‸\n', []],
  ['r ‸', []],
])('%j completes to exactly %j', async (text, labels) => {
  expect((await labelsAt(text)).sort()).toEqual(labels.toSorted());
});

test.each([
  ['r a b:\n  echo {{ ‸', ['a', 'b', 'port', 'env', 'home_dir', 'BOLD'], ['build']],
  ["@r $a *b='x':\n  it's {{ (\n  echo {{ up‸ }}\nnext:\n", ['a', 'b', 'uppercase'], ['x']],
  ['r a b=‸ c:\n', ['a', 'port'], ['b', 'c']],
  ['r a: (build ‸', ['a', 'port'], ['build']],
  ['a := if port == "" {\n  ‸\nr b:\n', ['port'], ['a', 'b']],
  ['a := f"x {{ ‸', ['port'], []],
  ['a := env(\n  "A",\n  po‸\n)\n', ['port'], []],
  ['f(a, b) := ‸', ['a', 'b', 'port'], []],
  ['broken := (\nr:\n  {{ ‸ }}\n', ['broken'], []],
  ['[confirm(‸\nr a:\n', ['a', 'port'], []],
  ['set ‸', ['dotenv-load', 'shell'], ['port']],
  ['set dot‸\nr:\n', ['dotenv-load'], []],
  ['[‸', ['private', 'no-cd'], ['shell-x', 'port']],
  ["[group('a'), no‸]\nr:\n", ['no-cd'], []],
  ["[arg('a', ‸)]\nr a:\n", ['long', 'pattern'], ['port']],
  ['[metadata("‸', ['jr:inputs', 'jr:allow'], []],
  ['[metadata("jr:inputs", "a", "jr:o‸")]\nr:\n', ['jr:outputs'], []],
  ['[metadata("jr:allow", "‸")]\nr:\n', ['lost-state'], []],
  ['# jr:allow ‸', ['lost-state'], []],
  ['im‸', ['import', 'set'], []],
])('%j completes to %j, and not %j', async (text, wanted, unwanted) => {
  const labels = await labelsAt(text);
  expect(labels).toEqual(expect.arrayContaining(wanted));
  expect(labels.filter((label) => unwanted.includes(label))).toEqual([]);
});

test('groups that are in use are offered', async () => {
  const session = await editor("[group('ci')]\na:\n[group('‸\nb:\n");
  expect(await session.ask('completion')).toMatchObject([{ label: 'ci' }]);
});

test.each([
  ['r:‸', ':', false],
  ['r: api::‸', ':', true],
  ['a := if b == c {‸', '{', false],
  ['r:\n  {{‸', '{', true],
  ['a := "b"‸', '"', false],
  ['[metadata("‸', '"', true],
])('typing the end of %j (%s) opens a list: %s', async (text, triggerCharacter, opens) => {
  expect((await labelsAt(text, { triggerKind: 2, triggerCharacter })).length > 0).toBe(opens);
});

test.each([
  ['set dotenv-l‸', 'dotenv-load', 'set dotenv-load'],
  ['[metadata("😀", "jr:in‸")]', 'jr:inputs', '[metadata("😀", "jr:inputs")]'],
])('the completion of %j replaces all that was typed of the name', async (text, label, result) => {
  const session = await editor(text);
  const { textEdit } = (await session.ask('completion')).find((item) => item.label === label);
  expect(session.applied({ changes: { [session.uriOf('justfile')]: [textEdit] } })).toEqual({ justfile: result });
});

test.each([
  ['r: bu‸ild\n', "# Compile it\nbuild target='all':\n```"],
  ['r: api::ser‸ve\n', '# Start it\nserve:'],
  ['r: bui‸ld (\n', '# Compile it'],
  ['alias ‸b := build\n', "alias b := build\nbuild target='all':"],
  ['r:\n  {{ po‸rt }}\n', "port := '80'"],
  ['r:\n  {{ po‸rt + \n', "port := '80'"],
  ["[arg('port', help='Where')]\nr port='1':\n  {{ po‸rt }}\n", "# Where\nport='1'\n```\n\nA parameter of `r`"],
  ['a := ```x```\nb := ‸a\n', '````just\na := ```x```\n````'],
  ['a := tr‸im(\n', 'white space'],
  ['a := justfile_‸dir()\n', 'root justfile'],
  ['a := BG_‸RED\n', 'background'],
  ['set dotenv-‸load\n', 'nearest `.env`'],
  ['set li‸sts := \n', 'Allow lists.'],
  ['[no-‸cd]\nr:\n', 'where jr was started'],
  ["[arg('a', lo‸ng)]\nr a:\n", '--name'],
  ['[metadata("j‸r:inputs", "a")]\nr:\n', 'files that this recipe reads'],
  ['[metadata("jr:inputs", "a", "j‸r:outputs", "b")]\nr:\n', 'files that this recipe makes'],
])('hover at %j tells of %j', async (text, told) => {
  const session = await editor({ ...API, justfile: PRELUDE + text });
  expect((await session.ask('hover')).contents.value).toContain(told);
});

test.each(['r:\n  echo po‸rt\n', "a := 'po‸rt'\n", '# po‸rt\n', 'a := no‸pe\n'])(
  'hover at %j is silent',
  async (text) => {
    expect(await (await editor({ ...API, justfile: PRELUDE + text })).ask('hover')).toBeNull();
  },
);

test('every request is answered, anywhere in any text', async () => {
  const session = await editor();
  const methods = ['completion', 'hover', 'definition', 'references', 'documentSymbol', 'codeAction', 'formatting'];
  const property = fc.asyncProperty(anyText, fc.nat(), async (text, place) => {
    const at = place % (text.length + 1);
    session.type('justfile', `${text.slice(0, at)}‸${text.slice(at)}`);
    const answers = await Promise.allSettled(methods.map((method) => session.ask(method, { context: {} })));
    expect(answers.filter(({ status }) => status === 'rejected')).toEqual([]);
  });
  await fc.assert(property, { seed: 1, numRuns: 60 });
});

test('braces in a `jr:` value hold an expression', async () => {
  const labels = await labelsAt('[metadata("jr:outputs", "build/{{‸}}")]\nr mode:\n');
  expect([labels.slice(0, 2), labels.includes('env')]).toEqual([['mode', 'port'], true]);
});
