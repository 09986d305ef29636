import { lstatSync, readdirSync, renameSync } from 'node:fs';
import { expect, test } from 'vitest';
import { linkOrCopy } from '../../../src/system/process/nested-just.js';
import { project } from '../../support/project.js';

test("the standalone build's `just.exe` is no symbolic link, and follows an upgrade", () => {
  const folder = project(undefined, { 'jr.exe': 'old', upgrade: 'newer' });
  const link = () => linkOrCopy(folder.path('jr.exe'), folder.path('just.exe'));
  link();
  expect([lstatSync(folder.path('just.exe')).isFile(), folder.read('just.exe')]).toEqual([true, 'old']);
  renameSync(folder.path('upgrade'), folder.path('jr.exe'));
  link();
  expect(folder.read('just.exe')).toBe('newer');
  expect(readdirSync(folder.dir).sort()).toEqual(['jr.exe', 'just.exe']);
});
