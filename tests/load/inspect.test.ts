import fc from 'fast-check';
import { expect, test } from 'vitest';
import { generateProject } from '../../scripts/compare/generate.js';
import { lineOf } from '../../src/diagnostics/source.js';
import { inspect } from '../../src/load/inspect.js';
import { loadJustfiles } from '../../src/load/justfile.js';
import { project } from '../support/project.js';
import { anyText } from '../support/texts.js';

/** Inspects files that exist only in memory. */
function inspectFiles(files, root = 'justfile') {
  const all = typeof files === 'string' ? { justfile: files } : files;
  return inspect(`/unsaved/${root}`, { readFile: async (path) => all[path.slice('/unsaved/'.length)] });
}

async function placesIn(files) {
  const { errors } = await inspectFiles(files);
  return errors.map(({ at }) => (at.source.label === 'justfile' ? lineOf(at) : `${at.source.label}:${lineOf(at)}`));
}

test('errors of every stage are collected, over imports and modules', async () => {
  const places = await placesIn({
    justfile: "import 'a.just'\nmod m\nx := y\nr: nope\n  {{ z }} {{ f() }}\nr:\n  {{ w }}\nalias s := t\nv :=\n",
    'a.just': 'set quiet\nset quiet\nq a a:\n',
    'm/mod.just': 'a: a\nb := b\n',
  });
  expect(places).toEqual([9, 'm/mod.just:2', 'm/mod.just:1', 'a.just:2', 'a.just:3', 3, 6, 4, 5, 5, 7, 8]);
});

test.each([
  ['a broken variable', 'a := (\nb := a\nset tempdir := a\n[doc(a)]\nr:\n  {{ a }}\n'],
  ['a broken recipe', 'a x=:\nb: (a "1")\nalias c := a\n[metadata("jr:finally", "a")]\nd:\n'],
  ['a recipe without its colon', 'a\n  echo\nb: a\n'],
  ['an assignment without its =', 'a : "x" + y\nb := a\n'],
  ['a broken function', 'set unstable\nenv(a, b, c) :=\nf(a) := env(a, a, a)\n'],
  ['a broken `set lists`', 'set lists := tru\nset unstable\na := ["b"]\nr: *(s *a)\ns x:\n'],
  ['an indented assignment', "a := ''\n b := ''\nc := a + b\n"],
  ['an indented recipe', 'a:\n  echo\n b:\nc: a b\n'],
  ['a recipe on the line of its attribute', '[private] a:\nb: a\n'],
  ['a stray character in a name', 'set unstable\nf%n(a) := a\nb := fn("c")\n'],
  ['an unfinished setting', 'set unst\nf(a) := a\n'],
  ['a misspelt setting', 'set unstabel\nf(a) := a\n'],
  ['a broken setting that allows duplicates', 'set allow-duplicate-recipes :=\na:\na:\n'],
  ['a broken `set default-script`', 'set default-script = true\na:\n  if x\n    y\n'],
  ['a missing import', "import 'no.just'\na := b + f() + ['c']\nr: s m::t\nalias u := v\n"],
  ['a broken import', 'import "no.just\na := b\n'],
  ['a misspelt import', "imprt 'no.just'\na := b\n"],
  ['a missing module', 'mod m\na: m::b\nalias c := m\n'],
  ['a broken module', "mod m 'a' 'b'\na: m::b\n"],
  ['a broken recipe in a module', { justfile: 'mod m\na: m::b\n', 'm.just': 'b: (\n' }],
  ['a missing import in a module', { justfile: 'mod m\na: m::b\n', 'm.just': "import 'no'\n" }],
  ['a file that is loaded twice', { justfile: "mod a 'm.just'\nmod b 'm.just'\n", 'm.just': 'x := y\n' }],
  ['a cycle of variables', 'a := b + c\nb := a\nc := a\nset tempdir := a\n'],
  ['an unknown variable in a setting', 'set tempdir := a\n'],
  ['an unknown function in a setting', 'set tempdir := f()\n'],
  ['a failing constant', "a := assert('a' == 'b')\nset tempdir := a\nset dotenv-path := a\n"],
  ['a variable that is defined twice', "a := 'x'\na := a + 'y'\n"],
  ['a recipe that is defined twice', 'a:\na x:\nb: (a "1")\n'],
  ['an attribute apart from its recipe', '[windows]\n\na:\n[unix]\na:\n'],
  ['several list features in one item', "a := ['b'] ++ ['c']\n"],
  ['a byte that is not UTF-8', { justfile: Buffer.from('a\xe9 := "b"\n', 'latin1') }],
])('nothing follows from %s', async (_, files) => {
  expect(await placesIn(files)).toHaveLength(1);
});

test('a gap hides no name that it cannot hold', async () => {
  expect(await placesIn('a := (\nb := c\nr: s\n')).toEqual([2, 2, 3]);
  expect(await placesIn('mod m\nr: s\n')).toEqual([1, 2]);
  expect(await placesIn({ justfile: 'mod m\nr: s\n', 'm.just': "import 'no'\n" })).toEqual(['m.just:1', 2]);
});

test('the model holds what makes sense, without cycles', async () => {
  const { root } = await inspectFiles('a: b nope\nb: a\nc: (\n');
  const edges = [...root.recipes.values()].map(({ name, dependencies }) => [name, dependencies.length]);
  expect(edges).toEqual([
    ['a', 1],
    ['b', 0],
  ]);
});

test('unsaved text wins over the disk, which supplies the rest', async () => {
  const p = project('saved:\n', { 'm.just': 'b:\n', 'gone.just': '' });
  const readFile = (path) => {
    if (path.endsWith('gone.just')) throw Object.assign(new Error('gone'), { code: 'ENOENT' });
    return path === p.path('justfile') ? 'mod m\nmod? gone\na: m::b\n' : undefined;
  };
  const { errors, root } = await inspect(p.path('justfile'), { readFile });
  expect([errors, [...root.recipes.keys()], [...root.absentModules]]).toEqual([[], ['a'], ['gone']]);
});

test('a justfile that cannot be read is an error like any other', async () => {
  const { errors } = await inspect('/unsaved/justfile', { readFile: () => Promise.reject(new Error('no way')) });
  expect(errors.map(({ message }) => message)).toEqual(['cannot read `/unsaved/justfile`: no way']);
});

test('errors in Markdown are on the lines of the document', async () => {
  const { errors } = await inspectFiles({ 'a.md': '# Title\n\n```just\na: b\n```\n' }, 'a.md');
  expect(errors.map(({ at }) => [at.source.path, lineOf(at)])).toEqual([['/unsaved/a.md', 4]]);
});

test('Markdown finds files only by absolute paths, as in a run', async () => {
  const text = '```just\nimport "b"\nmod? m\nimport "/unsaved/b"\n```\n';
  const { errors, files } = await inspectFiles({ 'a.md': text, b: '', 'm.just': '' }, 'a.md');
  expect(errors.map(({ at }) => lineOf(at))).toEqual([2]);
  expect(files.map(({ ast }) => ast.source.label)).toEqual(['a.md', 'b']);
});

test('the first error is the one that a plain run reports', async () => {
  const p = project();
  let runs = 0;
  const projects = fc.oneof(
    fc.nat().map((seed) => generateProject(seed).files),
    fc.tuple(fc.nat(), anyText).map(([seed, text]) => {
      const { files } = generateProject(seed);
      return { ...files, justfile: files.justfile + text };
    }),
  );
  const property = fc.asyncProperty(projects, async (files) => {
    const directory = String(runs++);
    p.write(Object.fromEntries(Object.entries(files).map(([name, text]) => [`${directory}/${name}`, text])));
    const justfile = p.path(`${directory}/justfile`);
    const options = { overrides: [], unstable: false, tempdir: undefined };
    const plain = await loadJustfiles({ justfile, workingDirectory: p.path(directory) }, options).then(
      () => undefined,
      (error) => error,
    );
    const [first] = (await inspect(justfile)).errors;
    expect([first?.message, first?.help]).toEqual([plain?.message, plain?.help]);
    // A few errors have a place only when they are collected.
    const { source, start } = plain?.at ?? first?.at ?? {};
    expect([first?.at.source.path, first?.at.start]).toEqual([source?.path, start]);
  });
  await fc.assert(property, { seed: 1, numRuns: 300 });
});

test('one damaged item gives one error', async () => {
  const marks = fc.constantFrom(...'%"\'`()[]{}=,;\\', '{{', '"""', ' := ');
  const property = fc.asyncProperty(fc.nat(), fc.nat(), fc.nat(), marks, async (seed, which, where, mark) => {
    const { files } = generateProject(seed, false);
    const whole = await inspectFiles(files);
    const items = whole.files[0].ast.items.filter(({ kind }) => kind !== 'comment');
    fc.pre(whole.errors.length === 0 && items.length > 0);
    const { span, name } = items[which % items.length];
    const at = span.start + (where % (span.end - span.start + 1));
    // Before the end of a name, an `=` makes the item define another.
    fc.pre(!mark.includes('=') || at >= (name ?? span).end);
    const justfile = files.justfile.slice(0, at) + mark + files.justfile.slice(at);
    const damaged = await inspectFiles({ ...files, justfile });
    fc.pre(damaged.files[0].errors.length > 0);
    expect({ justfile, errors: damaged.errors.length }).toEqual({ justfile, errors: 1 });
  });
  await fc.assert(property, { seed: 1, numRuns: 400 });
});
