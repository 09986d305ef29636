// `jr:needs` in the language server, the linter and the library.
import { expect, test } from 'vitest';
import { lint, load } from '../../src/api/index.js';
import { editor } from '../support/editor.js';
import { project } from '../support/project.js';
import { DIAMOND, workspace, workspaceFiles } from '../support/workspace.js';

const needs = (value) => `[metadata("jr:needs", "${value}")]\nbuild:\n`;
const CORE = { 'core/justfile': 'mod sub\n\nmake:\n', 'core/sub.just': 'go:\n' };
const PACKAGES = {
  ...workspaceFiles({ app: ['left', 'right'], left: [], right: [] }),
  'packages/left/justfile': 'make:\n',
  'packages/right/justfile': '\nmake:\n',
};

test.each([
  [{ ...CORE, 'app/justfile': needs('../core/ma‸ke') }, ['core/justfile:3 make']],
  [{ ...CORE, justfile: 'mod app\nmod core\n', 'app/justfile': needs('../core/sub::g‸o') }, ['core/sub.just:1 go']],
  [
    { ...PACKAGES, 'packages/app/justfile': needs('^ma‸ke') },
    ['packages/left/justfile:1 make', 'packages/right/justfile:2 make'],
  ],
])('definition follows %#', async (files, places) => {
  const session = await editor(files);
  expect((await session.ask('definition')).map((location) => session.show(location))).toEqual(places);
});

test('a rename reaches the justfiles that need the recipe', async () => {
  const session = await editor({ 'core/justfile': '‸make:\n', 'app/justfile': needs('../core/make') });
  expect(session.applied(await session.ask('rename', { newName: 'new' }))).toEqual({
    'core/justfile': 'new:\n',
    'app/justfile': needs('../core/new'),
  });
});

test('and through `^`, the recipes of every package', async () => {
  const session = await editor({
    ...PACKAGES,
    'packages/app/justfile': needs('^make'),
    'packages/left/justfile': '‸make:\n',
  });
  expect(session.applied(await session.ask('rename', { newName: 'new' }))).toEqual({
    'packages/app/justfile': needs('^new'),
    'packages/left/justfile': 'new:\n',
    'packages/right/justfile': '\nnew:\n',
  });
});

test('completion offers the recipes of that directory', async () => {
  const session = await editor({ ...CORE, justfile: 'mod app\nmod core\n', 'app/justfile': needs('../core/‸') });
  expect((await session.ask('completion')).map(({ label }) => label)).toEqual(['sub', 'make']);
});

test('a missing target is underlined, until an unsaved file has it', async () => {
  const session = await editor({ ...CORE, 'app/justfile': `‸${needs('../core/later')}` });
  const [{ range, message }] = await session.diagnostics('app/justfile');
  expect([session.document('app/justfile').getText(range), message]).toEqual([
    '"../core/later"',
    expect.stringContaining('has no recipe `later`'),
  ]);
  session.type('core/justfile', 'later:\n');
  await expect.poll(() => session.diagnostics('app/justfile')).toEqual([]);
});

test('the linter counts a need as a use, and reports a cycle once', async () => {
  const subject = project('mod app\nmod core\n', {
    'app/justfile': needs('../core/_make'),
    'core/justfile': 'a:\n_make:\n',
  });
  expect(subject.run('--lint --strict').stdout).toBe('');
  const cyclic = workspace({ a: ['b'], b: ['a'] });
  expect(await lint(cyclic.path('justfile'))).toMatchObject([
    { line: 1, column: 23, message: expect.stringContaining('packages use each other in a cycle') },
  ]);
});

test('the library lists them among the dependencies', async () => {
  const subject = workspace(DIAMOND);
  const dependenciesOf = async (file, path) =>
    (await load(subject.path(file))).recipes.find((recipe) => recipe.path === path).dependencies;
  const listed = (...paths) => paths.map((path) => ({ path, arguments: [], after: false }));
  expect(await dependenciesOf('justfile', 'app::build')).toEqual(listed('left::build', 'right::build'));
  expect(await dependenciesOf('packages/app/justfile', 'build')).toEqual(listed('../left/build', '../right/build'));
});
