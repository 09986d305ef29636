import * as fs from 'node:fs';
import fc from 'fast-check';
import { FAILSAFE_SCHEMA, loadAll } from 'js-yaml';
import { expect, test } from 'vitest';
import { readSimpleYaml } from '../../src/workspace/locks/yaml.js';
import { ROOT } from '../support/project.js';

const byLibrary = (text) => loadAll(text, { schema: FAILSAFE_SCHEMA });

const SAMPLE = `# A comment
---
pnpm: 1.10
---
'@s/a@1(b@2)':
  resolution: {integrity: sha512-a+/=, tarball: http://a:1/b}
  os: [aix, '!win32']
  engines: {node: ^20.1 || >= 22}

  deprecated: 'It''s old ☹'
  peers:
    - a
    - '@s/b'
"a@npm:^1, a@npm:1":
  range: ^1 || ^2
  none: {}
`;

test.each([
  ['a sample', SAMPLE],
  ['Windows line ends', SAMPLE.replaceAll('\n', '\r\n')],
  ["pnpm's own file", fs.readFileSync(`${ROOT}/fixtures/workspace/pnpm-lock.yaml`, 'utf8')],
])('%s is read without js-yaml', (_, text) => {
  expect(readSimpleYaml(text)).toEqual(byLibrary(text));
});

test('whatever is read without js-yaml is read as js-yaml does', () => {
  const pieces = [
    ...' \n\r\t:-#\'"\\,{}[]&*!|>?%@`a.',
    '',
    '  ',
    ': ',
    '- ',
    ' #',
    '---\n',
    '...',
    '\n  ',
    'a: b\n',
    '<<',
  ];
  const edit = fc.tuple(fc.nat(SAMPLE.length), fc.constantFrom(0, 0, 1, 2, 8, 30), fc.constantFrom(...pieces));
  const edited = (text, [at, length, piece]) => text.slice(0, at) + piece + text.slice(at + length);
  fc.assert(
    fc.property(fc.array(edit, { minLength: 1, maxLength: 3 }), (edits) => {
      const text = edits.reduce(edited, SAMPLE);
      const documents = readSimpleYaml(text);
      expect(documents).toEqual(documents && byLibrary(text));
    }),
    { numRuns: 5000 },
  );
});
