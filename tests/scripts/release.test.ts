import { expect, test } from 'vitest';
import { tarGzip, zip } from '../../scripts/release/archives.js';
import { bunName, RELEASE_TARGETS } from '../../scripts/release/targets.js';
import { has, ok, project } from '../support/project.js';

const MEMBERS = [
  { name: 'jr', content: Buffer.from('#!/bin/sh\necho ran\n'), mode: 0o755 },
  { name: 'LICENSE', content: Buffer.from('terms\n'), mode: 0o644 },
];

test("the system's tar unpacks an executable that runs", async () => {
  const subject = project(undefined, { 'a.tar.gz': await tarGzip(MEMBERS) });
  expect(subject.shell('tar xzf a.tar.gz && ./jr && test ! -x LICENSE && cat LICENSE')).toEqual(ok('ran\nterms\n'));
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
