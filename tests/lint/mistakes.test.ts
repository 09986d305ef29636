// Mistakes that compile, and then do something else than they seem to.
import { describe, expect, test } from 'vitest';
import { applied, body, cases, described, findingsIn, inspected } from '../support/lint.js';
import { lintInspection } from '../../src/lint/lint.js';

const BASE = "base := 'x'\n";
const script = (...lines) => body('#!/bin/bash', ...lines);

describe('literal-braces', () => {
  cases('literal-braces', [
    `${BASE}a := "«{{base}}»/bin"\nb := '«{{ base }}»' + trim('«{{base / "y"}}» {{base}}')\n`,
    `${BASE}a x y="«{{x}}»" z='«{{base}}»': (b "«{{z}}»")\nb x:\n`,
    'a := "«{{justfile_directory()}}»/bin"\n',
    `${BASE}a := \`ls «{{base}}»\`\n[working-directory: '«{{base}}»']\nr:\n`,
    `${BASE}a := f"{{base}}"\nb := "{{other}}"\nc := "{{.base}}"\nd := "\${{ base }}"\ne := "{{base}} {{user}}"\n`,
    `${BASE}t := "{{base}}/bin"\na := replace(t, "{{base}}", base)\n`,
    `${BASE}t := "{{base}}"\n${body('echo {{t}} | sed s/{{{{base}}/y/')}`,
    `${BASE}name := '{{name}}'\na x='{{x}}' y='{{z}}' z='':\n  echo {{"{{base}}"}}\n`,
    `${BASE}[doc('uses {{base}}')]\na:\n`,
  ]);

  test('and nothing tells the user to remove the name', async () => {
    const justfile = `${BASE}export dir := "{{base}}/bin"\na x: (b "{{x}}")\nb $y:\n`;
    expect(described(await findingsIn(justfile, { strict: true }))).toEqual([
      'literal-braces {{base}}',
      'literal-braces {{x}}',
    ]);
  });
});

describe('broken-shebang', () => {
  cases('broken-shebang', [
    ...['#/bin/bash', '!#/bin/sh -e', '# !/usr/bin/env python3', '!/bin/sh', '@#!/bin/sh', '#!bin/bash'].map((line) =>
      body(`«${line}»`, 'x'),
    ),
    body('# Builds it', '«#!/usr/bin/env bash»', 'x'),
    body('@echo hi', '«#!/bin/sh»', 'x'),
    `set shell := ['nu', '-c']\n${body('«#/usr/bin/env bash»', 'x')}`,
    ...['#!/bin/sh', '#!bash', '#/bin/sh run.sh', '#/usr/bin/make -j', '# #!/bin/sh', '#! important'].map((line) =>
      body(line, 'x'),
    ),
    script('cat > f <<EOF', '#!/bin/sh', 'EOF'),
    body('echo "\\', '#!/bin/sh"', '#! note'),
    `[script]\n${body('#/bin/sh', '#!/bin/sh')}`,
  ]);
});

describe('misplaced-at', () => {
  cases('misplaced-at', [
    script('«@echo» a', 'if true; then', '  «@./run»', 'fi'),
    body('@echo a && \\', '«@echo» b'),
    body('@echo @a', '-@npx @scope/x'),
    script('cat <<EOF', '@echo off', 'EOF', 'npm i \\', '  @types/node', 'x=(', '@a', ')'),
    body('#!/usr/bin/env python3', '@decorator', 'def f(): pass'),
  ]);
});

describe('lost-state', () => {
  cases('lost-state', [
    body('«set -euo pipefail»', '@«set -x»', '«set +e»', 'set -e; «set -o pipefail»', 'a | b'),
    body('set -e', 'set -eu', 'set -o errexit', 'set -x; a', 'set -o pipefail && a | b', 'set', 'a'),
    script('set -euo pipefail', 'a'),
  ]);
});

describe('make-variable', () => {
  cases('make-variable', [
    body('for f in a; do echo «$$f» "x«$$f».c" «$${f}» "«$$»(date)"; done', 'echo «$$HOME»'),
    body("ls | awk '{print «$$1»}'"),
    body('echo $$ /tmp/x.$$ $$_y tmp$$x $$-z $$$HOME $${{"a"}}', "psql -c 'DO $$BEGIN END$$'", 'echo \\$$HOME'),
  ]);

  test('explains `$$(…)`, which does not parse', async () => {
    expect((await findingsIn(body('echo $$(date)')))[0].help).toContain('single `$`');
  });
});

describe('broken-continuation', () => {
  cases('broken-continuation', [
    body('cargo build', '«--release»'),
    body('docker run \\', '  --rm', '«-v» a:b image'),
    script('cargo build \\', '  --all', '  «--release» \\', '  --locked', '«-rm» x'),
    body('a «\\ »', '--flag'),
    body('a\\ ', '«--flag»'),
    script('a «\\ # why»', '  --flag'),
    body('docker run \\', '  «# --rm \\»', '  image'),
    body('a «# why \\»', '  b'),
    body('«# old \\»', 'new'),
    body('a \\', '«# why»', '--flag'),
    script('docker run \\', '  «# --rm \\»', '  image'),
    script('docker run \\', '  «# why»', '  # more', '  --rm'),
    script('A=1 \\', '«# why»', 'make'),
    body('-rm x', '-R -e x', '@-rm y', 'a \\', '  --flag \\', '  -v', 'echo a\\ b "c\\ " d\\ ', 'x'),
    body('# a \\', '#   b \\', '#   c', 'a \\', '  # --last', 'b', 'a `# why` \\', '  b', 'echo "#" \\', '  b'),
    `set ignore-comments\n${body('# old \\', 'new')}`,
    script('a && \\', '  # why', '  b', 'a | \\', '  # why', '  b', '# old \\', 'new', 'a \\', '  # --last', 'b'),
    script('x=(', '  --a # why', '  -b', ')', 'case $1 in', '  --a) b ;;', 'esac', 'cat <<E', '--a', 'E'),
    script('[[ -f a &&', '  -f b ]]', 'echo "', '--a"'),
  ]);
});

describe('backtick-variable', () => {
  cases('backtick-variable', [
    "export A := '1'\nb := `echo «$A» «${A}»`\nc := if '' == '' { `echo «$A»` } else { '' }\n",
    "set export\nset windows-powershell\nA := env('A', '1')\nb := `echo «$A»`\n",
    "export A := `echo $A`\nexport PATH := 'x'\nexport T := env('T')\nb := `echo $PATH $T $OTHER`\n",
    "export A := '1'\nb := `A=2; echo $A`\nc := `echo ${A:-1} '$A'`\nr x=`echo $A`:\n  echo {{`echo $A`}}\n",
    "set dotenv-load\nexport A := '1'\nb := `echo $A`\n",
    { justfile: "export A := '1'\nmod m\n", 'm.just': "export A := '2'\nb := `echo $A`\n" },
  ]);
});

describe('missing-argument', () => {
  const TARGETS = "two x y:\nsome +x:\nmaybe x='':\n[arg('n', long)]\nnamed n:\nalias t := two\n";
  cases('missing-argument', [
    TARGETS + body('just «two»', 'jr «t» 1', 'just two 1 2 «some»', 'just «two» "{{"a"}}"', 'just «named»'),
    TARGETS + body('just two 1 2', 'just two {{"a"}}', 'just two $x', 'just two "$@"', 'just maybe', 'just some 1'),
    TARGETS + body('just named --n 1', 'just two --help', 'just --show two', 'ls | xargs just two', '! just two'),
    `[linux]\nb x:\n[macos]\nb:\n[macos]\n${body('just b')}`,
    { justfile: `mod m\n${body('just m «b»', 'just «m::b»')}`, 'm.just': 'b x:\n' },
  ]);
});

describe('unknown-override', () => {
  cases('unknown-override', [
    `mode := ''\nb:\n${body('just «mdoe»=x mode=y b', 'just --set «nope» {{"x"}} b')}`,
    `[windows]\nw := ''\nb x:\n${body('just w=1 b x=1', 'X=1 just b y=2', 'just {{"k"}}=1 b 1', 'just -f o x=1')}`,
    `import? 'local.just'\n${body('just x=1')}`,
    { justfile: `mod m\n${body('just m::v=1 «m::w»=1')}`, 'm.just': "v := ''\n" },
  ]);
});

describe('shadowed-import', () => {
  const BOTH = "set allow-duplicate-recipes\nset allow-duplicate-variables\nimport 'a.just'\nimport 'b.just'\n";
  cases('shadowed-import', [
    { justfile: BOTH, 'a.just': "v := 'a'\nr:\n  a\n", 'b.just': "«v» := 'b'\n«r»:\n  b\n" },
    { justfile: `${BOTH}v := 'top'\n`, 'a.just': "v := 'a'\nr:\n", 'b.just': "v := 'b'\nr:\n" },
    { justfile: BOTH, 'a.just': "import 'c.just'\n", 'b.just': 'r:\n  b\nr:\n  d\n', 'c.just': 'r:\n  c\n' },
    { justfile: BOTH, 'a.just': '[linux]\nr:\n  a\n', 'b.just': '[macos]\nr:\n  b\n' },
  ]);
});

describe.runIf(process.platform === 'linux')('other-platform', () => {
  cases('other-platform', [
    '[macos]\nopen: «nope»\n',
    '[windows]\na: («b»)\n  echo {{«x»}} {{«nope»()}}\nb y:\n',
    '[linux]\na:\n[macos]\nc:\nb: «a»\n',
    '[unix]\na:\n[macos]\n«a»:\n',
    '[unix]\na:\n[windows]\na:\nb: a\n[macos]\nc: a\n',
    '[linux]\na:\nb: a\n',
    "[windows]\nimport 'absent.just'\n[windows]\na: there\n",
    { justfile: "[windows]\nimport 'w.just'\n[windows]\na: there «nope»\n", 'w.just': 'there:\n' },
    { justfile: 'mod m\n', 'm.just': '[macos]\na: «nope»\n' },
  ]);

  test('names the platforms, and repeats no error of this one', async () => {
    const inspection = await inspected('[macos, windows]\na: nope\nb: gone\n');
    expect(lintInspection(inspection).map(({ message }) => message)).toEqual([
      'no recipe runs on macos or windows, where recipe `a` depends on `nope`, which is not a recipe',
    ]);
  });
});

test.each([
  [`${BASE}export a := "{{base}}/bin"\n`, `${BASE}export a := f"{{base}}/bin"\n`],
  [body('!#/bin/sh -e', 'a'), body('#!/bin/sh -e', 'a')],
  [script('@echo a'), script('echo a')],
  [body('f=1; echo $$f'), body('f=1; echo $f')],
  [body('a  ', '--flag'), body('a \\', '--flag')],
  [body('a \\  ', '--flag'), body('a \\', '--flag')],
  [`export mode := ''\n${body('just mdoe=1')}`, `export mode := ''\n${body('just mode=1')}`],
])('%j is fixed', async (before, after) => {
  const findings = await findingsIn(before);
  expect(findings.map(({ fix }) => applied(before, fix))).toEqual([after]);
  expect(await findingsIn(after)).toEqual([]);
});
