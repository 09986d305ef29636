import { expect, test } from 'vitest';
import { strftime } from '../../src/builtins/datetime.js';
import { semverMatches } from '../../src/builtins/semver.js';
import { diagnostic, valueOf } from '../support/compile.js';
import { project } from '../support/project.js';

test.each([
  ['snakecase("parseHTMLFile2Go")', 'parse_html_file2_go'],
  ['lowercamelcase("ÉTÉ chaud")', 'étéChaud'],
  ['capitalize("ßA")', 'SSa'],
  ['trim("\\u{85} a\\u{FEFF}")', 'a\uFEFF'],
  ['replace("a.b", ".", "$&")', 'a$&b'],
  ['replace("😀b", "", "-")', '-😀-b-'],
  ['trim_end_matches("abab", "ab") + trim_start_match("aab", "a")', 'ab'],
  ['quote("it\'s")', "'it'\\''s'"],
  ['append(".c", " a\\tb ")', 'a.c b.c'],
  ["replace_regex('né 42', '(?P<w>\\w+) (\\d+)', '$2 ${w} $$')", '42 né $'],
  ["replace_regex('abc', '[[a-z]--[b]]', '_')", '_b_'],
  [`if '${'a'.repeat(200)}b' =~ '^(a+)+$' { 'y' } else { 'n' }`, 'n'],
  ['file_stem(".profile") + extension("a.tar.gz")', '.profilegz'],
  ['parent_dir("a") + parent_directory("/a/b/.")', './a'],
  ['join("a", "/b", "../c")', '/b/../c'],
  ['clean("../a/./b/../../..")', '../..'],
  ['sha256("abc")', 'ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad'],
  ['blake3("")', 'af1349b9f5f9a1a6a0404dea36dcc9499bcb25c9adc112b7cc9a93cae41f3262'],
  ['style("error", "x") + style("bg:#f00")', '\x1b[1;31mx\x1b[0m\x1b[48;2;255;0;0m'],
  ['choose("3", "😀")', '😀😀😀'],
])('%s', async (expression, value) => {
  expect(await valueOf(expression)).toEqual([value]);
});

test.each([
  ['extension("a")', 'the path `a` has no extension'],
  ["replace_regex('a', '(?=a)', '')", 'look-around'],
  ['choose("1", "aa")', '`a` more than once'],
  ['env("JR_TEST_UNSET")', '`JR_TEST_UNSET` is not set'],
  ['semver_matches("v1.0.0", "1")', 'not a semantic version'],
  ['semver_matches("1.0.0", "1 || 2")', 'not a version requirement'],
  ['datetime("%Q")', 'unknown specifier'],
  ['datetime("%-A")', 'unknown specifier'],
  ['style("256")', 'there is no style `256`'],
])('%s is an error', async (expression, message) => {
  expect(await diagnostic(() => valueOf(expression))).toContain(message);
});

test('a file of many chunks hashes like its text', async () => {
  const file = project(undefined, { large: 'é'.repeat(9_000_001) }).path('large');
  expect(await valueOf(`sha256_file("${file}") + blake3_file("${file}")`)).toEqual(
    await valueOf(`sha256(read("${file}")) + blake3(read("${file}"))`),
  );
});

test.each([
  ['1.9.0', '1.2.3', true],
  ['2.0.0', '1.2.3', false],
  ['0.3.0', '0.2', false],
  ['0.0.4', '^0.0.3', false],
  ['1.2.9', '~1.2.3', true],
  ['1.3.0', '~1.2', false],
  ['1.5.0', '>=1.2, <2', true],
  ['1.2.9', '>1.2', false],
  ['1.2.9', '<=1.2', true],
  ['1.4.0', '1.*', true],
  ['1.0.0-rc.1', '*', false],
  ['1.0.0-rc.10', '>1.0.0-rc.9', true],
  ['1.0.1-rc.1', '>1.0.0-rc.9', false],
])('version %s against %s', (version, requirement, matches) => {
  expect(semverMatches(version, requirement)).toBe(matches);
});

test.each([
  ['%F %T%.3f %:z', '2021-01-03 04:05:06.070 -03:30'],
  ['%+', '2021-01-03T04:05:06.070-03:30'],
  ['%a %b %e, %-d/%_m/%y %I%P', 'Sun Jan  3, 3/ 1/21 04am'],
  ['%G-W%V-%u %j %U %W', '2020-W53-7 003 01 00'],
  ['%s %f %Z %%', '1609659306 070000000 -03:30 %'],
])('the time format %s', (format, text) => {
  expect(strftime(format, { wall: new Date('2021-01-03T04:05:06Z'), nanoseconds: 70_000_000, offset: -210 * 60 })).toBe(
    text,
  );
});
