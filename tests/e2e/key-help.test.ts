import { expect, test } from 'vitest';
import { ok, project } from '../support/project.js';

test.each([
  ['[jr:cache]', '"jr:cache"'],
  ['[cache]', '"jr:cache"'],
  ['[inputs("src")]', '"jr:inputs", "src"'],
])('a plain run says how to write %s', (attribute, values) => {
  const { status, stderr } = project(`${attribute}\na:\n  true\n`).run('a');
  expect(status).toBe(1);
  expect(stderr).toContain(`write \`[metadata(${values})]\``);
  expect(stderr).not.toContain('did you mean');
});

test('a key without its prefix leaves a run as it is', () => {
  const subject = project('[metadata("inputs", "justfile")]\na:\n  @echo ran\n');
  expect([subject.run('a'), subject.run('a')]).toEqual([ok('ran\n'), ok('ran\n')]);
});
