import { describe, expect, test } from 'vitest';
import { checkWithShellCheck } from '../../src/lint/shellcheck.js';
import { inspect } from '../../src/load/inspect.js';
import { body, described, inspected } from '../support/lint.js';
import { has, project } from '../support/project.js';

async function check(justfile) {
  const inspection = await inspected(justfile);
  expect(inspection.errors).toEqual([]);
  return described(await checkWithShellCheck(inspection));
}

describe.runIf(has('shellcheck'))('ShellCheck', () => {
  test('is placed after sigils, interpolations, escapes, tabs, emoji and continuations', async () => {
    const justfile = [
      'dir := "x"',
      'a:',
      '  @-echo {{dir + "/long"}} "{{{{" "😀"\t$a \\',
      '      $b',
      '  for f in $(ls {{dir}}); do echo "$f"; done',
      'b:',
      '  #!/usr/bin/env bash',
      '',
      '  cd {{dir}}',
      '  ls',
      '',
    ];
    expect(await check(justfile.join('\r\n'))).toEqual([
      'SC2154 $a',
      'SC2154 $b',
      'SC2045 $(ls {{dir}})',
      'SC2164 cd {{dir}}',
    ]);
  });

  test('finds nothing in what stands in for an interpolation', async () => {
    const lines = [
      '[ "{{x}}" = "a" ] && [ -n "{{x}}" ] && [ {{x}} -gt 3 ] && exit {{x}}',
      'for f in {{x}}; do echo "$f"; done',
      "case {{x}} in a) echo '{{x}}' ;; esac",
      'rm -rf {{x}}/* {{x}} "${{x}}"',
      '{{x}}=1 {{x}}',
      "[ -n '{{x}}' ] && [ '{{x}}' = a ] && [ -z '{{x}}' ]; case '{{x}}' in a) ;; esac",
      'y=1; {{use}}',
    ];
    expect(await check(`x := "1"\nuse := 'echo $y'\n${body(...lines)}`)).toEqual([]);
  });

  test('still finds a constant that has no interpolation', async () => {
    expect(await check(`x := "1"\n${body("[ -n 'a' ] && echo '{{x}}'")}`)).toEqual(["SC2157 'a'"]);
  });

  test.each([
    `set windows-shell := ['pwsh', '-c']\n${body('echo $profile')}`,
    `[windows]\n${body('Add-Content $file x', 'echo $file')}`,
    `set windows-powershell\n[unix]\nb:\n${body('rm -Recurse $dir')}`,
    body("powershell -Command 'echo $x'"),
  ])('is not given PowerShell: %j', async (justfile) => {
    expect(await check(justfile)).toEqual([]);
  });

  test('knows what the justfile provides', async () => {
    const justfile = `export x := "1"\na $y:\n  echo "$x" "$y" "$z"\n  . ./lib.sh && . "$x"\n  cd sub\n[script]\nb:\n  cd sub\n  ls\n`;
    expect(await check(justfile)).toEqual(['SC2154 $z']);
    expect(await check(`set dotenv-load\n${justfile}`)).toEqual([]);
  });

  test("repeats none of jr's own findings, even those that are allowed", async () => {
    const lines = body(
      'cd sub',
      'X=1',
      '[[ -f x ]] && source y',
      'echo "$port"',
      'ls $(port)',
      'if true; then',
      'ls',
      'fi',
      "it's",
    );
    expect(await check(`port := "1"\n${lines}[metadata("jr:allow", "bashism")]\nb:\n  [[ -f x ]]\n`)).toEqual([]);
  });

  test('can be turned off as a whole, by code, or with its own directives', async () => {
    const justfile = [
      '# jr:allow SC2045\n\na:\n  for f in $(ls); do ls "$f" $a; done\n  # shellcheck disable=SC2154\n  ls $b\n',
      '[metadata("jr:allow", "shellcheck")]\nb:\n  ls $c\n',
      '[metadata("jr:allow", "SC2154")]\nc:\n  ls $d\n',
      'd:\n  #!/bin/sh\n  # shellcheck disable=SC2154\n  ls $e\n  ls $f\n',
      'e:\n  #!/bin/zsh\n  ls $g\n',
    ];
    expect(await check(justfile.join(''))).toEqual(['SC2154 $a']);
  });

  test('tells interpolations apart, unless they are the same expression', async () => {
    const lines = ['sort "{{x}}" > "{{y}}"', 'case "$X" in {{x}}) ;; {{y}}) ;; esac'];
    expect(await check(`x := "1"\ny := "2"\n${body(...lines)}`)).toEqual([]);
    expect(await check(`x := "1"\n${body('sort "./{{x}}" > "./{{ x }}"')}`)).toEqual([
      'SC2094 "./{{x}}"',
      'SC2094 "./{{ x }}"',
    ]);
  });

  test.each(['source ./lib.sh', '. "$LIB"', 'eval "$(tool env)"', 'export $(cat .env)', '{{load}}'])(
    'knows that `%s` may set or read any variable',
    async (line) => {
      const withLine = (text) => `load := '. ./lib.sh'\n${body('#!/bin/bash', 'level=1', text, 'echo "$bold"')}`;
      expect(await check(withLine(line))).toEqual([]);
      expect(await check(withLine('true'))).toEqual(['SC2034 level', 'SC2154 $bold']);
    },
  );

  test("does not call a loop's variable unused if only make's `$$` reads it", async () => {
    expect(await check(body('for file in a b; do echo "$$file"; done'))).toEqual([]);
  });

  test.each([
    [undefined, []],
    ['# enable=SC2086\n', []],
    ['enable=SC2086\n', ['SC2086']],
    ['shell=sh\r\nenable="2016,SC2046" # quoting\r\n', ['SC2046', 'SC2016']],
    ['enable=require-variable-braces\n', ['SC2250']],
    ['enable=all\ndisable=SC2154,SC2250,SC2312\n', ['SC2086', 'SC2046', 'SC2016', 'SC2006']],
  ])('leaves out word splitting and style, unless the settings enable them: %j', async (settings, rules) => {
    const subject = project(body('ls $A $(pwd)', "echo '$A'", 'ls "`pwd`"'), settings && { '.shellcheckrc': settings });
    const findings = await checkWithShellCheck(await inspect(subject.path('justfile')));
    expect(findings.map(({ rule }) => rule)).toEqual(rules);
  });
});
