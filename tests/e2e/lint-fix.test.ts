import * as fs from 'node:fs';
import { expect, test } from 'vitest';
import { failure, ok, project } from '../support/project.js';

const BROKEN = 'a:\n  #!/bin/sh\n  @echo hello\n';
const FIXED = BROKEN.replace('@', '');

test('it applies the safe fixes in every file, says so, and reports the rest', () => {
  const rest = 'build:\n  just biuld\n  cd sub\n  make\n';
  const subject = project(`import 'i.just'\nmod m\n${rest}`, { 'i.just': BROKEN, 'm/mod.just': BROKEN });
  const { status, stdout, stderr } = subject.run('--lint --fix --lint-format json');
  expect(stderr).toBe(
    'fixed m/mod.just:3 [misplaced-at]: Remove the `@`\nfixed i.just:3 [misplaced-at]: Remove the `@`\n',
  );
  expect(JSON.parse(stdout).map(({ rule }) => rule)).toEqual(['unknown-recipe', 'lost-state']);
  expect(status).toBe(1);
  expect(['justfile', 'i.just', 'm/mod.just'].map((name) => subject.read(name))).toEqual([
    `import 'i.just'\nmod m\n${rest}`,
    FIXED,
    FIXED,
  ]);
  const stamp = fs.statSync(subject.path('i.just'));
  expect(subject.run('--lint --fix --lint-format json')).toEqual({ status, stdout, stderr: '' });
  expect(fs.statSync(subject.path('i.just'))).toMatchObject({ ino: stamp.ino, mtimeMs: stamp.mtimeMs });
  expect(subject.leftovers()).toEqual([]);
});

test('one run applies the fixes that others bring to light, and each only once', () => {
  const subject = project('a x y:\n  trap : SIGINT SIGTERM; echo $1 $2\nb:\n  !#/bin/sh\n  @echo hello\n');
  expect(subject.run('--lint --fix --quiet')).toEqual(ok(''));
  expect(subject.read('justfile')).toBe(
    '[positional-arguments]\na x y:\n  trap : INT TERM; echo $1 $2\nb:\n  #!/bin/sh\n  echo hello\n',
  );
});

test.each([
  ['a rule that is allowed in the file', `# jr:allow misplaced-at\n\n${BROKEN}`],
  ['a rule that is allowed in the recipe', `[metadata("jr:allow", "misplaced-at")]\n${BROKEN}`],
  ['advice that changes a run', 'a file:\n  #!/bin/sh\n  make {{file}}\n  make install\n'],
  ['a misspelt name', 'build:\na: biuld\n'],
  ['a missing `set lists`', 'set unstable\nx := which("sh")\n'],
  ['a justfile with an error', `${BROKEN}b: gone\n`],
  ['a setting that would clash', 'set unstable := false\nf(x) := x\n'],
])('it leaves alone %s', (_, text) => {
  const subject = project(text);
  expect(subject.run('--lint --strict --fix')).toEqual(subject.run('--lint --strict'));
  expect(subject.read('justfile')).toBe(text);
});

test('it adds `set unstable`, and then goes on to the warnings', () => {
  const subject = project(`f(x) := x\n${BROKEN}`);
  expect(subject.run('--lint --fix').status).toBe(0);
  expect(subject.read('justfile')).toBe(`set unstable\nf(x) := x\n${FIXED}`);
});

const crlf = (text) => text.replaceAll('\n', '\r\n');

test.each([
  ['CRLF and a byte order mark', 'justfile', (text) => Buffer.from(`\uFEFF${crlf(text)}`)],
  ['no last line end', 'justfile', (text) => Buffer.from(text.trimEnd())],
  ['UTF-16', 'justfile', (text) => Buffer.from(`\uFEFF# 😀\n${text}`, 'utf16le')],
  ['big-endian UTF-16', 'justfile', (text) => Buffer.from(`\uFEFF${crlf(text)}`, 'utf16le').swap16()],
  ['Latin-1 in a comment', 'justfile', (text) => Buffer.from(`# caf\xe9\n${text}`, 'latin1')],
  [
    'Markdown',
    'tasks.md',
    (text) => Buffer.from(crlf(`\uFEFF# 😀\n\n\`\`\`sh\n${BROKEN}\`\`\`\n\n\`\`\`just\n${text}\`\`\`\n\nThe end.\n`)),
  ],
])('it keeps %s', (_, name, bytesOf) => {
  const subject = project(undefined, { [name]: bytesOf(`b x:\n  echo $1\n${BROKEN}`) });
  expect(subject.run(`--lint --fix -f ${name}`).status).toBe(0);
  expect(fs.readFileSync(subject.path(name))).toEqual(bytesOf(`[positional-arguments]\nb x:\n  echo $1\n${FIXED}`));
});

test('it keeps the mode and the links of a file', () => {
  const subject = project(undefined, { 'real.just': BROKEN });
  fs.chmodSync(subject.path('real.just'), 0o750);
  fs.symlinkSync('real.just', subject.path('justfile'));
  fs.linkSync(subject.path('real.just'), subject.path('hard.just'));
  expect(subject.run('--lint --fix').status).toBe(0);
  expect(fs.readlinkSync(subject.path('justfile'))).toBe('real.just');
  expect(fs.statSync(subject.path('real.just')).mode & 0o777).toBe(0o750);
  expect(subject.read('hard.just')).toBe(FIXED);
});

test.each([fs.symlinkSync, fs.linkSync])('it leaves alone a file that is loaded under two names', (link) => {
  const text = 'a:\n  echo $x\n';
  const subject = project("import 'one.just'\nmod two\nx := '1'\n", { 'one.just': text });
  link(subject.path('one.just'), subject.path('two.just'));
  expect(subject.run('--lint --fix')).toMatchObject({ status: 1, stderr: '' });
  expect(subject.read('one.just')).toBe(text);
});

test.skipIf(process.getuid() === 0)('a file that cannot be written is an error in the report', () => {
  const subject = project(`mod m\n${BROKEN}`, { 'm.just': BROKEN });
  fs.chmodSync(subject.path('justfile'), 0o444);
  const { status, stdout } = subject.run('--lint --fix --lint-format json');
  expect(JSON.parse(stdout)).toMatchObject([{ rule: 'fix', severity: 'error' }, { rule: 'misplaced-at' }]);
  expect([status, subject.read('m.just')]).toEqual([1, FIXED]);
});

test.each([
  ['--fix', 'only has a meaning with --lint'],
  ['--lint --fix --dry-run', 'cannot be combined'],
  ['--lint --fix --check', 'cannot be combined'],
  ['--lint --fix -f -', 'cannot change standard input'],
])('`%s` is refused', (args, message) => {
  const subject = project(BROKEN);
  expect(subject.run(args, { stdin: BROKEN })).toEqual(failure(message, 2));
  expect(subject.read('justfile')).toBe(BROKEN);
});

test("after a recipe's name, `--fix` still belongs to the recipe", () => {
  const subject = project(
    "lint *args:\n  @echo {{args}}\n[arg('fix', long, value='yes')]\nb fix='':\n  @echo {{fix}}\n",
  );
  expect(subject.run('lint --fix')).toEqual(ok('--fix\n'));
  expect(subject.run('b --fix')).toEqual(ok('yes\n'));
});
