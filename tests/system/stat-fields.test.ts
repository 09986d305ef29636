import { lstatSync, mkdirSync, statSync, symlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { statFields } from '../../src/system/files/stat-fields.js';
import { scratchDirectory } from '../support/scratch.js';

function outcome(stat, path) {
  try {
    const stats = stat(path);
    const fields = ['dev', 'mode', 'ino', 'size', 'mtimeMs', 'ctimeMs', 'birthtimeMs'];
    // Following a link may move its time of access.
    return stats && [...fields.map((field) => stats[field]), stats.isFile() && stats.atimeMs];
  } catch (error) {
    return error.code;
  }
}

test.each([
  ['stat', statSync],
  ['lstat', (path) => lstatSync(path, { throwIfNoEntry: false })],
])('%s gives what Node does, so stored stamps stay valid', (call, usual) => {
  const directory = scratchDirectory();
  const at = (name) => join(directory, name);
  for (const name of ['file', 'é 😀', 'old', 'fraction']) writeFileSync(at(name), name, { mode: 0o751 });
  utimesSync(at('old'), 0, new Date(-86_400_500));
  utimesSync(at('fraction'), 0, 1_700_000_000.123456);
  mkdirSync(at('folder'));
  symlinkSync('file', at('link'));
  symlinkSync('nowhere', at('broken'));
  symlinkSync('loop', at('loop'));
  const names = ['file', 'é 😀', 'old', 'fraction', 'folder', 'link', 'broken', 'loop', 'missing', 'file/x', 'file\0x'];
  const paths = [...names.map(at), Buffer.from(at('file'))];
  const own = (path) => statFields(call, path);
  expect(paths.map((path) => outcome(own, path))).toEqual(paths.map((path) => outcome(usual, path)));
});
