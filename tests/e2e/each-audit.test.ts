// What `--audit` proposes for a recipe with `jr:each`.
import { describe, expect, test } from 'vitest';
import { eachProject } from '../support/each-tools.js';
import { has } from '../support/project.js';
import { committed } from '../support/workspace.js';

const PAGES = '[metadata("jr:each", "docs/*.md")]\n';
const PACKAGES = '[metadata("jr:each", "workspace:*")]\n';
const IN_PACKAGE = `${PACKAGES}[working-directory(value)]\n`;

function audited(attributes, body, files = {}) {
  return committed(eachProject(`${attributes}make value:\n  @${body}\n`).write({ 'style.css': '', ...files }));
}

function proposalIn({ stdout }) {
  return stdout.match(/\[metadata.*/g);
}

describe.runIf(process.platform === 'linux' && has('strace'))('with strace', () => {
  test('complete declarations pass for each value', () => {
    const { status, stdout } = committed(eachProject()).run('--audit build test html');
    expect([status, stdout.match(/(?<=`).*(?=` reads and writes nothing)/g)]).toEqual([
      0,
      ['build packages/core', 'build packages/app', 'test packages/app', 'test packages/core'].concat(
        'html docs/a.md',
        'html docs/b.md',
      ),
    ]);
  });

  test.each([
    [
      PAGES,
      'cat {{value}} > {{without_extension(value)}}.html',
      { 'docs/c [1] $x.md': '' },
      ['[metadata("jr:inputs", "{{value}}")]', '[metadata("jr:outputs", "{{without_extension(value)}}.html")]'],
    ],
    [
      '[metadata("jr:each", "**/*.md")]\n',
      'mkdir -p out; cat style.css a.css {{value}} > out/{{file_stem(value)}}.html',
      { 'top.md': '', 'a.css': '', 'unread.css': '' },
      [
        '[metadata("jr:inputs", "a.css", "{{value}}", "style.css")]',
        '[metadata("jr:outputs", "out/{{file_stem(value)}}.html")]',
      ],
    ],
    [
      PAGES,
      'cat $(cat {{value}}) > {{value}}.out',
      { 'docs/a.md': 'style.css', 'docs/b.md': '/dev/null' },
      [
        '[metadata("jr:inputs", "{{value}}")]',
        '[metadata("jr:optional-inputs", "style.css")]',
        '[metadata("jr:outputs", "{{value}}.out")]',
      ],
    ],
    [
      '[metadata("jr:each", "linux", "mac")]\n',
      'mkdir -p dist/{{value}}; cp style.css dist/{{value}}/a; cp style.css dist/{{value}}/b',
      {},
      ['[metadata("jr:inputs", "style.css")]', '[metadata("jr:outputs", "dist/{{value}}")]'],
    ],
    [IN_PACKAGE, 'mkdir -p dist; cat src/* > dist/all', {}, ['[metadata("jr:cache", "dist")]']],
    [
      PACKAGES,
      'cd {{value}} && mkdir -p dist && cat src/* > dist/all',
      {},
      ['[metadata("jr:inputs", "{{value}}/src")]', '[metadata("jr:outputs", "{{value}}/dist")]'],
    ],
  ])('one proposal holds for all values: %#', (attributes, body, files, expected) => {
    const subject = audited(attributes, body, files);
    expect(proposalIn(subject.run('--audit make'))).toEqual(expected);
    subject.write({ justfile: subject.read('justfile').replace(/^make/m, `${expected.join('\n')}\nmake`) });
    expect(subject.run('--audit make')).toMatchObject({ status: 0, stderr: '' });
    subject.run('make');
    const skipped = subject.run('make').stderr.split('\n');
    expect(skipped.join('\n')).toMatch(/^(?:skipping .*: up to date\n){2,}$/);
    subject.write({ 'packages/core/src/a': 'new', 'docs/b.md': '/dev/null ', 'style.css': 'new' });
    expect(subject.run('make').stderr.split('\n').length).toBeLessThan(skipped.length);
  });

  test.each([
    [
      'make docs/a.md',
      'cat style.css {{value}} > {{value}}.out',
      'the values that did not run may not use `style.css`',
    ],
    ['make', 'cat {{value}} > all.txt', 'the path `all.txt` does not depend on the value'],
    ['make', 'if grep -q a {{value}}; then touch {{value}}.out; fi', 'only some values write `{{value}}.out`'],
  ])('nothing is proposed for `%s` with `%s`', (args, body, reason) => {
    const result = audited(PAGES, body).run(`--audit ${args}`);
    expect([result.status, proposalIn(result)]).toEqual([1, null]);
    expect(result.stdout).toContain(reason);
  });

  test('a proposal from some of the values says so', () => {
    expect(audited(PAGES, 'cp {{value}} {{value}}.out').run('--audit make docs/a.md').stdout).toContain(
      '[metadata("jr:outputs", "{{value}}.out")]\n1 other value did not run, and may use other files\n',
    );
  });

  test("a write into any value's outputs is found", () => {
    const subject = committed(eachProject());
    subject.write({
      justfile: `${subject.read('justfile')}\nstamp:\n  @touch packages/core/dist/x packages/app/dist/x\n`,
    });
    expect(
      subject
        .run('--audit build stamp')
        .stdout.match(/(?<=`stamp` writes into the outputs of ).*/g)
        .sort(),
    ).toEqual(['`build packages/app`:', '`build packages/core`:']);
  });
});
