import { expect, onTestFinished, test } from 'vitest';
import { reply } from '../../../src/cli/completion/protocol/reply.js';
import { PROTOCOL_SHELLS } from '../../../src/cli/completion/protocol/shells.js';
import { has, project } from '../../support/project.js';

const JUSTFILE = `v := \`touch ran\`
_hidden := ''
alias b := build
mod m
# Build: a\\b
[group('g')]
build:
[arg('stage', long)]
deploy stage:
_private:
`;

function inProject() {
  const subject = project(JUSTFILE, {
    'm.just': 'w := ""\n# In\ninner:',
    'a b': '',
    '.dot': '',
    'line\nend': '',
    'sub/justfile': 'below:',
  });
  const outside = process.cwd();
  process.chdir(subject.dir);
  onTestFinished(() => process.chdir(outside));
  return subject;
}

function ask(shell, words, env = {}) {
  return reply(shell, ['--', 'just', ...words], { _CLAP_COMPLETE_INDEX: `${words.length}`, _CLAP_IFS: '|', ...env });
}

test.each([
  [['--', ''], 'build|deploy|m::inner|v=|.|a b|justfile|m.just|sub/'],
  [['m'], 'm::inner|m.just'],
  [['build', 'de'], 'deploy'],
  [['_'], ''],
  [['.d'], '.dot'],
  [['--complete-aliases', 'b'], 'build|b'],
  [['--list-'], '--list-heading|--list-prefix|--list-submodules|--list-all'],
  [['--color', ''], 'always|auto|never'],
  [['--color=a'], '--color=always|--color=auto'],
  [['--set', ''], 'v'],
  [['--show', ''], 'build|deploy|m::inner'],
  [['--usage', 'm'], 'm|m::inner|m.just'],
  [['--group', ''], 'g'],
  [['-f', ''], 'a b|justfile|m.just|sub/'],
  [['-fsub/'], '-fsub/justfile'],
  [['-d', ''], '.|sub/'],
  [['-f', 'sub/justfile', 'b'], 'below'],
  [['-f', '"sub/justfile"', 'b'], 'below'],
  [['-f', '-', 'b'], ''],
  [['--no-such-flag', 'bu'], 'build'],
  [['a\\ '], 'a b'],
  // just has no answer to these.
  [['m', 'i'], 'inner'],
  [['deploy', '--sta'], '--stage'],
  [['sub/b'], 'sub/below'],
  [['v=su'], 'v=sub/'],
])('%j', async (words, candidates) => {
  const subject = inProject();
  expect(await ask('bash', words)).toBe(candidates);
  expect(subject.exists('ran')).toBe(false);
});

test.each([
  ['bash', 'build', 'm::inner|m.just'],
  ['elvish', 'build', 'm::inner|m.just'],
  ['zsh', 'build:Build: a\\\\b', 'm\\:\\:inner:In|m.just'],
  ['fish', 'build\tBuild: a\\b\n', 'm::inner\tIn\nm.just\n'],
  ['powershell', 'build\tBuild: a\\b\n', 'm::inner\tIn\nm.just\n'],
])('the form of an answer for %s', async (shell, build, m) => {
  inProject();
  expect([await ask(shell, ['bu']), await ask(shell, ['m'])]).toEqual([build, m]);
});

test('flags count after the cursor and from variables, and a bad variable does not', async () => {
  inProject();
  expect(await ask('bash', ['b', '-f', 'sub/justfile'], { _CLAP_COMPLETE_INDEX: '1' })).toBe('below');
  expect(await ask('bash', ['b'], { JUST_JUSTFILE: 'sub/justfile' })).toBe('below');
  expect(await ask('bash', ['b'], { JUST_DRY_RUN: 'perhaps' })).toBe('build');
});

test('an empty word may be missing in zsh, and in quotes in PowerShell', async () => {
  inProject();
  expect(await ask('zsh', ['--set'], { _CLAP_COMPLETE_INDEX: '2' })).toBe('v');
  expect(await ask('powershell', ['--set', "''"])).toBe('v\n');
});

test.each([undefined, '', 'x', '0', '2', '1.5'])('the index %j names no word', async (index) => {
  await expect(ask('bash', ['b'], { _CLAP_COMPLETE_INDEX: index })).rejects.toMatchObject({ exitCode: 2 });
});

test.each([
  ['/bin/zsh', '_clap_dynamic_completer_just'],
  ['bash.exe', '_clap_complete_just'],
  ['pwsh', 'Register-ArgumentCompleter'],
  ['powershell_ise', 'Register-ArgumentCompleter'],
])('%s counts by its name, whatever flags come before `--`', async (shell, text) => {
  expect(await reply(shell, ['--list', '--'], {})).toContain(text);
});

test.each(['nushell', 'Bash', '1', 'constructor'])('%s is an unknown shell', async (shell) => {
  await expect(reply(shell, [], {})).rejects.toMatchObject({ exitCode: 2, message: expect.stringContaining(shell) });
});

test.for(['bash', 'zsh', 'fish', 'elvish'])("the program's path stays text in %s", (shell, { skip }) => {
  skip(!has(shell));
  const path = `/it's a \\ "$(path)" \`x\`\\`;
  expect(project().exec(shell, ['-c', `printf %s ${PROTOCOL_SHELLS[shell].quote(path)}`]).stdout).toBe(path);
});
