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
  expect([[bin], [], [join(top, 'earlier'), bin]].map((path) => install(built, bin, path).slice(2))).toEqual([
    [],
    [expect.stringContaining(`add ${bin} to your PATH`)],
    [expect.stringContaining(`${earlier} comes first`)],
  ]);
  expect([fs.readdirSync(bin), fs.statSync(target).mode]).toEqual([['jr', 'jr-lsp'], fs.statSync(built).mode]);
});

test('it replaces a link to jr, and not the file behind it', () => {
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

test.each([
  ['jr', 'jr-lsp', true],
  ['jr.exe', 'jr-lsp.exe', false],
])('%s gets %s beside it, in place of an earlier one', (name, server, isLink) => {
  const { top, built, bin } = places();
  fs.renameSync(built, join(top, name));
  fs.renameSync(program(bin, 'jr 0.1.0 (matches just 1.59.0)'), join(bin, server));
  const installed = [name, server].map((file) => `installed ${join(bin, file)}`);
  expect([install(join(top, name), bin, [bin]), install(join(top, name), bin, [bin])]).toEqual([installed, installed]);
  expect(fs.readFileSync(join(bin, server), 'utf8')).toContain('9.0.0');
  expect(fs.lstatSync(join(bin, server)).isSymbolicLink()).toBe(isLink);
});

test.each([
  ['program', (path) => fs.writeFileSync(path, '#!/bin/sh\necho other\n', { mode: 0o755 })],
  ['plain file', (path) => fs.writeFileSync(path, 'notes')],
  ['directory', (path) => fs.mkdirSync(path)],
  ['link to nothing', (path) => fs.symlinkSync('elsewhere', path)],
])("it installs jr, but leaves a stranger's %s named jr-lsp alone", (_, make) => {
  const { built, bin, target } = places();
  fs.mkdirSync(bin);
  make(join(bin, 'jr-lsp'));
  const { ino, mtimeMs } = fs.lstatSync(join(bin, 'jr-lsp'));
  expect(install(built, bin, [bin])).toEqual([`installed ${target}`, expect.stringContaining('is another program')]);
  expect(fs.lstatSync(join(bin, 'jr-lsp'))).toMatchObject({ ino, mtimeMs });
});

test("it does not take the place of a global package's program, which npm would replace again", () => {
  const { top, built } = places();
  const packaged = program(join(top, 'lib/node_modules/jr'), 'jr 0.3.0 (matches just 1.59.0)');
  fs.mkdirSync(join(top, 'bin'));
  fs.symlinkSync(packaged, join(top, 'bin/jr'));
  expect(() => install(built, join(top, 'bin'), [])).toThrow('run `npm uninstall --global jr` first');
  expect(fs.readlinkSync(join(top, 'bin/jr'))).toBe(packaged);
  expect(install(built, join(top, 'other'), [])[0]).toContain('installed');
});
