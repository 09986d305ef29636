import { describe, expect, test } from 'vitest';
import { checkWithShellCheck } from '../../src/lint/shellcheck.js';
import { body, described, inspected } from '../support/lint.js';
import { has } from '../support/project.js';

async function check(project) {
  const inspection = await inspected(project);
  expect(inspection.errors).toEqual([]);
  return described(await checkWithShellCheck(inspection));
}

describe.runIf(has('shellcheck'))('ShellCheck', () => {
  test('is placed after sigils, interpolations, escapes, tabs, emoji and continuations', async () => {
    const justfile = [
      'dir := "x"',
      'a:',
      '  @-echo {{dir + "/long"}} "{{{{" "😀"\t$A \\',
      '      $B',
      '  for f in $(ls {{dir}}); do echo "$f"; done',
      'b:',
      '  #!/usr/bin/env bash',
      '',
      '  cd {{dir}}',
      '',
    ];
    expect(await check(justfile.join('\r\n'))).toEqual([
      'SC2086 $A',
      'SC2086 $B',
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
      '# jr:allow SC2006\n\na:\n  ls "`pwd`" $A\n  # shellcheck disable=SC2086\n  ls $B\n',
      '[metadata("jr:allow", "shellcheck")]\nb:\n  ls $C\n',
      '[metadata("jr:allow", "SC2086")]\nc:\n  ls $D\n',
      'd:\n  #!/bin/sh\n  # shellcheck disable=SC2086\n  ls $E\n  ls $F\n',
      'e:\n  #!/bin/zsh\n  ls $G\n',
    ];
    expect(await check(justfile.join(''))).toEqual(['SC2086 $A']);
  });
});
