import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { has, ok, project } from '../support/project.js';

const LOST = 'a:\n  cd sub\n  make\n';

function json(subject, args = '', options = {}) {
  const { status, stdout, stderr } = subject.run(`--lint --lint-format json ${args}`.trim(), options);
  expect(stderr).toBe('');
  const findings = JSON.parse(stdout);
  expect(status).toBe(findings.length > 0 ? 1 : 0);
  return findings;
}

function withShellCheck(subject, script) {
  chmodSync(
    subject.write({ [join(subject.bin, 'shellcheck')]: `#!/bin/sh\n${script}\n` }).path('../bin/shellcheck'),
    0o755,
  );
  return subject;
}

test('nothing is run, and advice neither shows nor counts without --strict', () => {
  const subject = project("set dotenv-command := 'touch c'\nx := `touch a`\na:\n  touch b {{shell('touch d')}}\n");
  expect(subject.run('--lint')).toEqual(ok(''));
  expect(json(subject, '--strict')).toMatchObject([{ rule: 'unused-variable', severity: 'advice' }]);
  expect(['a', 'b', 'c', 'd'].filter((name) => subject.exists(name))).toEqual([]);
  expect(subject.leftovers()).toEqual([]);
});

test('every error is drawn with its rule and a fix, and the warnings follow', () => {
  const subject = project(`mod m\nx := (\n${LOST}b: gone\n`, { 'm.just': 'c:\n  echo {{nope}}\n' });
  const { status, stdout } = subject.run('--lint');
  expect(status).toBe(1);
  const [message, place] = subject.run('a').stderr.split('\n');
  expect(stdout.split('\n', 2)).toEqual([message.replace('error', 'error[compile]'), place]);
  expect(stdout.match(/^(?:error|warning).*?:/gm)).toEqual([
    ...Array(3).fill('error[compile]:'),
    'warning[lost-state]:',
  ]);
  expect(stdout.match(/^help: \S/gm)).toHaveLength(4);
  expect(subject.run('--lint --quiet')).toEqual({ status: 1, stdout: '', stderr: '' });
});

test('JSON names files from where jr was started, and annotations from the top of the repository', () => {
  const subject = project("mod m 'a,b/m.just'\n", { 'a,b/m.just': LOST });
  const [finding] = json(subject, '', { cwd: 'a,b' });
  expect(finding).toEqual({
    rule: 'lost-state',
    severity: 'warning',
    file: 'm.just',
    line: 2,
    column: 3,
    endLine: 2,
    endColumn: 9,
    message: expect.stringContaining('own shell'),
    help: expect.stringContaining('[script]'),
  });
  expect(subject.run('--lint --lint-format github', { cwd: 'a,b', env: { GITHUB_WORKSPACE: subject.dir } })).toEqual({
    status: 1,
    stdout: `::warning file=a%2Cb/m.just,line=2,col=3,endLine=2,endColumn=9,title=lost-state::${finding.message}%0Ahelp: ${finding.help}\n`,
    stderr: '',
  });
});

test('standard input and Markdown keep their lines', () => {
  const subject = project(undefined, { 'tasks.md': `# Tasks\n\n\`\`\`just\n${LOST}\`\`\`\n` });
  expect(json(subject, '-f -', { stdin: LOST })).toMatchObject([{ line: 2 }]);
  expect(json(subject, '-f tasks.md')).toMatchObject([{ file: 'tasks.md', line: 5 }]);
});

test('a module in a directory without a justfile calls the root', () => {
  const subject = project('mod m\nbuild:\n', { 'm/mod.just': 't:\n  just build\n  just biuld\n' });
  expect(json(subject)).toMatchObject([{ rule: 'unknown-recipe', line: 3, help: 'did you mean `build`?' }]);
  expect(json(subject.write({ 'm/justfile': 'biuld:\n', justfile: "mod m 'm/mod.just'\nbuild:\n" }))).toEqual([]);
});

test.runIf(has('shellcheck'))("one ShellCheck checks all recipes, with the project's settings", () => {
  const settings = 'enable=SC2086\ndisable=SC2154\n';
  const subject = project('a:\n  ls $A\n  ls "$c"\nb:\n  ls $B\n', { '.shellcheckrc': settings });
  const real = subject.shell('command -v shellcheck').stdout.trim();
  withShellCheck(subject, `echo >> '${subject.path('calls')}'; exec '${real}' "$@"`);
  expect(json(subject, '--strict').map(({ rule, line }) => `${rule} ${line}`)).toEqual(['SC2086 2', 'SC2086 5']);
  expect(subject.read('calls')).toBe('\n');
  expect(subject.leftovers()).toEqual([]);
});

test('a missing ShellCheck is passed over, and a broken one is an error', () => {
  const subject = project('a:\n  ls $A\n');
  expect(json(subject, '--strict', { env: { PATH: subject.bin } })).toEqual([]);
  withShellCheck(subject, 'echo out of order >&2; exit 3');
  expect(json(subject, '--strict')).toMatchObject([{ severity: 'error', message: 'ShellCheck failed: out of order' }]);
});
