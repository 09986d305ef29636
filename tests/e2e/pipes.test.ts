import { describe, expect, test } from 'vitest';
import { ok, project, waitFor } from '../support/project.js';

describe('a backtick', () => {
  test.each([
    ['is quick', 'echo abc', 3],
    ['fills the pipe exactly', "head -c 65536 /dev/zero | tr '\\0' x", 65_536],
    ['overfills it', "head -c 1000000 /dev/zero | tr '\\0' x", 1_000_000],
    ['writes early and late', 'printf ab; sleep 0.1; printf c', 3],
    ['leaves the writing to a background process', '(sleep 0.1; printf bc) & printf a', 3],
    ['opens its output by name', 'printf a > /dev/stdout; printf bc > /dev/stdout', 3],
  ])('gives all its output when it %s', (_, command, length) => {
    const { stdout, status } = project(`v := \`${command}\``).run('--evaluate v');
    expect([status, stdout.length]).toEqual([0, length]);
  });

  test('has a real pipe, however many run at once', () => {
    const names = Array.from({ length: 20 }, (_, index) => `r${index}`);
    const recipes = names.map((name) => `${name}:\n  @echo {{\`test -p /dev/stdout && echo pipe\`}}\n`);
    const subject = project(`[parallel]\nall: ${names.join(' ')}\n${recipes.join('')}`);
    expect([subject.run(), subject.leftovers()]).toEqual([ok('pipe\n'.repeat(20)), []]);
  });
});

describe.each(['prefixed', 'grouped', 'failures'])('under --output %s, a background process', (mode) => {
  test('outlives jr, and is still heard on both streams', async () => {
    const subject = project(`a:\n  @(${waitFor('go')}; echo out; echo err >&2; touch alive) &`);
    const run = subject.start(['--output', mode]);
    expect(await run.exited).toEqual(ok(''));
    subject.write({ go: '' });
    await expect.poll(() => [subject.exists('alive'), run.stdout(), run.stderr()]).toEqual([true, 'out\n', 'err\n']);
  });
});

test("jr's output ends when the background process does", () => {
  const subject = project('a:\n  @(sleep 0.3; echo late) &');
  expect(subject.shell('jr --output prefixed 2>&1 | cat').stdout).toMatch(/^(\[a\] )?late\n$/);
});
