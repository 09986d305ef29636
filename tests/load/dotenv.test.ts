import { expect, test, vi } from 'vitest';
import { parseDotenv } from '../../src/load/dotenv-parse.js';
import { diagnostic } from '../support/compile.js';

const read = async (text) => Object.fromEntries(await parseDotenv(text, '.env'));

test.each([
  ['export V = a # note', { V: 'a' }],
  ['V=a#b\nW=\nX= # c', { V: 'a#b', W: '', X: '' }],
  ['V="two\nlines"\nW=\'a\'"b"c\\ d', { V: 'two\nlines', W: 'abc d' }],
  ["A=1\nV=${A}2$A-\\$A'$A'", { A: '1', V: '121-$A$A' }],
  ["V=it's\nW=it's", { V: 'its\nW=its' }],
  ['V=C:\\new', { V: 'C:\new' }],
  ['JR_A=1\nV=$JR_UNSET', { JR_A: '1', V: '_UNSET' }],
  ['__proto__=1\nV=$constructor', { ['__proto__']: '1', V: '' }],
])("just's rules read %j", async (text, values) => {
  expect(await read(text)).toEqual(values);
});

test.each([
  ['V=My App', { V: 'My App' }],
  ['export V=My App # note\r\nW=1\r\n', { V: 'My App', W: '1' }],
  ['V=C:\\tools\\bin', { V: 'C:\\tools\\bin' }],
  ['V="C:\\tools\\bin"', { V: 'C:\\tools\\bin' }],
  ['V="C:\\tools\\new\\release"', { V: 'C:\\tools\\new\\release' }],
  ['V="C:\\tools\\"\nW="x"', { V: 'C:\\tools\\', W: 'x' }],
  ['V=C:\\Program Files\\node\\', { V: 'C:\\Program Files\\node\\' }],
  ['V="\\\\server\\new\\share"', { V: '\\\\server\\new\\share' }],
  ['V="..\\tools\\new"', { V: '..\\tools\\new' }],
  ['V="a\\r\\nb"', { V: 'a\r\nb' }],
  ["V=it's\nW=2", { V: "it's", W: '2' }],
  ["V=it's\nW='x'\nX=3", { V: "it's", W: 'x', X: '3' }],
  ["V=it's\n# don't say\nW=a b", { V: "it's", W: 'a b' }],
  ['A-B=1\n2FA=on', { 'A-B': '1', '2FA': 'on' }],
  ['A-B="x\ny"\nW=1', { 'A-B': 'x\ny', W: '1' }],
  ['V={"a": 1}', { V: '{"a": 1}' }],
  ['A=1\nV="$A"\nW=cost $5 of ${A}', { A: '1', V: '1', W: 'cost $5 of 1' }],
  ['\uFEFFV=1', { V: '1' }],
  ['V=1\rW=2\r', { V: '1', W: '2' }],
  ['V=1 ', { V: '1' }],
])('%j is forgiven', async (text, values) => {
  expect(await read(text)).toEqual(values);
});

test.each([
  ['V=${JR_UNSET:-5}', '5'],
  ['E=\nV="${E:-a b}"', 'a b'],
  ['S=1\nV=${S:-5}', '1'],
  ['D=4\nV=${JR_UNSET:-$D}', '4'],
  ['D=4\nV=${JR_UNSET:-${D}}x', '4x'],
  ['DB_HOST=h\nV=$DB_HOST', 'h'],
  ['DB=d\nDB_HOST=h\nV="$DB_HOST:$DB_PORT"', 'h:d_PORT'],
  ['DB_HOST=h\nV="$DB_HOST"', 'h'],
])('%j expands', async (text, value) => {
  expect((await read(text)).V).toBe(value);
});

test("a reference prefers the process's environment", async () => {
  vi.stubEnv('JR_OUTER', 'outer');
  expect((await read('JR_OUTER=inner\nV=${JR_OUTER}')).V).toBe('outer');
  vi.unstubAllEnvs();
});

test.each([
  ['A=1\nsecret', 2],
  ['A="x\ny"\n=secret', 3],
  ['V="secret\nW=1', 1],
  ['my key=secret', 1],
  ['V=secret\uDCE9', 1],
])('%j is an error on line %d that keeps the secret', async (text, line) => {
  const message = await diagnostic(() => read(text));
  expect(message).toMatch(new RegExp(`^\\.env:${line}: `));
  expect(message).not.toContain('secret');
});
