// just 1.59.0 was seen to refuse what is marked here, and to accept what the fixes write.
import { describe, expect, test } from 'vitest';
import { lint } from '../../src/api/index.js';
import { applied, body, cases, described, findingsIn } from '../support/lint.js';
import { project } from '../support/project.js';

describe('jr-only-syntax', () => {
  cases('jr-only-syntax', [
    "v «=» '1'\nexport w«=»`a`\neager x «=» v\n[windows]\ny «=» ''\nalias b «=» a\na p='1':\n",
    "v := '1'\nalias b := a\nexport foo='bar':\na:\n  x = 1\n",
    { justfile: "import 'i.just'\nmod m\n", 'm.just': "w «=» ''\n", 'i.just': "v «=» ''\n" },
    ...['#!bash', '#! python3.12 -u', '#!env bash', '#!pwsh', '#!{{"node"}}'].map((line) => body(`«${line}»`, 'x')),
    `py := 'python3'\n${body('«#!{{py}}»', 'x')}`,
    `set windows-powershell\n[unix]\n${body('«#!bash»', 'x')}`,
    ...['#!/bin/sh', '#!./run', '#!run.sh', '#!cmd.exe /c', '#!powershell', '#!{{`a`}}'].map((line) => body(line, 'x')),
    `py := if os() == 'windows' { 'py' } else { '/usr/bin/python3' }\n${body('#!{{py}}', 'x')}`,
    "a py='python3':\n  #!{{py}}\n",
    ...['[windows]', '[script]', '[shell]', 'set windows-powershell', "set shell := ['pwsh', '-c']"].map(
      (line) => `${line}\n${body('#!python', 'x')}`,
    ),
    '«aux»:\n  #!/bin/sh\n[unix]\ncon:\n  #!/bin/sh\nnul:\n  x\n',
  ]);

  test.each([
    ['UTF-16', Buffer.from('\uFEFFa:\n', 'utf16le'), ['jr-only-syntax 1:1']],
    ['Latin-1 in a comment', Buffer.from('\n# é é\na:\n', 'latin1'), ['jr-only-syntax 2:3']],
    ['Latin-1 in a command', Buffer.from('a:\n  x é\n', 'latin1'), ['compile 2:5']],
    ['UTF-8 with a byte order mark', Buffer.from('\uFEFF# é\na:\n'), []],
  ])('an import in %s', async (_, bytes, expected) => {
    const findings = await lint(project("import 'i.just'\n", { 'i.just': bytes }).path('justfile'), { strict: true });
    expect(findings.map(({ rule, line, column }) => `${rule} ${line}:${column}`)).toEqual(expected);
  });

  test('is advice', async () => {
    expect(await findingsIn("v = '1'\n")).toEqual([]);
  });

  test('a shebang may name a file in the working directory', async () => {
    expect(await lint(project(body('#!tool', 'x'), { tool: '' }).path('justfile'), { strict: true })).toEqual([]);
  });

  test.each([
    ["export v='1'\n", "export v:='1'\n"],
    ['a:\nalias b = a\n', 'a:\nalias b := a\n'],
    [body('#!python3', 'x'), body('#!/usr/bin/env python3', 'x')],
    [body('#! bash -eu', 'x'), body('#!/usr/bin/env -S bash -eu', 'x')],
    [body('#!env node', 'x'), body('#!/usr/bin/env node', 'x')],
  ])('%j is fixed', async (before, after) => {
    expect((await findingsIn(before, { strict: true })).map(({ fix }) => applied(before, fix))).toEqual([after]);
    expect(await findingsIn(after, { strict: true })).toEqual([]);
  });

  const joined = (count, operator) => Array(count).fill("''").join(operator);
  const linked = (count, link) => Array.from({ length: count - 1 }, (_, at) => link(`n${at}`, `n${at + 1}`)).join('');
  test.each([
    ['`||`', 256, (count) => `set lists\nexport n0 := ${joined(count, ' || ')}\n`],
    ['`||` in brackets', 254, (count) => `set lists\nn0:\n  x {{trim((${joined(count, ' || ')}))}}\n`],
    ['`&&`', 3000, (count) => `set lists\nexport n0 := ${joined(count, ' && ')}\n`],
    ['`+`', 3000, (count) => `export n0 := ${joined(count, ' + ')}\n`],
    ['dependencies', 3000, (count) => `${linked(count, (a, b) => `${a}: ${b}\n`)}n${count - 1}:\nother:\n`],
    ['variables', 3000, (count) => `export ${linked(count, (a, b) => `${a} := ${b}\n`)}n${count - 1} := ''\n`],
  ])('a chain of %s may have %d links', async (_, longest, chainOf) => {
    expect(described(await findingsIn(chainOf(longest), { strict: true }))).toEqual([]);
    expect(described(await findingsIn(chainOf(longest + 1), { strict: true }))).toEqual(['jr-only-syntax n0']);
  });
});
