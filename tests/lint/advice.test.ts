import { describe, expect, test } from 'vitest';
import { body, cases, findingsIn } from '../support/lint.js';

test('advice is only given when asked for', async () => {
  const justfile = 'unused := "x"\n';
  expect(await findingsIn(justfile)).toEqual([]);
  expect(await findingsIn(justfile, { strict: true })).toMatchObject([{ rule: 'unused-variable', severity: 'advice' }]);
});

describe('unquoted-parameter', () => {
  cases('unquoted-parameter', [
    'a m text:\n  git commit -m «{{m}}» {{ m }}\n  echo {{m}} x=«{{trim(text) + "x"}}»\n',
    'd := "x"\na file="debug" dir=d:\n  #!/bin/sh\n  x=«{{file}}»\n  echo "$(ls a/«{{dir}}»)"\n',
    `a text:\n  echo "{{text}}" '{{text}}' "x {{text}}" --to="{{text}}" "\${X:-{{text}}}"\n`,
    'a *text:\n  echo {{text}}\nb +text:\n  echo {{text}}\n',
    'd := "-a -b"\na m="" n="a b" o=d p="*.c":\n  ls {{m}} {{n}} {{o}} {{p}}\n',
    'a file:\n  {{file}} x\n_b file:\n  echo {{file}}\n',
    'v := "x"\na m:\n  ls {{quote(m)}} {{quote("a" + m)}} {{v}} {{if m == "" { "a" } else { "b" } }} # {{m}}\n',
    `a m:\n  ls '{{replace(m, "'", "")}}' {{sha256(m)}}\n`,
    "[arg('m', pattern='a|b')]\n[arg('f', long, value='1')]\na m f='':\n  ls {{m}} {{f}}\n",
    'a text:\n  #!/bin/sh\n  cat <<EOF\n  {{text}}\n  EOF\n',
    'a text:\n  #!/usr/bin/env python3\n  print({{text}})\n',
  ]);

  describe('needs a name or a place that suggests free text or a path', () => {
    const named = (name, use) => `a ${name}:\n  tool ${use}\n`;
    cases('unquoted-parameter', [
      ...['message', 'COMMIT_MSG', 'outDir', 'config-file', 'filename', 'path2', 'output'].map((name) =>
        named(name, `«{{${name}}}»`),
      ),
      ...['version', 'tag', 'profile', 'files', 'file_type', 'target'].map((name) => named(name, `{{${name}}}`)),
      named('output="json"', '{{output}}'),
      ...['--message «{{x}}»', '--file=«{{x}}»', '> «{{x}}»', '&& rm -r «{{x}}»/tmp'].map((use) => named('x', use)),
      ...['-m {{x}}', '&& cd build/{{x}}', '> {{x}}.log', '&& scp a {{x}}:b', '2>&{{x}}'].map((use) => named('x', use)),
    ]);
  });

  describe('is silent where a dependency passes several words', () => {
    cases('unquoted-parameter', [
      ...['"a b"', '"*.c"', '""'].map((argument) => `a file:\n  wc {{file}}\nb: (a ${argument})\n`),
      'a file:\n  wc «{{file}}»\nb x: (a "one") (a x)\n',
    ]);
  });
});

describe('long-doc-comment', () => {
  cases('long-doc-comment', [
    '«# Builds it, and\n# then tests it»\na:\n',
    "# Section\n\n«# One\r\n#\r\n# Two»\r\n[group('x')]\r\na:\r\n",
    '«# One\n# Two»\na:\n# Three\n# Four\nb:\n',
    '# One\n# Two\n[metadata("jr:allow", "long-doc-comment")]\na:\n«# Three\n# Four»\nb:\n',
    '# One\n\n# Two\na:\n',
    "# One\n# Two\n[doc('x')]\na:\n",
    '# One\n# Two\n_a:\n',
    '#!/usr/bin/env just\n# One\na:\n',
    '# Section\n# -------\n# One\na:\n',
    'b:\n  # in the body\n# One\na:\n',
  ]);
});

describe('no-errexit', () => {
  cases('no-errexit', [
    body('«#!/usr/bin/env bash»', 'make', 'make install'),
    body('«#!/bin/sh»', 'set -ux', 'for x in a; do make; make install; done'),
    `[script('bash')]\n«a»:\n  make\n  make install\n`,
    body('#!/bin/sh', 'make && make install'),
    body('#!/bin/sh', 'if true; then make; fi'),
    ...['set -e', 'set -euxo pipefail', 'set -o errexit', 'set -u -e', 'set +e'].map((line) =>
      body('#!/bin/bash', line, 'a', 'b'),
    ),
    body('#!/bin/sh -e', 'a', 'b'),
    body('#!/usr/bin/env -S bash -eu', 'a', 'b'),
    `[script]\n${body('a', 'b')}`,
    `strict := 'set -eu'\n${body('#!/bin/sh', '{{strict}}', 'a', 'b')}`,
    body('a; b', 'c'),
    body('«#!/bin/sh»', 'make | tee log', 'make', 'echo done'),
    body('«#!/bin/sh»', 'if [ -d x ]; then cd x; fi', 'make'),
    body('«#!/bin/sh»', 'case $X in a) make ;; esac', 'exit 0'),
    body('#!/bin/sh', 'if [ -z "$X" ]; then export X=1; fi', 'y=$(date)', 'echo start', 'make'),
    body('#!/bin/sh', 'if probe; then make; else make other; fi'),
    body('#!/bin/sh', 'case $X in a) make ;; *) make other ;; esac'),
    body('#!/bin/sh', 'while probe; do sleep 1; done', 'make'),
    body('#!/bin/sh', 'f() { make; }', 'f'),
    body('#!/bin/sh', 'make', 'exit'),
    body('#!/bin/sh', 'serve &', 'stop 2>/dev/null', 'make'),
    body('#!/bin/sh', 'make', 'status=$?', 'clean', 'exit $status'),
    body('#!/bin/sh', 'make || exit', 'clean', 'make install'),
    body('#!/bin/sh', '. ./lib.sh', 'make', 'make install'),
  ]);
});

describe('unused-variable', () => {
  cases('unused-variable', [
    '«a» := b\nb := "x"\n«_c» := "x"\n',
    '«x» := "1"\na x:\n  echo {{x}}\n',
    'a := "1"\nb := "2"\nc := "3"\nd := "4"\nset tempdir := a\nf(x) := b\n[confirm(c)]\nr x=d:\n',
    'export a := "1"\neager b := "2"\n_c := assert("a" == "a", "no")\n',
    'set export\na := "1"\n',
    'a := "1"\n[windows]\nr:\n  echo {{a}}\n',
    "import? 'local.just'\na := '1'\n",
    {
      justfile: "import 'i.just'\nmod m\n",
      'i.just': 'a := "1"\n«b» := "2"\n',
      'm.just': "import 'i.just'\nr:\n  echo {{a}}\n",
    },
  ]);
});

describe('unused-parameter', () => {
  cases('unused-parameter', [
    'a «x» y *«z»:\n  echo {{y}}\n',
    'a x y=x: (b y)\nb $x _y="":\n',
    'set export\na x:\n',
    '[positional-arguments]\na x:\n',
    '[working-directory(x)]\na x:\n',
    '[unix]\na x «y»:\n  echo {{x}}\n[windows]\na x «y»:\n',
    '[unix]\na $x:\n[windows]\na x:\n',
    { justfile: 'mod m\na x:\n  echo {{x}}\n', 'm.just': 'a «x»:\n' },
  ]);
});

describe('unused-recipe', () => {
  cases('unused-recipe', [
    'a:\n  echo _b\n«_b»:\n# Cleans up\n«_c»:\n  just _c\n',
    'a:\n[private]\nkey:\n# Called by the release script\n_notes:\n',
    '_default:\n',
    'a: _b && _c\n  just _d\n  just _e-{{os()}}\n_b:\n_c:\n_d:\n_e-linux:\n_f:\nalias f := _f\n',
    '[metadata("jr:finally", "_b")]\na:\n_b:\n',
    'a:\n[windows]\nb: _c\n_c:\nx := `just _d`\n_d:\n',
    { justfile: 'mod m\na: m::_b\n', 'm.just': 'a:\n_b:\n«_c»:\n' },
  ]);
});
