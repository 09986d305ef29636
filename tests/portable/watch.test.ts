import { expect, test } from 'vitest';
import { NODE_SHELL, sandbox } from './sandbox.js';

test('`--watch` follows a directory that is recreated, and passes over outputs and what is ignored', async () => {
  const justfile = `${NODE_SHELL}[metadata("jr:outputs", "out.txt")]\na:\n  @fs.writeFileSync('out.txt', '')\nremove:\n  @fs.rmSync('src/lib', { recursive: true })`;
  const subject = sandbox(justfile, { '.gitignore': '/src/gen\n', 'src/lib/a': '', 'src/gen/a': '' });
  const run = subject.start(['--watch']);
  const runs = () => run.stderr().split('waiting for changes').length - 1;
  await expect.poll(runs).toBe(1);
  await subject.run(['remove']);
  await expect.poll(runs).toBe(2);
  subject.write({ 'src/lib/b': '' });
  await expect.poll(runs).toBe(3);
  subject.write({ 'src/lib/b': 'more', 'src/gen/a': 'more' });
  await expect.poll(runs).toBe(4);
  expect(
    run
      .stderr()
      .replaceAll('\\', '/')
      .match(/\S+(?= changed)/g),
  ).toEqual(['src/lib/a', 'src/lib/b', 'src/lib/b']);
});
