// `jr:each` and the wildcards of `jr:needs` in the language server.
import { expect, test } from 'vitest';
import { EACH_JUSTFILE, eachFiles } from '../support/each-tools.js';
import { editor } from '../support/editor.js';

const marked = (text) => EACH_JUSTFILE.replace(text.replace('‸', ''), text);
const renamed = async (session, newName) => session.applied(await session.ask('rename', { newName }));
const MODULES = { 'a.just': 'build:\n', 'b.just': '\nbuild:\n' };
const needing = (value) => `mod a\nmod b\n[metadata("jr:needs", "${value}")]\nci:\nlint-js:\nlint-css:\nother:\n`;

test.each([
  ['jr:ea‸ch', /once for each package[^]*packages\/app {3}@shop\/app\npackages\/core {2}@shop\/core/],
  ['docs/‸*.md', /^The values of `page`:[^]*docs\/a.md\ndocs\/b.md/],
])('hover on %s shows the values', async (text, expected) => {
  const session = await editor(eachFiles(marked(text)));
  expect((await session.ask('hover')).contents.value).toMatch(expected);
});

test('completion offers the values in a nested call', async () => {
  const session = await editor(eachFiles(`${EACH_JUSTFILE}ci:\n  jr build html ‸`));
  expect((await session.ask('completion')).map(({ label }) => label)).toEqual(['docs/a.md', 'docs/b.md']);
});

test.each([[['app', 'core']], [['core']], [[]]])('`^build` follows its recipe with the packages %j', async (names) => {
  const session = await editor(eachFiles(`${marked('^bu‸ild')}ci:\n  jr html build\n`, names));
  expect((await session.ask('definition')).map((location) => session.show(location))).toEqual(['justfile:4 build']);
  const { justfile } = await renamed(session, 'make');
  expect(justfile).toBe(`${EACH_JUSTFILE.replace(/\bbuild\b/g, 'make')}ci:\n  jr html make\n`);
});

test.each([
  ['*::bu‸ild', ['a.just:1 build', 'b.just:2 build']],
  ['li‸nt-*', ['justfile:5 lint-js', 'justfile:6 lint-css']],
])('definition on %s leads to every match', async (value, places) => {
  const session = await editor({ ...MODULES, justfile: needing(value) });
  expect((await session.ask('definition')).map((location) => session.show(location))).toEqual(places);
});

test('a rename reaches `*::build`, and the recipe of every module', async () => {
  const session = await editor({ ...MODULES, justfile: needing('*::build'), 'a.just': '‸build:\n' });
  expect(await renamed(session, 'make')).toEqual({
    justfile: needing('*::make'),
    'a.just': 'make:\n',
    'b.just': '\nmake:\n',
  });
});

test('a recipe may be renamed within a pattern', async () => {
  const session = await editor({ ...MODULES, justfile: needing('lint-*').replace('lint-js', '‸lint-js') });
  expect(await renamed(session, 'lint-a')).toEqual({ justfile: needing('lint-*').replace('lint-js', 'lint-a') });
});

test.each([
  ['lint-js', 'check-js', 'would change what `lint-*` matches on line 3'],
  ['other', 'lint-other', 'would change what `lint-*` matches on line 3'],
  ['lint-*', 'lint', '`lint-*` is a pattern'],
])('a rename of %s to %s is refused', async (name, newName, message) => {
  const session = await editor({ ...MODULES, justfile: needing('lint-*').replace(name, `‸${name}`) });
  await expect(session.ask('rename', { newName })).rejects.toThrow(message);
});
