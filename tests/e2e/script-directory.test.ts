import { expect, test } from 'vitest';
import { ok, project } from '../support/project.js';

const SHOW = 'ls -ld "$TMPDIR"/just-?????? | cut -c1-10';

test.each([
  ['a shebang recipe', `a:\n  #!/bin/sh\n  ${SHOW}`, []],
  ['a script with captured output', `[script]\na:\n  ${SHOW} > seen\n  cat seen`, ['--output', 'grouped']],
])('a glob finds the one private directory of %s', (_, justfile, args) => {
  const subject = project(justfile);
  expect(subject.run(args).stdout.match(/^d[rwx-]{9}$/gm)).toEqual(['drwx------']);
  expect(subject.leftovers()).toEqual([]);
});

test('the copy of a justfile from standard input is in one too', () => {
  expect(project().run('-f -', { stdin: `a:\n  @${SHOW}` })).toEqual(ok('drwx------\n'));
});
