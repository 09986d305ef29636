import { readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { ok, project, waitFor } from '../support/project.js';

describe('[cache]', () => {
  const BUILD = 'set unstable\n[script, cache(inputs="in", outputs="out")]\na:\n  cp in out; echo ran';

  test('runs again only when an input changes or an output goes', () => {
    const cached = project(BUILD, { in: '1' });
    expect([cached.run().stdout, cached.run().stdout]).toEqual(['ran\n', '']);
    expect(cached.write({ in: '2' }).run().stdout).toBe('ran\n');
    expect(cached.shell('rm out; jr; jr --no-cache').stdout).toBe('ran\nran\n');
    expect(cached.run('--clean')).toEqual(ok('', 'removed 2 cache entries\n'));
    expect(cached.exists('.justcache')).toBe(false);
  });

  test('has the key and the entry of just 1.59.0', () => {
    const cached = project('set unstable\n[script, cache(extra="e"), working-directory("/")]\na $x="1":\n  true');
    cached.run();
    expect(readdirSync(cached.path('.justcache'))).toEqual([
      '935273a27578ab49cba4eda14c83bb6021c2b87ae9062865c974ba6255ed7061.json',
    ]);
    expect(cached.shell('cat .justcache/*').stdout).toBe('{"recipe":"a"}');
  });

  const SLOW = `set unstable\n[script, cache]\na:\n  echo ran >> log; ${waitFor('go')}`;

  test('concurrent runs execute once', async () => {
    const cached = project(SLOW);
    const runs = [cached.start('-v'), cached.start('-v'), cached.start('-v')];
    await expect
      .poll(() => cached.exists('log') && runs.every((run) => run.stderr().includes('running recipe')))
      .toBe(true);
    cached.write({ go: '' });
    expect((await Promise.all(runs.map((run) => run.exited))).map(({ status }) => status)).toEqual([0, 0, 0]);
    expect(cached.read('log')).toBe('ran\n');
  });

  test.each(['SIGKILL', 'SIGTERM'])('a run ended by %s leaves neither a hit nor a lock', async (signal) => {
    const cached = project(SLOW);
    const killed = cached.start();
    await expect.poll(() => cached.read('log')).toBe('ran\n');
    killed.signalGroup(signal);
    await killed.exited;
    expect(cached.write({ go: '' }).run()).toEqual(ok(''));
    expect(cached.read('log')).toBe('ran\nran\n');
  });
});
