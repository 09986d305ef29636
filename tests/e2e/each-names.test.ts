import * as fs from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { ODD_TEXTS } from '../support/odd-texts.js';
import { failure, has, project } from '../support/project.js';
import { printed } from '../support/workspace.js';

const SAY = `printf '%s\\0'`;
const EACH = '[metadata("jr:each", "d/*.md")]\n';
const stemOf = (path) => path.slice(0, -'.md'.length);

/** Each has a command that prints words, and the words that it must print for the file `x`. */
const PLACES = [
  [`${SAY} {{x}} '{{x}}' "a {{x}}"`, (x) => [x, x, `a ${x}`]],
  [
    `${SAY} {{without_extension(x)}}.html "{{ without_extension(x) + ".pdf" }}"`,
    (x) => [`${stemOf(x)}.html`, `${stemOf(x)}.pdf`],
  ],
  [`${SAY} {{ "-i " + x + " -o out" / file_name(x) }}`, (x) => ['-i', x, '-o', `out/${x.slice(2)}`]],
  [`${SAY} {{ f"-i {{x}} -v" }} {{ if x == "" { "a b" } else { (x) } }}`, (x) => ['-i', x, '-v', x]],
  [
    `${SAY} {{quote(x)}} {{ replace_regex(x, 'md$', "txt") }} {{ join("a", x) }}`,
    (x) => [x, `${stemOf(x)}.txt`, `a/${x}`],
  ],
  [`sh -c "${SAY} {{quote(x)}}"`, (x) => [x]],
  [`${SAY} {{out}} {{ without_extension(out) }}`, (x) => [`${stemOf(x)}.o`, stemOf(x)]],
];

// A name that starts with `#` or ends in `~` may be an editor's, so each name starts with a letter or a dash.
const anyName = fc
  .tuple(fc.constantFrom('n', '-'), fc.array(fc.constantFrom(...ODD_TEXTS), { maxLength: 6 }))
  .map(([first, pieces]) => `d/${first}${pieces.join('')}.md`);
const RUNS = { seed: Number(process.env.MODEL_SEED ?? 32), numRuns: Number(process.env.MODEL_RUNS ?? 3) };
const filesOf = (names) => Object.fromEntries(names.map((name) => [name, name]));
const byBytes = (a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b));

describe.each(['sh', 'bash', 'zsh'].filter(has))("any file's name comes back whole from %s", (shell) => {
  const commands = PLACES.map(([command]) => `  ${command}\n`).join('');
  const header = 'one x out=(without_extension(x) + ".o")';
  test.each([
    ['as lines', `set shell := ['${shell}', '-cu']\n${EACH}@${header}:\n${commands}`],
    ['as a script', `${EACH}${header}:\n  #!/usr/bin/env ${shell}\n${commands}`],
    ['in a dependency', `set shell := ['${shell}', '-cu']\n${EACH}all f: (one (clean(f)))\n@${header}:\n${commands}`],
  ])('%s', (_, justfile) => {
    const property = fc.property(fc.uniqueArray(anyName, { minLength: 8, maxLength: 8 }), (names) => {
      const subject = project(justfile, filesOf(names));
      const words = names.toSorted(byBytes).flatMap((name) => PLACES.flatMap(([, expected]) => expected(name)));
      const { status, stdout, stderr } = subject.run([]);
      expect([status, stderr, stdout.split('\0').slice(0, -1)]).toEqual([0, '', words]);
      expect(fs.readdirSync(subject.dir)).toEqual(['d', 'justfile']);
    });
    fc.assert(property, RUNS);
  });
});

test("no file's name is a pattern among inputs and outputs", () => {
  const justfile = `${EACH}[metadata("jr:inputs", "{{x}}", "jr:outputs", "{{out}}", "jr:restore", "jr:clean")]
one x out=(without_extension(x) + ".o"):
  @cp {{x}} {{out}}; echo ran
`;
  const property = fc.property(fc.uniqueArray(anyName, { minLength: 5, maxLength: 5 }), (some) => {
    const names = [...new Set(['d/n.md', 'd/*.md', 'd/?.md', 'd/[n].md', 'd/{n,m}.md', ...some])];
    const subject = project(justfile, filesOf(names));
    expect(printed(subject.run([]))).toHaveLength(names.length);
    expect(printed(subject.write({ 'd/n.md': 'edited' }).run([]))).toEqual(['ran']);
    for (const name of names) expect(subject.read(`${stemOf(name)}.o`)).toBe(subject.read(name));
  });
  fc.assert(property, RUNS);
});

describe('jr refuses a name, before anything runs,', () => {
  const ODD = 'd/a; touch ran; .md';

  test.each([
    ['one x:\n  @echo {{file_name(x)}}', 'd/-rf.md', 'from being read as an option'],
    ['one x:\n  @echo "{{file_stem(x)}}.o"', 'd/-r f.md', 'from being read as an option'],
    ['one x:\n  @echo {{quote(file_stem(x))}}', 'd/-rf.md', 'from being read as an option'],
    ['one x:\n  @echo {{shell("echo " + x)}}', ODD, '`shell()` runs the value as part of a command'],
    ['one x y=shell("echo " + file_stem(x)):', ODD, '`shell()` runs the value as part of a command'],
    ['one x: (two (x + "b"))\ntwo y:\n  @echo {{shell(f"echo {{y}}")}}', ODD, '`shell()` runs the value'],
    ['one x:\n  @echo {{run(x)}}\nrun(s) := shell("echo " + s)\nset unstable', ODD, '`run()` runs the value'],
    ['one x:\n  @echo {{append(".o", x)}}', ODD, 'because it comes from `append()`'],
    ['one x:\n  @echo `echo {{x}}`', ODD, 'stands in a backtick'],
    ['one x:\n  #!/bin/sh\n  cat << E\n  {{quote(x)}}\n  E', ODD, 'stands in a here-document'],
    ['one x:\n  #!/usr/bin/env node\n  console.log("{{file_stem(x)}}")', ODD, 'stands in text for'],
  ])('in %j', (recipe, name, message) => {
    const subject = project(`${EACH}${recipe}\n`, filesOf(['d/+.md', name]));
    expect(subject.run('one')).toEqual(failure(message));
    expect(subject.exists('ran')).toBe(false);
    expect(subject.run(['one', 'd/+.md']).status).toBe(0);
  });

  test('that is not UTF-8, and runs the others under `--keep-going`', () => {
    const subject = project(`${EACH}one x:\n  @echo {{x}}\n`, filesOf(['d/a.md']));
    fs.writeFileSync(Buffer.concat([Buffer.from(subject.path('d/b')), Buffer.of(0xff), Buffer.from('.md')]), '');
    expect(subject.run('one')).toEqual(failure('is not valid UTF-8'));
    expect(subject.run('--keep-going one')).toMatchObject({ status: 1, stdout: 'd/a.md\n' });
  });
});

test('what a command prints for an odd name needs `quote()`', () => {
  const call = `shell('basename "$1"', x)`;
  const subject = project(`${EACH}one x:\n  @echo {{${call}}}\n${EACH}two x:\n  @echo {{quote(${call})}}\n`);
  subject.write(filesOf(['d/a;  b.md']));
  expect(subject.run('one')).toEqual(failure('because it comes from a command'));
  expect(printed(subject.run('two'))).toEqual(['a;  b.md']);
});

test('a plain value gives the same commands as in just, also where a function makes several words', () => {
  const body = `one x:\n  @printf '<%s>' {{replace(x, "-", " ")}} {{prepend("-I", x)}}; echo\n`;
  const subject = project(`[metadata("jr:each", "a-b", "1-2", "-O2")]\n${body}`);
  expect(printed(subject.run('one'))).toEqual(['<a><b><-Ia-b>', '<1><2><-I1-2>', '<O2><-I-O2>']);
});
