// What macOS and Windows do differently, injected into jr on this machine.
import * as fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { ok, project, ROOT, waitFor } from '../support/project.js';

const NODE_OPTIONS = `--require ${JSON.stringify(`${ROOT}/tests/support/other-system.cjs`)}`;
const HEAD = '[metadata("jr:inputs", "in", "jr:outputs", "dist", "jr:restore")]\nbuild:\n';
const RESTORED = 'restored `build` from the cache\n';

describe('where a process id does not tell who holds a lock', () => {
  const env = { NODE_OPTIONS, JR_TEST_PLATFORM: 'darwin' };
  const slow = () => project(`${HEAD}  @touch started; ${waitFor('go')}; touch dist; echo ran`, { in: '' });
  const claimIn = (subject) =>
    `.justcache/${fs.readdirSync(subject.path('.justcache')).find((name) => name.includes('.lock-'))}`;

  test('a claim whose id another process has got expires, and the wait is explained', async () => {
    const subject = slow();
    const killed = subject.start([], { env });
    await expect.poll(() => subject.exists('started')).toBe(true);
    killed.signalGroup('SIGKILL');
    await killed.exited;
    const inherited = subject.path(claimIn(subject).replace(/lock-\d+/, `lock-${process.pid}`));
    fs.renameSync(subject.path(claimIn(subject)), inherited);
    fs.utimesSync(inherited, 1, 1);
    expect(subject.write({ go: '' }).run([], { env })).toEqual(
      ok('ran\n', `waiting for process ${process.pid}, which is running \`build\`\n`),
    );
  });

  test('a holder that lives renews its claim, and is waited for', async () => {
    const subject = slow();
    const holder = subject.start([], { env });
    await expect.poll(() => subject.exists('started')).toBe(true);
    const claim = subject.path(claimIn(subject));
    const waiter = subject.start([], { env });
    await expect.poll(waiter.stderr).toBe(`waiting for process ${holder.child.pid}, which is running \`build\`\n`);
    // It looks so after the machine has slept.
    fs.utimesSync(claim, 1, 1);
    await expect.poll(() => fs.statSync(claim).mtimeMs).toBeGreaterThan(1000);
    subject.write({ go: '' });
    expect([(await holder.exited).stdout, (await waiter.exited).stdout]).toEqual(['ran\n', '']);
  });
});

describe('while a scanner has a file open', () => {
  const copier = () => project(`${HEAD}  @cp in dist; echo ran`, { in: '' });

  test.each(['EPERM', 'EACCES', 'EBUSY'])('a rename that fails with %s is tried again', (code) => {
    const env = { NODE_OPTIONS, JR_TEST_RENAME: `${code} 3` };
    expect(copier().shell('jr; jr; rm dist; jr', { env })).toEqual(
      ok('ran\n', `skipping \`build\`: up to date\n${RESTORED}`),
    );
  });

  test('a record that cannot be written is one warning, and the old one no longer counts', () => {
    const subject = project('[metadata("jr:inputs", "in")]\nbuild:\n  @echo ran', { in: '1' });
    subject.run();
    expect(subject.write({ in: '2' }).run([], { env: { NODE_OPTIONS, JR_TEST_RENAME: 'EBUSY 99' } })).toEqual(
      ok('ran\n', 'warning: cannot update `.justcache` for recipe `build`: the file is in use\n'),
    );
    expect(subject.write({ in: '1' }).run()).toEqual(ok('ran\n'));
  });
});

test('a recipe runs, and is restored, where there is no place for its record', () => {
  const { status, stdout, stderr } = project(`${HEAD}  @cp in dist; echo ran`, { in: '', '.justcache': '' }).shell(
    'jr && rm dist && jr',
  );
  expect([status, stdout, stderr.replace(/`: .*/g, '`')]).toEqual([
    0,
    'ran\n',
    `${'warning: cannot update `.justcache` for recipe `build`\n'.repeat(2)}${RESTORED}`,
  ]);
});

describe.each([
  ['dist/Button.js', 'dist/button.js'],
  ['dist/Parts/a.js', 'dist/parts/a.js'],
])('where names ignore case, `%s`', (upper, lower) => {
  const env = { NODE_OPTIONS, JR_TEST_IGNORE_CASE: '1' };
  function renamed() {
    const subject = project(`${HEAD}  @rm -rf dist; mkdir -p $(dirname $(cat in)); echo made > $(cat in); echo ran`);
    subject.write({ '.gitignore': 'dist' });
    for (const name of [lower, upper]) subject.write({ in: name }).run([], { env });
    return subject.write({ in: lower });
  }

  test('makes way for the other spelling', () => {
    expect(renamed().shell('jr; find dist -type f', { env })).toEqual(ok(`${lower}\n`, RESTORED));
  });

  test('does not if the user has edited it', () => {
    expect(
      renamed()
        .write({ [upper]: 'mine' })
        .run([], { env }),
    ).toEqual(ok('ran\n'));
  });
});
