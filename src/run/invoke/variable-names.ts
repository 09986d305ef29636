// The names in `jr:env` and `jr:secret`, which have the same wildcards as a file name.
import { compileName, type NameTest } from '../../fileset/name-glob.js';
import { foldName, HOST } from '../../system/platform.js';

function testOf(entry: string): string | NameTest {
  return compileName(foldName(entry, HOST));
}

export function hasWildcard(entry: string): boolean {
  return typeof testOf(entry) !== 'string';
}

export function namesVariable(entry: string, name: string): boolean {
  const test = testOf(entry);
  return typeof test === 'string' ? test === foldName(name, HOST) : test(foldName(name, HOST));
}
