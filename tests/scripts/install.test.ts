import * as fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { chooseDirectory, install, userPath } from '../../scripts/release/install.js';
import { scratchDirectory } from '../support/scratch.js';

function program(directory, version) {
  fs.mkdirSync(directory, { recursive: true });
  fs.writeFileSync(join(directory, 'jr'), `#!/bin/sh\necho '${version}'\n`, { mode: 0o755 });
  return join(directory, 'jr');
}

function places() {
  const top = scratchDirectory();
  const built = program(join(top, 'dist'), 'jr 9.0.0 (matches just 1.59.0)');
  return { top, built, bin: join(top, 'my bin'), target: join(top, 'my bin/jr') };
}

test("it goes to ~/.local/bin, or to npm's directory if only that is on PATH", () => {
  const home = scratchDirectory();
  const [own, npm, absent] = [join(home, '.local/bin'), scratchDirectory(), join(home, 'absent')];
  expect([
    chooseDirectory([npm, own], home, npm),
    chooseDirectory([npm], home, npm),
    chooseDirectory([], home, npm),
    chooseDirectory([absent], home, absent),
  ]).toEqual([own, npm, own, own]);
});

test("the directories that `npm run` adds are not the user's", () => {
  expect(userPath('/a/node_modules/.bin:/npm/lib/node-gyp-bin:/usr/bin/::/bin')).toEqual(['/usr/bin', '/bin']);
});

test('it makes the directory, and says what keeps the shell from finding the new jr', () => {
  const { top, built, bin, target } = places();
  const earlier = program(join(top, 'earlier'), 'other');
  expect([[bin], [], [join(top, 'earlier'), bin]].map((path) => install(built, bin, path).slice(1))).toEqual([
    [],
    [expect.stringContaining(`add ${bin} to your PATH`)],
    [expect.stringContaining(`${earlier} comes first`)],
  ]);
  expect([fs.readdirSync(bin), fs.statSync(target).mode]).toEqual([['jr'], fs.statSync(built).mode]);
});

test("it replaces npm's link to jr, and not the file behind it", () => {
  const { top, built, bin, target } = places();
  const packaged = program(join(top, 'package'), 'jr 0.1.0 (matches just 1.59.0)');
  fs.mkdirSync(bin);
  fs.symlinkSync(packaged, target);
  install(built, bin, [bin]);
  expect([target, packaged].map((path) => fs.readFileSync(path, 'utf8').includes('9.0.0'))).toEqual([true, false]);
});

test('it leaves another program of that name alone', () => {
  const { built, bin, target } = places();
  program(bin, 'jr 2.0, a JSON tool');
  expect(() => install(built, bin, [bin])).toThrow('is another program');
  expect(fs.readFileSync(target, 'utf8')).toContain('JSON');
});
