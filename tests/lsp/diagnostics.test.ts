import { expect, test } from 'vitest';
import { editor } from '../support/editor.js';
import { has } from '../support/project.js';

async function marked(session, name = 'justfile') {
  return (await session.diagnostics(name)).map(({ range }) => session.show({ uri: session.uriOf(name), range }));
}

function countIn(session, name) {
  return () => session.published.get(name)?.diagnostics.length;
}

test('errors and warnings follow the unsaved text', async () => {
  const session = await editor('‸');
  session.type('justfile', 'a: nope\n  cd sub\n  make\nb :=\n');
  expect(await session.diagnostics()).toMatchObject([
    { severity: 1, range: { start: { line: 3, character: 4 }, end: { line: 3, character: 4 } } },
    { severity: 1, message: expect.stringContaining('`nope`') },
    { severity: 2, code: 'lost-state' },
  ]);
  session.type('justfile', 'a:\n');
  expect(await session.diagnostics()).toEqual([]);
});

test.each([
  ['emoji', "a := '👩‍💻é' + nope\n", 1],
  ['CRLF', "a := 'b'\r\n\r\nc:\r\n  echo 😀 {{ nope }}\r\n", 4],
  ['a byte order mark', '\uFEFFa := nope\n', 1],
])('positions are right after %s', async (_, text, line) => {
  expect(await marked(await editor(`${text}‸`))).toEqual([`justfile:${line} nope`]);
});

test('a file that is not open has its errors, placed as if it were, until its justfile is closed', async () => {
  const session = await editor({ justfile: "import 'a.just'\n‸", 'a.just': '\uFEFFa := nope\n' });
  await expect.poll(countIn(session, 'a.just')).toBe(1);
  const { uri, diagnostics } = session.published.get('a.just');
  expect(session.show({ uri, ...diagnostics[0] })).toBe('a.just:1 nope');
  session.close('justfile');
  await expect.poll(countIn(session, 'a.just')).toBe(0);
});

test.each([
  ['beside it', { justfile: "import 'a.just'\nv := ''\n" }, 'a.just'],
  ['above it', { Justfile: "import 'x/y/a.just'\nv := ''\n" }, 'x/y/a.just'],
  ['through a module', { justfile: 'mod m\n', 'm/mod.just': "import 'a.just'\nv := ''\n" }, 'm/a.just'],
  ['in another directory', { 'app/justfile': "import '../lib/a.just'\nv := ''\n" }, 'lib/a.just'],
  ['with another name', { 'ci.just': "import 'a.just'\nv := ''\n" }, 'a.just'],
  ['past one that does not', { justfile: "import 'x/a.just'\nv := ''\n", 'x/justfile': '' }, 'x/a.just'],
])('an imported file is judged within the justfile that loads it, %s', async (_, files, name) => {
  expect(await marked(await editor({ ...files, [name]: 'a := v + w‸\n' }), name)).toEqual([`${name}:1 w`]);
});

test('an edit in one file is felt in the others, and so is a change on disk', async () => {
  const session = await editor({ justfile: "import 'a.just'\nr: s‸\n", 'a.just': 's:\n' });
  await expect.poll(countIn(session, 'justfile')).toBe(0);
  session.type('a.just', 't:\n');
  await expect.poll(countIn(session, 'justfile')).toBe(1);
  session.close('a.just');
  await expect.poll(countIn(session, 'justfile')).toBe(0);
  session.disk.write({ 'a.just': '' });
  session.notify('workspace/didChangeWatchedFiles', { changes: [] });
  await expect.poll(countIn(session, 'justfile')).toBe(1);
});

test('files that import each other are an error, and no hang', async () => {
  const session = await editor({ 'a.just': "import 'b.just'‸\n", 'b.just': "import 'a.just'\n" });
  expect(await marked(session, 'a.just')).toEqual(["a.just:1 'b.just'"]);
});

test('an untitled buffer finds its imports in the workspace', async () => {
  const session = await editor({ 'a.just': 's:\n' });
  session.type('untitled:Untitled-1', "import 'a.just'\nr: s t\n");
  expect(await marked(session, 'untitled:Untitled-1')).toEqual(['untitled:Untitled-1:2 t']);
});

test('Markdown is checked in place', async () => {
  const session = await editor({ 'a.md': '# Tasks 😀\r\n\r\n```just\r\nr: nope‸\r\n```\r\n' });
  expect(await marked(session, 'a.md')).toEqual(['a.md:4 nope']);
});

test('advice is given only when the editor asks for it', async () => {
  const text = "unused := 'a'\nr:\n‸";
  expect(await (await editor(text)).diagnostics()).toEqual([]);
  expect(await (await editor(text, { strict: true })).diagnostics()).toMatchObject([
    { code: 'unused-variable', severity: 3 },
  ]);
});

test.runIf(has('shellcheck'))("ShellCheck's findings follow", async () => {
  const session = await editor('r:\n  #!/bin/sh\n  rm $file\n‸', { strict: true });
  await expect.poll(() => session.published.get('justfile')?.diagnostics.map(({ code }) => code)).toContain('SC2154');
});

test('nothing is run', async () => {
  const session = await editor(
    "a := `touch ran`\nset tempdir := a\n[doc(shell('touch ran'))]\nr:\n  touch ran {{ a‸ }}\n",
  );
  await session.ask('hover');
  expect(await session.diagnostics()).toHaveLength(2);
  expect(session.disk.exists('ran')).toBe(false);
});

test.each([
  ['a dependency', 'build:\nr: biu‸ld\n', 'build:\nr: build\n'],
  ['a variable', "port := ''\nr:\n  {{ prot‸ }}\n", "port := ''\nr:\n  {{ port }}\n"],
  ["an alias's target", 'build:\nalias ‸b := biuld\n', 'build:\nalias b := build\n'],
  ['a setting', 'set ‸quite\n', 'set quiet\n'],
  ['an attribute', '[‸privat]\nr:\n', '[private]\nr:\n'],
  ['a key', '[metadata("jr:‸input", "a")]\nr:\n', '[metadata("jr:inputs", "a")]\nr:\n'],
  ['a clean-up', '[metadata("jr:finally", "‸dwon")]\nr:\ndown:\n', '[metadata("jr:finally", "down")]\nr:\ndown:\n'],
  ['an environment variable', 'a := ‸HOME\n', "a := env('HOME')\n"],
  ['a list', "a := ‸['b']\r\n", "set unstable\r\nset lists\r\na := ['b']\r\n"],
  ['an unstable feature', '#!/bin/jr\n‸f(a) := a\n', '#!/bin/jr\nset unstable\nf(a) := a\n'],
])('a quick fix repairs %s', async (_, text, fixed) => {
  const session = await editor(text);
  const [action] = await session.ask('codeAction', { context: { diagnostics: [] } });
  expect(session.applied(action.edit)).toEqual({ justfile: fixed });
  expect(await session.type('justfile', fixed).diagnostics()).toEqual([]);
});

test.each([
  ['r:\n  [ a =‸= b ]\n', /^Write `=`$/, true],
  ['‸f(a) := a\n', /^Add `set unstable`$/, true],
  ['set unstable\nx := ‸which("sh")\n', /^Add `set lists`, which changes .*`path_exists\(\)`/, false],
  ['build:\nr: biu‸ld\n', 'Write `build`, which is a guess at what `biuld` means', false],
  ['r:\n  #!/bin/‸sh\n  make\n  make install\n', /^Add `set -e`, which ends the script/, false],
  ['r file:\n  wc {{fi‸le}}\n', /^Quote `file`, which makes it one word/, false],
])('only a safe quick fix is preferred, and any other says what it alters: %j', async (text, title, isPreferred) => {
  const session = await editor(text, { strict: true });
  const [first, ...others] = await session.ask('codeAction', { context: { diagnostics: [] } });
  expect(first.title).toMatch(title);
  expect(first.isPreferred).toBe(isPreferred);
  expect(others.filter((action) => action.isPreferred || action.title.includes('which'))).toEqual([]);
});

test('every quick fix for a warning makes it go', async () => {
  const text = 'r:\n  c‸d sub\n  make\n';
  const session = await editor(text);
  const actions = await session.ask('codeAction', { context: { diagnostics: [] } });
  const fixed = actions.map(({ edit }) => session.applied(edit).justfile);
  expect(fixed.length).toBeGreaterThan(1);
  for (const result of fixed) expect(await session.type('justfile', result).diagnostics()).toEqual([]);
});

test.each([
  ['a.md', '```just\nr: nope\n```\n'],
  ['justfile', 'r: nope\n'],
])('once the server is idle, the diagnostics of %s have been sent', async (name, text) => {
  const session = await editor({ [name]: '' });
  await session.type(name, text).idle();
  expect(session.published.get(name).diagnostics).toHaveLength(1);
});
