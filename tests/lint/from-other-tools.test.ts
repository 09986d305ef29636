// Habits from an interactive shell and from make, and scripts that run behind another program.
import { describe, expect, test } from 'vitest';
import { unwrapped } from '../../src/lint/shell/wrappers.js';
import { applied, body, cases, described, findingsIn } from '../support/lint.js';
import { has, project } from '../support/project.js';

const SHELLS = ['dash', 'bash'];
const hasShells = SHELLS.every((shell) => has(shell));

describe('a recipe that is only a `cd`', () => {
  cases('lost-state', [
    body('«cd sub»'),
    body('# why', '@«cd "a b"»', '', '# done'),
    'a dir:\n  «cd {{dir}}»\n',
    body('«pushd sub»'),
    `${body('«cd sub»')}b: a\n  make\n`,
    body('#!/bin/sh', '# why', '«cd sub»'),
    `[script('bash')]\n${body('«cd ~/src»;')}`,
    body('cd sub && make'),
    body('cd sub; make'),
    body('cd sub || exit 1'),
    body('cd sub 2>/dev/null'),
    body('cd .'),
    body('cd {{justfile_directory()}}'),
    'a *then:\n  cd sub {{then}}\n',
    `dir := 'sub && make'\n${body('cd {{dir}}')}`,
    `set guards\n${body('?cd sub')}`,
    `set shell := ['nu', '-c']\n${body('cd sub')}`,
    body('#!/bin/sh', 'cd sub', 'make'),
  ]);
});

describe("make's own variables and functions", () => {
  cases('make-variable', [
    body('echo "«$(PWD)»:/app" «$(HOME)» «$(CURDIR)» «$(USER)» «$(GITHUB_SHA)»'),
    body('«$(MAKE)» -C x', '«$(CC)» «$(CFLAGS)» x.c', '«$(RM)» x'),
    body('echo «$(shell date +%s)» "«$(wildcard *.c)»" «$(subst a,b,c)»'),
    body('#!/bin/sh', 'OUT=x', 'for FILE in a; do echo «$(OUT)» «$(FILE)»; done'),
    body('echo $(pwd) $(R) $(GET) $(OTHER) $(CC --version) $(shell) $(basename a) $(sort a) $(dir a)'),
    body("echo '$(PWD)' \\$\\(HOME\\) ${PWD} # $(HOME)", 'export $(cat .env) && echo $(OTHER)'),
    body('#!/bin/sh', 'shell() { :; }', 'HOME() { :; }', 'echo $(shell a) $(HOME)'),
    body('. ./lib.sh && echo $(abspath a)'),
    body('#!/bin/sh', "cat > Makefile <<'E'", '$(MAKE) $(shell a)', 'E'),
    `[macos]\n${body('echo $(PWD) «$(HOME)»')}`,
  ]);

  test.each([
    ['echo "$(PWD):/app"', 'echo "${PWD}:/app"'],
    ['echo $(HOME)x', 'echo ${HOME}x'],
    ['cd x && ls "$(CURDIR)"', 'cd x && ls "{{justfile_directory()}}"'],
    ['@$(MAKE) -C x', '@make -C x'],
    ['echo $(shell  git log {{"a"}})', 'echo $(git log {{"a"}})'],
  ])('`%s` is fixed', async (before, after) => {
    expect((await findingsIn(body(before))).map(({ fix }) => applied(body(before), fix))).toEqual([body(after)]);
    expect(await findingsIn(body(after))).toEqual([]);
  });

  test.each(['echo $(CC)', 'echo {$(CURDIR),a}', 'echo $(shell (a; b))'])('`%s` has no fix', async (line) => {
    expect((await findingsIn(`set shell := ['bash', '-c']\n${body(line)}`)).map(({ fix }) => fix)).toEqual([undefined]);
  });

  test('a fix behind sudo does not read the environment in the shell', async () => {
    const [{ help }] = await findingsIn(body('#!/usr/bin/sudo bash', 'ls $(HOME)'));
    expect(help).toBe("write `{{env('HOME')}}`");
  });

  test.runIf(hasShells && process.platform === 'linux').each(['$(PWD)', '$(HOME)', '$(MAKE)', '$(shell pwd)'])(
    'no shell finds the command in `%s`',
    (text) => {
      for (const shell of SHELLS) expect(project().exec(shell, ['-c', `x=${text}`]).status).toBe(127);
    },
  );
});

describe('command-in-test', () => {
  const WRONG = [
    '[ ! «command» -v foo ]',
    '[ «grep» -q a file ]',
    '[ «which» "$HOME" ]',
    '[ «command» -v foo >/dev/null ]',
    '[ «systemctl» is-active foo ]',
    '[ «./check.sh» --all ]',
    '[ «uname» -s = Linux ]',
    '[ -z «which» node ]',
  ];
  const VALID = [
    '[ command ]',
    '[ ! grep ]',
    '[ which = "$HOME" ]',
    '[ git != svn ]',
    '[ ls -a b ]',
    '[ -n grep -a -d . ]',
    '[ -f cat ] && [ -x "$(command -v a)" ]',
    'op==; [ git $op svn ]',
    '[ git {{"="}} svn ]',
    '[ a \\< b ]',
    '[ \\( a = b \\) -o a = a ]',
    '[ a -nt b ]',
  ];
  cases('command-in-test', [
    ...WRONG.map((line) => body(`if ${line}; then :; fi`)),
    ...VALID.map((line) => body(line)),
    body('[ «ls» | grep a ]', '[ «docker» ps | grep a ]', 'f() { :; }; [ «f» $1 ]'),
    body('[ -f my file ]', '[ hello world = "$HOME" ]', '[ a {{"b"}} ]', '[ {{"a"}} b ]', 'echo [ grep a b ]'),
  ]);

  test.runIf(hasShells).each([...WRONG.map((line) => [line, true]), ...VALID.map((line) => [line, false])])(
    'real shells agree on `%s`',
    (line, isWrong) => {
      const command = line.replace(/[«»]|\{\{"|"\}\}/g, '');
      for (const shell of SHELLS) expect(project().exec(shell, ['-c', command]).status === 2).toBe(isWrong);
    },
  );

  test.each([
    ['if [ ! command -v {{"a"}} ]; then :; fi', 'if ! command -v {{"a"}}; then :; fi'],
    ['[ grep -q a b >/dev/null ] || exit', 'grep -q a b >/dev/null || exit'],
    ['[ uname -s = Linux ]', undefined],
    ['[ -z which node ]', undefined],
    ['! [ ! which node ]', undefined],
    ['[ which a -o -f b ]', undefined],
  ])('the fix of `%s`', async (before, after) => {
    const fixed = (await findingsIn(body(before))).map(({ fix }) => fix && applied(body(before), fix));
    expect(fixed).toEqual([after && body(after)]);
  });

  test('in `[[ ]]` it is a syntax error, whose help names the cause', async () => {
    const [{ help }] = await findingsIn(body('#!/bin/bash', 'if [[ ! command -v foo ]]; then :; fi'));
    expect(help).toContain('does not run a command');
  });
});

describe('a shell behind another program', () => {
  const LINES = ['tool --one', '  «--two»'];
  cases('broken-continuation', [
    ...[
      '/usr/bin/pkexec /usr/bin/bash',
      '/usr/bin/sudo bash',
      '/usr/bin/doas sh',
      '/usr/bin/env -S sudo -Eu root -- A=1 bash -e',
      '/usr/bin/env -S sudo --user=root --preserve-env=A -gwheel /usr/bin/env bash',
      '/usr/bin/env -S doas -n -u root bash',
      '/usr/bin/env -S pkexec --user root --keep-cwd bash',
      '/usr/bin/env -Ssudo bash',
      '/usr/bin/env -S -u A -C /tmp bash',
    ].map((shebang) => body(`#!${shebang}`, ...LINES)),
    `[script('sudo', '-u', 'sh', 'bash')]\n${body(...LINES)}`,
    `[script('env', '-S', 'sudo -p "a b" bash')]\n${body(...LINES)}`,
    `set script-interpreter := ['sudo', 'bash']\n[script]\n${body(...LINES)}`,
    ...['python3', '-u bash python3', '--new-flag bash', '-e bash', '-l bash', '-s', ''].map((args) =>
      body(`#!/usr/bin/env -S sudo ${args}`, 'tool --one', '  --two'),
    ),
  ]);

  cases('lost-state', [
    `set shell := ['sudo', 'bash', '-cu']\n${body('«cd sub»', 'cd {{justfile_directory()}}', 'make')}`,
    `set shell := ['pkexec', 'bash', '-cu']\n${body('«cd {{justfile_directory()}}»', 'make')}`,
  ]);

  cases('unexported-variable', [
    ...['sudo', 'pkexec', 'env -i'].map(
      (wrapper) => `export v := ''\na $p:\n  #!/usr/bin/env -S ${wrapper} bash\n  echo «$v» «$p» $HOME\n`,
    ),
    ...['sudo -E', 'sudo --preserve-env=v', 'sudo v=1', 'doas'].map(
      (wrapper) => `export v := ''\n${body(`#!/usr/bin/env -S ${wrapper} bash`, 'echo $v')}`,
    ),
  ]);

  test('neither help nor fix exports a parameter that sudo would drop', async () => {
    const text = 'a p:\n  #!/usr/bin/env -S sudo bash -u\n  echo $p\n';
    const [{ help, fix }] = await findingsIn(text);
    expect([help, applied(text, fix), fix.isSafe]).toEqual(['write `{{p}}`', text.replace('$p', '{{p}}'), false]);
  });

  cases('unknown-recipe', [body('#!/usr/bin/sudo bash', 'just «y»'), body('#!/usr/bin/pkexec bash', 'just y')]);

  test("the shell's flags are told from the wrapper's", async () => {
    const findings = async (command) =>
      described(await findingsIn(`[script(${command})]\n${body('x', 'y')}`, { strict: true }));
    expect(await findings("'sudo', 'bash', '-e'")).toEqual([]);
    expect(await findings("'sudo', '--user', 'me', 'bash'")).toEqual(await findings("'bash'"));
  });

  test.each([
    ['env A=1 bash', undefined, false],
    ['env -iS bash', 'env -i', false],
    ['sudo bash', 'sudo', false],
    ['sudo -nE bash', undefined, false],
    ['sudo -uE bash', 'sudo', false],
    ['sudo -i bash', 'sudo', true],
    ['doas bash', undefined, false],
    ['pkexec bash', 'pkexec', true],
    ['pkexec --keep-cwd env bash', 'pkexec', false],
  ])('what `%s` does to its shell', (command, dropsExports, startsElsewhere) => {
    expect(unwrapped(command.split(' '))).toMatchObject({
      command: ['bash'],
      wrapping: { dropsExports, startsElsewhere },
    });
  });
});
