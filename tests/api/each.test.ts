// `jr:each` in the library.
import { expect, test } from 'vitest';
import { load } from '../../src/api/index.js';
import { EACH_JUSTFILE, eachProject } from '../support/each-tools.js';

test('a recipe gives its values, and its dependencies name recipes', async () => {
  const { recipes } = await load(eachProject(`${EACH_JUSTFILE}[metadata("jr:needs", "build")]\nci:\n`).dir);
  const [build, tests, html, ci] = recipes;
  expect(build.values).toEqual([
    {
      text: 'packages/app',
      kind: 'package',
      name: '@shop/app',
      dependencies: [{ path: 'build', value: 'packages/core', after: false }],
    },
    { text: 'packages/core', kind: 'package', name: '@shop/core', dependencies: [] },
  ]);
  expect([html.values[0], ci.values]).toEqual([
    { text: 'docs/a.md', kind: 'file', name: null, dependencies: [] },
    null,
  ]);
  expect(build.parameters[0].required).toBe(false);
  const onBuild = (...args) => [{ path: 'build', arguments: args, after: false }];
  expect([build, tests, ci].map(({ dependencies }) => dependencies)).toEqual([
    onBuild(),
    onBuild('package'),
    onBuild(),
  ]);
});

test('values that cannot be found give an empty list and a diagnostic for each recipe', async () => {
  const { recipes, diagnostics } = await load(eachProject(EACH_JUSTFILE, []).dir);
  expect(recipes[0].values).toEqual([]);
  expect(diagnostics).toMatchObject(
    [2, 7].map((line) => ({ line, message: expect.stringContaining('has no packages') })),
  );
});
