import * as fs from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { ODD_TEXTS } from '../support/odd-texts.js';
import { failure, has, ok, project } from '../support/project.js';

const SAY = `printf '%s\\0'`;
const SHOW = `@printf '<%s>'`;
const quoting = (subject, ...args) => subject.run(['--quote-arguments', ...args]);

/** Each has a command that prints words, and the words that it must print for the value `x`. */
const PLACES = [
  [`${SAY} {{x}}`, (x) => [x]],
  [`${SAY} a{{x}}b --n={{ x }}`, (x) => [`a${x}b`, `--n=${x}`]],
  [`${SAY} '{{x}}' 'a {{x}} b'`, (x) => [x, `a ${x} b`]],
  [`${SAY} "{{x}}" "it's {{x}}"`, (x) => [x, `it's ${x}`]],
  [`${SAY} {{x}}{{x}} "{{x}}"'{{x}}'{{x}}`, (x) => [x + x, x + x + x]],
  [`v={{x}}; ${SAY} "$v" "\${v}{{x}}" "$v {{x}}"`, (x) => [x, x + x, `${x} ${x}`]],
  [`${SAY} "$(printf '%s.' {{x}} "{{x}}" '{{x}}')"`, (x) => [`${x}.${x}.${x}.`]],
  [`for w in {{x}}; do case {{x}} in {{x}}) ${SAY} "$w";; esac; done`, (x) => [x]],
  [`${SAY} \\" \\' '"' "'" {{x}} # it's {{x}}`, (x) => ['"', "'", '"', "'", x]],
  [`${SAY} {{x}}>/dev/stdout`, (x) => [x]],
];

const anyText = fc.oneof(
  fc.array(fc.constantFrom(...ODD_TEXTS), { maxLength: 8 }).map((pieces) => pieces.join('')),
  fc.string({ unit: 'binary', maxLength: 8 }).filter((text) => !text.includes('\0')),
);

describe.each(['sh', 'dash', 'bash', 'zsh'].filter(has))('any text comes back whole from %s', (shell) => {
  const commands = PLACES.map(([command]) => `  ${command}\n`).join('');
  test.each([
    ['as lines', `set shell := ['${shell}', '-cu']\n@one x:\n${commands}`],
    ['as a script', `one x:\n  #!/usr/bin/env ${shell}\n${commands}`],
  ])('%s', (_, justfile) => {
    const subject = project(justfile);
    const property = fc.property(fc.uniqueArray(anyText, { minLength: 6, maxLength: 6 }), (texts) => {
      const words = texts.flatMap((text) => PLACES.flatMap(([, expected]) => expected(text)));
      const { status, stdout, stderr } = subject.shell(
        `jr --quote-arguments ${texts.map((_text, index) => `one "$T${index}"`).join(' ')} | cat`,
        { env: Object.fromEntries(texts.map((text, index) => [`T${index}`, text])) },
      );
      expect([status, stderr, stdout.split('\0').slice(0, -1)]).toEqual([0, '', words]);
      expect(fs.readdirSync(subject.dir)).toEqual(['justfile']);
    });
    fc.assert(property, { seed: Number(process.env.MODEL_SEED ?? 31), numRuns: Number(process.env.MODEL_RUNS ?? 4) });
  });
});

test('any words come back whole through a dependency and a nested call', () => {
  const subject = project(
    `outer *args: (inner args)\ninner *args:\n  @just last {{args}}\nlast *args:\n  @${SAY} {{args}}`,
  );
  const property = fc.property(fc.array(anyText, { minLength: 1, maxLength: 5 }), (texts) => {
    expect(quoting(subject, 'outer', ...texts)).toEqual(ok(texts.map((text) => `${text}\0`).join('')));
    expect(subject.exists('ran')).toBe(false);
  });
  fc.assert(property, { seed: 31, numRuns: 10 });
});

test.each([
  ['a variadic parameter', `a *x:\n  ${SHOW} {{x}}`, ['-k', 'a or b', ''], '<-k><a or b><>'],
  ['a variadic parameter in quotes', `a *x:\n  ${SHOW} "{{x}}" '{{x}}'`, ["it's", 'a b'], "<it's a b><it's a b>"],
  ['no arguments', `a *x:\n  ${SHOW} - {{x}}`, [], '<->'],
  ['an option', `[arg('x', long)]\na x:\n  ${SHOW} {{x}}`, ['--x=a b'], '<a b>'],
  ["a switch's value", `[arg('x', long, value='a b')]\na x='':\n  ${SHOW} {{x}}`, ['--x'], '<a><b>'],
  ['a default', `a x y='c d':\n  ${SHOW} {{x}} {{y}}`, ['a b'], '<a b><c><d>'],
  ['other expressions', `a x:\n  ${SHOW} {{quote(x)}} {{x + ''}}`, ['a b'], '<a b><a><b>'],
  ['quotes that a variable opens', `q := '"'\na x:\n  ${SHOW} {{q}}{{x}}{{q}}`, ['$a "b"'], '<$a "b">'],
  ['a continued line', `a x:\n  ${SHOW} "a \\\n    {{x}}" \\\n    {{x}}`, ['b\\'], '<a b\\><b\\>'],
  ['a variable before it', `a x:\n  @v=1; printf '<%s>' "$v{{x}}" $v{{x}}`, ['a b'], '<1a b><1a b>'],
  ['the command itself', 'a *x:\n  @{{x}}', ['printf', '<%s>', 'a b'], '<a b>'],
  [
    'a brace pattern',
    `set shell := ['bash', '-c']\na x:\n  ${SHOW} {z,{{x}} } {z,{{x}}}`,
    ['a,b'],
    '<{z,a,b><}><z><a,b>',
  ],
  ['a list', `set unstable\nset lists\na *x: *(b *x)\nb y:\n  ${SHOW} {{y}}`, ['a b', 'c'], '<a b><c>'],
  ['what a dependency adds', `a *x: (b '-v -w' x)\nb *y:\n  ${SHOW} {{y}}`, ['a b'], '<-v><-w><a b>'],
  ['a dependency with one parameter', `a *x: (b x)\nb y:\n  ${SHOW} {{y}}`, ['-k', 'a b'], '<-k><a b>'],
  ['the same text from the justfile', `a x: (b x) (b 'a b')\nb y:\n  ${SHOW} {{y}}`, ['a b'], '<a b><a><b>'],
  [
    'what a nested call adds',
    `a x:\n  @just b "-v -w" {{x}} "-y {{x}}"\nb *y:\n  ${SHOW} {{y}}`,
    ['a b'],
    '<-v><-w><a b><-y><a b>',
  ],
  [
    'an option of a nested call',
    `a *x:\n  @just b {{x}}\n[arg('y', long)]\nb y:\n  ${SHOW} {{y}}`,
    ['--y=a b'],
    '<a b>',
  ],
  ['a call from another program', `a:\n  @sh script\nb y:\n  ${SHOW} {{y}}`, [], '<a b>'],
  ['a script under `[script]`', `[script]\na x:\n  printf '<%s>' {{x}}`, ['a b'], '<a b>'],
  [
    'a plain word anywhere',
    `a x:\n  #!/bin/sh\n  cat <<END\n  {{x}} \`echo {{x}}\`\n  END`,
    ['v1.2/a-b'],
    'v1.2/a-b v1.2/a-b\n',
  ],
])('%s', (_, justfile, args, printed) => {
  expect(quoting(project(justfile, { script: "just b 'a b'" }), 'a', ...args)).toEqual(ok(printed));
});

test.runIf(has('zsh'))("zsh's glob qualifiers are no obstacle", () => {
  const subject = project(`set shell := ['zsh', '-c']\na x:\n  ${SHOW} just*(N) {{x}}`);
  expect(quoting(subject, 'a', 'a b')).toEqual(ok('<justfile><a b>'));
});

test('only the flag or its variable changes anything, and the echo shows the quotes', () => {
  const subject = project('a *x:\n  echo {{x}}');
  const echoed = (env) => subject.run(['-n', 'a', '-k', 'a b'], { env }).stderr;
  expect([{}, { JR_QUOTE_ARGUMENTS: '0' }, { JR_QUOTE_ARGUMENTS: '1' }].map(echoed)).toEqual([
    'echo -k a b\n',
    'echo -k a b\n',
    "echo -k 'a b'\n",
  ]);
});

test('a nested call reaches jr even where just is installed', () => {
  const subject = project(`a x:\n  @just b {{x}}\nb y:\n  ${SHOW} {{y}}`);
  fs.writeFileSync(`${subject.bin}/just`, '#!/bin/sh\necho another', { mode: 0o755 });
  expect(quoting(subject, 'a', 'a b')).toEqual(ok('<a b>'));
});

test('a cached recipe tells one word from two', () => {
  const subject = project(`[metadata("jr:inputs", "justfile")]\na x:\n  ${SHOW} {{x}}`);
  expect([subject.run(['a', 'a b']), quoting(subject, 'a', 'a b')]).toEqual([ok('<a><b>'), ok('<a b>')]);
});

test.each([
  ['#!/usr/bin/env python3\n  print("{{x}}")', 'in text for `/usr/bin/env python3`'],
  ['#!/bin/sh\n  cat <<END\n  {{x}}\n  END', 'in a here-document'],
  ["#!/bin/sh\n  cat <<'END'\n  {{x}}\n  END", 'in a here-document'],
  ['#!/bin/sh\n  cat <<END\n  $(echo {{x}})\n  END', 'in a here-document'],
  ['#!/bin/sh -e {{x}}\n  true', 'in the shebang'],
  ['echo `echo {{x}}`', 'in a backtick'],
  ['echo "`echo \\"{{x}}\\"`"', 'in a backtick'],
  ['echo $(({{x}}))', 'in arithmetic'],
  ['[[ "{{x}}" -eq 1 ]]', 'in arithmetic'],
  ['a[{{x}}]=1', 'in arithmetic'],
  ['a=([{{x}}]=1)', 'in arithmetic'],
  ['echo ${a:-{{x}} }', 'in `${…}`'],
  ["echo $'{{x}}'", "in `$'…'`"],
  ["echo $'\\'' {{x}}", 'after quotes that shells read in different ways'],
  ['echo ${{x}}', 'directly after `$`'],
  ['echo "\\{{x}}"', 'directly after `\\`'],
  ['echo >&{{x}}', 'after `>&`'],
  ['echo "{{x}}', 'in shell text that jr cannot parse'],
])('%j refuses a word that is not plain, before anything runs', (body, place) => {
  const subject = project(`a y: first (b y)\nfirst:\n  @echo ran\nb x:\n  ${body}`);
  const result = quoting(subject, 'a', 'a[$(touch ran)]');
  expect(result).toEqual(
    failure(`cannot keep the argument \`a[$(touch ran)]\` as one word, because \`{{x}}\` stands ${place}`),
  );
  expect([result.stderr.includes('justfile:'), subject.exists('ran')]).toEqual([true, false]);
});

test('a shell of another family, or a wrapper, gets only plain words', () => {
  for (const shell of ["'fish', '-c'", `'sh', '-c', 'eval "$0"'`]) {
    const subject = project(`set shell := [${shell}]\na x:\n  echo {{x}}`);
    expect(quoting(subject, '-n', 'a', 'ab')).toEqual(ok('', 'echo ab\n'));
    expect(quoting(subject, '-n', 'a', 'a b')).toEqual(failure('stands in text for'));
  }
});
