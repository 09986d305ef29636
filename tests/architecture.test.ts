// The linter keeps the folders of src/ in layers. This does the same for the folders inside run/ and cache/.
import * as fs from 'node:fs';
import { posix } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from './support/project.js';

/** A folder may import only from those before it. The files directly in run/ and cache/ come last. */
const LAYERS = {
  cache: ['store', 'recipe', 'record', 'just', 'skip', 'restore', 'legacy', '.'],
  run: ['invoke', 'graph', 'output', 'execute', 'cache', 'schedule', 'lifetime', 'restart', 'report', '.'],
};

const sourcesIn = (folder) =>
  fs.readdirSync(`${ROOT}/src/${folder}`, { recursive: true }).filter((name) => name.endsWith('.ts'));
const textOf = (folder, file) => fs.readFileSync(`${ROOT}/src/${folder}/${file}`, 'utf8');

test.each(Object.entries(LAYERS))('the folders of %s/ import in one direction, types included', (folder, layers) => {
  const rankOf = (file) => layers.indexOf(file.includes('/') ? file.split('/')[0] : '.');
  const faults = sourcesIn(folder).flatMap((file) => {
    const imported = Array.from(textOf(folder, file).matchAll(/'(\.\.?\/[^']*\.js)'/g), ([, path]) =>
      posix.join(posix.dirname(file), path),
    );
    const later = imported.filter((path) => !path.startsWith('..') && rankOf(path) > rankOf(file));
    return rankOf(file) < 0 ? [`${file} has no layer`] : later.map((path) => `${file} imports ${path}`);
  });
  expect(faults).toEqual([]);
});

test.each([
  ['`--no-deps`', /noDependencies/, ['cli/request.ts', 'model/config.ts', 'run/graph/graph.ts']],
  [
    'the names that 0.2.0 gave to recipes',
    /former[A-Z]|Former[A-Z]/,
    [
      'cache/legacy/adapter.ts',
      'cache/legacy/format-1.ts',
      'cache/legacy/former-names.ts',
      'cli/commands/clean.ts',
      'run/cache/legacy.ts',
    ],
  ],
])('only a few files know of %s', (_, pattern, files) => {
  expect(
    sourcesIn('.')
      .filter((file) => pattern.test(textOf('.', file)))
      .sort(),
  ).toEqual(files);
});
