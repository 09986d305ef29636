import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { version } from '../../package.json';
import { tarGzip, zip } from '../../scripts/release/archives.js';
import { bunName, hostTarget, isWindows, RELEASE_TARGETS } from '../../scripts/release/targets.js';
import { commandsUnder } from '../support/package.js';
import { has, ok, project, ROOT } from '../support/project.js';

const MEMBERS = [
  { name: 'jr', content: Buffer.from('#!/bin/sh\necho ran\n'), mode: 0o755 },
  { name: 'LICENSE', content: Buffer.from('terms\n'), mode: 0o644 },
];

test("the system's tar unpacks an executable that runs, and a link to it", async () => {
  const subject = project(undefined, { 'a.tar.gz': await tarGzip(MEMBERS, [{ name: 'link', target: 'jr' }]) });
  expect(subject.shell('tar xzf a.tar.gz && test -L link && ./link && test ! -x LICENSE && cat LICENSE')).toEqual(
    ok('ran\nterms\n'),
  );
});

test.runIf(has('unzip'))("the system's unzip reads the archive for Windows", () => {
  expect(project(undefined, { 'a.zip': zip(MEMBERS) }).shell('unzip -p a.zip LICENSE')).toEqual(ok('terms\n'));
});

test("each target has the name of one of Bun's packages", () => {
  expect(RELEASE_TARGETS.map(bunName)).toEqual([
    'bun-linux-x64',
    'bun-linux-aarch64',
    'bun-linux-x64-musl',
    'bun-darwin-x64',
    'bun-darwin-aarch64',
    'bun-windows-x64',
  ]);
});

// `.ci/full` runs `npm run release` first.
describe.runIf(process.env.JR_FULL)('in release/', () => {
  const RELEASE = join(ROOT, 'release');

  /** An executable for another system holds bytecode and the engine's compilers, and Bun trims less on Windows. */
  function mostMegabytes(target) {
    if (target === hostTarget()) return 70;
    return isWindows(target) ? 110 : 85;
  }

  test.each(RELEASE_TARGETS)('the executable for %s is trimmed', (target) => {
    const stem = join(RELEASE, `jr-${version}-${target}`);
    const unpack = isWindows(target) ? `unzip -p "${stem}.zip" jr.exe` : `tar xzOf "${stem}.tar.gz" jr`;
    const { status, stdout } = project().shell(`set -o pipefail; ${unpack} | wc -c`);
    expect(status).toBe(0);
    expect(Number(stdout) / 1e6).toBeLessThanOrEqual(mostMegabytes(target));
  });

  test("the manual's commands install jr and its language server", () => {
    const subject = project();
    const commands = commandsUnder('From a release archive', { TARGET: hostTarget() });
    expect(subject.shell(`set -e\n${commands}`, { cwd: RELEASE })).toMatchObject({ status: 0, stderr: '' });
    expect(subject.shell('~/.local/bin/jr-lsp --version').stdout).toContain(`jr ${version} `);
  });
});
