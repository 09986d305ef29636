import { expect, test } from 'vitest';
import { compile, diagnostic } from '../support/compile.js';

test.each([
  ['a:\na:', '2:1 the recipe `a` on line 2 has the same name as the recipe on line 1'],
  ['a:\nalias a := b\nb:', '2:7 the alias `a` on line 2'],
  ['x := ""\nx := ""', '2:1 variable `x` is defined twice'],
  ['x := y\ny := z\nz := y', '2:1 variable `y` depends on itself: `y -> z -> y`'],
  ['x := f()\nf() := x', '1:1 variable `x` depends on itself'],
  ['name := ""\na:\n  {{nmae}}', '3:5 variable `nmae` is not defined (did you mean `name`?)'],
  ['a:\n  {{HOME}}', "write `env('HOME')`"],
  ['a:\n  {{end}}', 'write `{{{{`'],
  ['a x=y y="":', '1:5 variable `y` is not defined'],
  ['x := uppercas("")', '1:6 there is no function `uppercas` (did you mean `uppercase`?)'],
  ['x := join("a")', '1:6 function `join` takes 2 or more arguments, but is given 1'],
  ['a: b\nb: a', '2:4 recipe `b` depends on itself: `a -> b -> a`'],
  ['a: buidl\nbuild:', '1:4 recipe `a` depends on `buidl`, which is not a recipe (did you mean `build`?)'],
  ['a: b\n[dragonfly]\nb:', '`b` is only defined for dragonfly'],
  ['a: b\nb x:', '1:4 recipe `b` takes 1 argument, but is given 0'],
  ['a x="" y:', '1:8 parameter `y` needs a default'],
  ['a:\n  b\n   c', '3:3 this line is indented more'],
  ['[extension("x")]\na:', '2:1 recipe `a` is not a script'],
  ['[default]\nb:\n[default]\na:\n[default]\nc:', '4:1 recipe `a` is marked `[default]`'],
  ['[arg("x", long, min="1", multiple)]\na x:', '1:26 the `multiple` key needs `set lists`'],
  ['x := []', '1:6 a list needs `set lists`'],
  ['a: *(b *"")\nb x:', '1:6 a mapped dependency needs `set lists`'],
  ['x := `a`\nset tempdir := x', '2:16 variable `x` cannot be used where a constant is needed'],
  ['set no-cd\nset working-directory := ""', '2:5 `working-directory` cannot be combined with `no-cd`'],
  ['[arg("x", pattern="(")]\na x:', '1:11 invalid regular expression'],
  ['[metadata("jr:input", "x")]\na:', '1:11 jr has no metadata key `jr:input` (did you mean `jr:inputs`?)'],
  ['[metadata("jr:observe")]\na:', '(the keys are `jr:allow`, `jr:cache`, `jr:clean`, `jr:dotenv`, '],
  ['[metadata("jr:restore", "dist")]\na:', '1:25 `jr:restore` takes no values'],
  ['[metadata("jr:env", "CC=gcc")]\na:', '1:21 `CC=gcc` is not the name of an environment variable'],
  ['[metadata("jr:service")]\na:', '1:11 `jr:service` must be followed by'],
  ['[metadata("jr:service", "5432")]\na:', '1:25 `5432` does not say when the service is ready'],
  ['[metadata("jr:service", "port:0")]\na:', '1:25 `port:` must be followed by a number'],
  ['[metadata("jr:service", "port:65536")]\na:', '1:25 `port:` must be followed by a number'],
  ['[metadata("jr:service", "http://")]\na:', '1:25 `http://` is not a valid URL'],
  ['[metadata("jr:service", "line:")]\na:', '1:25 `line:` must be followed by'],
  ['[metadata("jr:service", "line:(")]\na:', '1:25 invalid regular expression'],
  ['[metadata("jr:service", "command: ")]\na:', '1:25 `command:` must be followed by'],
  ['[metadata("jr:service", "port:1", "60")]\na:', '1:35 `60` is neither a time limit nor an option'],
  ['[metadata("jr:service", "port:1", "1s", "2s")]\na:', '1:41 `jr:service` takes only one'],
  ['[metadata("jr:service", "port:1", "jr:service", "port:2")]\na:', '1:35 a recipe may have only one'],
  ['[metadata("jr:inputs")]\na:', '`jr:inputs` must be followed by'],
  [
    '[metadata("jr:finally", "dwon")]\na:\ndown:',
    '1:25 recipe `a` has the `jr:finally` clean-up `dwon`, which is not a recipe (did you mean `down`?)',
  ],
  ['[metadata("jr:finally", "b")]\na:\nb: a', 'depends on itself'],
  [
    '[metadata("jr:finally", "b")]\na:\nb x:',
    'recipe `b` takes 1 argument, but is given 0 (`jr:finally` cannot pass arguments',
  ],
])('%j is an error', async (text, message) => {
  expect(await diagnostic(() => compile(text))).toContain(message);
});

test('variables are ordered after those that they refer to', async () => {
  expect([...(await compile('z := ""\nb := y + d\ny := ""\nd := ""\na := z')).assignments.keys()]).toEqual([
    'z',
    'a',
    'y',
    'd',
    'b',
  ]);
});

test('settings and doc attributes are evaluated as constants', async () => {
  const { settings, recipes } = await compile(
    'd := "a"\nset working-directory := d / "b"\n[doc(f" about {{d}} ")]\nr:',
  );
  expect([settings['working-directory'], recipes.get('r').doc]).toEqual(['a/b', 'about a']);
});

test('what needs an absent optional module is disabled, however indirectly', async () => {
  const { recipes, disabled } = await compile('mod? m\na: m::x\nb: a\nalias c := b\nd:');
  expect([[...recipes.keys()], [...disabled.keys()]]).toEqual([['d'], ['a', 'b', 'c']]);
});

test('metadata that is not for jr is left alone', async () => {
  const { recipes } = await compile('[metadata("other", "jr:nonsense")]\na:\nb:');
  expect(recipes.get('a').extensions).toEqual(recipes.get('b').extensions);
});

test('a recipe is not suggested as its own dependency', async () => {
  await expect(compile('test: tests')).rejects.toMatchObject({ help: [] });
  await expect(compile('test: tests\ntexts:')).rejects.toMatchObject({ help: ['did you mean `texts`?'] });
});
