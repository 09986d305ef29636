import { symlinkSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import { checkout, forge, machine, RESTORED } from './support.js';

vi.mock('../../../src/system/platform.js', async (original) => ({ ...(await original()), HOST: 'windows' }));
vi.mock('node:fs', async (original) => {
  const fs = await original();
  return { ...fs, symlinkSync: vi.fn<typeof symlinkSync>(fs.symlinkSync) };
});

test('on Windows, a link to a directory is restored as a junction, even by way of another link', async () => {
  const [cache, { root, outputs }] = [machine(), checkout()];
  const link = (name, linkname) => ({ name: `dist/${name}`, type: 'symlink', linkname });
  const links = [link('first', 'second'), link('second', 'real'), link('file', 'real/a'), link('broken', 'gone')];
  cache.plantArchive(await forge([...links, { name: 'dist/real/a' }]));
  expect(await cache.restore({ outputs })).toEqual(RESTORED);
  expect(symlinkSync.mock.calls).toEqual([
    [`${root}/dist/real`, `${root}/dist/second`, 'junction'],
    ['real/a', `${root}/dist/file`, 'file'],
    [`${root}/dist/second`, `${root}/dist/first`, 'junction'],
    ['gone', `${root}/dist/broken`, 'file'],
  ]);
});
