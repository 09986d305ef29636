// Whether a fix is safe is held against runs of the recipe, in real shells, before and after it.
import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { fullTitleOf } from '../../src/lint/edits.js';
import { applied, body, findingsIn } from '../support/lint.js';
import { has, project } from '../support/project.js';

/** `sh` is bash on some systems, so the justfiles name their shell. */
const DASH = "set quiet\nset shell := ['dash', '-cu']\n";
const FILES = { 'lib.sh': 'echo sourced\n', 'sub/file': '' };

function withParameters(parameters, ...lines) {
  return body(...lines).replace('a:', `a ${parameters}:`);
}

/** A run works if it succeeds and prints no error. */
function works({ status, stderr }) {
  return status === 0 && stderr === '';
}

async function onlyFixIn(text) {
  const fixes = (await findingsIn(text, { strict: true })).flatMap(({ fix }) => fix ?? []);
  expect(fixes).toHaveLength(1);
  return fixes[0];
}

describe.runIf(has('dash') && has('bash'))('in real shells', () => {
  test.each([
    [body('[ a == a ] && echo same'), 'same\n'],
    [body('if test -1 == -1; then echo same; fi'), 'same\n'],
    [body('source ./lib.sh'), 'sourced\n'],
    [body('trap "echo stop" SIGINT && echo set'), 'set\n'],
    [`x := \`source ./lib.sh\`\n${body('echo {{x}}')}`, 'sourced\n'],
    [body('#!/bin/sh', '@echo hello'), 'hello\n'],
    [body('true && @echo hello'), 'hello\n'],
    [body('!#/bin/sh', 'echo hello'), 'hello\n'],
    [body('#!usr/bin/env sh', 'echo hello'), 'hello\n'],
    [`port := "80"\n${body('echo "${port}"')}`, '80\n'],
    [`port := "80"\n${body('if true; then echo $port; fi')}`, '80\n'],
    [`PORT := "80"\n${body('echo $(PORT)')}`, '80\n'],
    [`out-dir := "x"\n${body('echo $out-dir')}`, 'x\n'],
    [withParameters('who="you"', '#!/usr/bin/env bash', 'set -eu', 'echo $who'), 'you\n'],
    [withParameters(`*who='say "$1'`, 'echo "$who"'), 'say "$1\n'],
    [withParameters('$who="you"', 'echo $1'), 'you\n'],
  ])('a safe fix mends a run that fails: %j', async (recipe, stdout) => {
    const text = DASH + recipe;
    const fix = await onlyFixIn(text);
    expect(fix.isSafe).toBe(true);
    expect(fullTitleOf(fix)).toBe(fix.title);
    const subject = project(text, FILES);
    expect(works(subject.run('a'))).toBe(false);
    expect(subject.write({ justfile: applied(text, fix) }).run('a')).toEqual({ status: 0, stdout, stderr: '' });
  });

  test.each([
    [body('#!/bin/sh', 'cmp -s lib.sh sub/file', 'echo compared')],
    [withParameters('text', 'printf "[%s]" {{text}}'), ['x y']],
    [withParameters('file', 'ls {{file}}'), ['*.sh']],
    [body('cd sub', 'ls')],
    [body('source ./gone.sh 2>/dev/null || true; echo on')],
    [body('{ [ a == a ] && echo same; true; } 2>/dev/null')],
    [body('exec 2>/dev/null; [ a == a ] && echo same; true')],
    [body('f() { [ a == a ] && echo same; true; }; f 2>/dev/null')],
    [`quiet := '2>/dev/null'\n${body('[ a == a ] {{quiet}} && echo same; true')}`],
    [body('true && @echo hello 2>/dev/null; true')],
    [body('#/bin/sh', 'x=1; echo "$0" | grep -c dash')],
    [body('echo a \\ ', 'echo b')],
    [`x := "1"\ny := "{{x}}"\n${body('echo "{{y}}"')}`],
    [`PORT := "80"\n${body('echo $PORT')}`, [], { PORT: '90' }],
    [`port := "80"\n${body('#!/bin/sh', 'echo "[$port]"')}`],
    [`port := "80"\n${body('set +u; echo "[$port]"')}`],
    [`port := "80"\nlax := 'set +u'\n${body('{{lax}}; echo "[$port]"')}`],
    [`quoted := '"'\n${body('if false; then echo "$quoted"; fi')}`],
    [withParameters('who', 'printenv who; if false; then echo "$who"; fi'), ['x']],
    [withParameters('who', 'printenv who; true || echo "$who"'), ['x']],
    [`set guards\n${withParameters('who', '?printenv who', 'echo "$who"')}`, ['x']],
    [withParameters('*$args', 'echo "[$@]"'), ['x']],
    [withParameters('$who', 'echo "${1:-nobody}"'), ['x']],
    [withParameters('$who', 'echo "$0"', 'true || echo $1'), ['x']],
    [withParameters('$who', 'for x; do echo "$x"; done', 'true || echo $1'), ['x']],
    [body('echo $$HOME | tr -d 0-9')],
  ])(
    'a fix that changes a run that works is not safe, and its title says so: %j',
    async (recipe, args = [], env = {}) => {
      const text = DASH + recipe;
      const fix = await onlyFixIn(text);
      expect(fix.isSafe).toBeFalsy();
      expect(fullTitleOf(fix)).toContain(`${fix.title}, which `);
      const subject = project(text, FILES);
      const before = subject.run(['a', ...args], { env });
      expect(works(before)).toBe(true);
      expect(subject.write({ justfile: applied(text, fix) }).run(['a', ...args], { env })).not.toEqual(before);
    },
  );

  const COMMANDS = [
    '[ a == a ] && echo same',
    'test "{{port}}" == 80 && echo same',
    '[ ! == = x ] && echo other',
    'source ./lib.sh',
    'source ./gone.sh',
    'trap : SIGINT SIGTERM',
    '@echo hello',
    'echo "[$port]"',
    'echo "[$PORT]"',
    'echo "[$text]"',
    'echo "[$quoted]"',
    'echo "[$(PORT)]"',
    'echo "[$1]"',
    'echo "[$@]"',
    'echo "[${1:-none}]"',
    'printf "[%s]" {{file}}',
    'cmp -s lib.sh sub/file',
    'cd sub',
    'printenv text; ls',
  ];
  const SURROUNDINGS = [
    '%',
    'true; %; true',
    '% || true',
    '{ %; } 2>/dev/null; true',
    '(%) >/dev/null 2>&1 && echo yes; true',
    'if false; then %; fi',
    'true || %',
    'set +u; %',
    'f() { %; }; f 2>&-; true',
    'echo "$(%)"',
  ];
  const STARTS = [[], [], ['#!/usr/bin/env dash'], ['#!/usr/bin/env bash', 'set -u'], ['#!/usr/bin/env bash']];
  const lines = fc
    .tuple(fc.constantFrom(...COMMANDS), fc.constantFrom(...SURROUNDINGS))
    .map(([command, around]) => around.replace('%', () => command));
  const bodies = fc
    .tuple(fc.constantFrom(...STARTS), fc.array(lines, { minLength: 1, maxLength: 2 }))
    .map(([start, rest]) => [...start, ...rest].map((line) => `  ${line}\n`).join(''));

  test.each([
    ['dash', '-cu', 1],
    ['bash', '-cu', 2],
    ['dash', '-c', 3],
  ])('`--fix` changes no generated recipe that works in %s %s', (shell, flags, seed) => {
    const recipes = fc.sample(bodies, { seed, numRuns: 60 }).map((text, index) => `r${index} text file:\n${text}`);
    const head = `set quiet\nset shell := ['${shell}', '${flags}']\nport := '80'\nPORT := '80'\nquoted := '"'\n`;
    const text = [head, ...recipes].join('\n');
    const [before, after] = [project(text, FILES), project(text, FILES)];
    after.run('--lint --strict --fix');
    const fixed = after.read('justfile');
    const changed = fixed
      .split(/(?<=\n)\n/)
      .slice(1)
      .flatMap((recipe, index) => (recipe === recipes[index] ? [] : [index]));
    const altered = [];
    let mended = 0;
    for (const index of changed) {
      const run = (subject) => subject.run([`r${index}`, 'say "', 'x y'], { env: { PORT: '90' } });
      const [old, now] = [run(before), run(after)];
      if (!works(old)) mended += Number(works(now));
      else if (!isDeepStrictEqual(old, now)) altered.push({ recipe: recipes[index], old, now });
    }
    expect(altered).toEqual([]);
    expect(mended).toBeGreaterThan(0);
    expect(after.run('--lint --strict --fix').stderr).toBe('');
    expect(after.read('justfile')).toBe(fixed);
  });
});

test.each([
  ['a guess', '# jr:allow bashsim\n'],
  ['a command that may fail', body('-source ./x')],
  ['a path that starts with `@`', body('#!/bin/sh', '@scope/tool')],
  ['an interpreter in the project', body('#!bin/python', 'print(1)')],
  ["a name that may be npm's", `npm_config_tag := "a"\n${body('echo $npm_config_tag')}`],
  ["a name that may be zsh's", `status := "a"\n${body('#!/bin/zsh -u', 'echo $status')}`],
  ['a name that may be in `.env`', `set dotenv-load\n${withParameters('who', 'echo $who')}`],
  ['a name that an absent import may export', `import? 'local.just'\nx := "1"\n${body('echo $x')}`],
  ['arguments for PowerShell', `set windows-powershell\n${withParameters('$who', 'echo $1')}`],
])('there is no safe fix for %s', async (_, text) => {
  expect((await onlyFixIn(text)).isSafe).toBeFalsy();
});

test.each([
  ['x := "2"\n', true],
  ['export x := "2"\n', false],
  ['', false],
])('in a file that two modules import, a fix must be safe in both: %j', async (definition, isSafe) => {
  const fix = await onlyFixIn({
    justfile: 'import "i.just"\nmod m\nx := "1"\n',
    'm.just': `import "i.just"\n${definition}`,
    'i.just': body('echo $x'),
  });
  expect(fix.isSafe).toBe(isSafe);
});
