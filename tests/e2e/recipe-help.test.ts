import * as fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { page } from '../support/manual.js';
import { failure, has, ok, project } from '../support/project.js';
import { terminal } from '../support/terminal.js';

describe('--help RECIPE', () => {
  const JUSTFILE = `set fallback\nmod db\nalias d := deploy\nv := \`touch ran\`\n# ---- Shipping ----
# Puts a build on a server.\n#\n#   jr deploy web\n# Deploy\n[group('ops')]\ndeploy *args:\n  touch ran
# A comment\n# of two lines\n[doc('Only this')]\nother:`;
  const HELP =
    'Puts a build on a server.\n\n  jr deploy web\nDeploy\n\nUsage: jr deploy [args...]\n\nArguments:\n  [args...]\n';
  const subject = () =>
    project('# From above\nup:', { 'sub/justfile': JUSTFILE, 'sub/db.just': '# Migrate\nmigrate:' });

  test.each([
    ['--help deploy', HELP],
    ['-h deploy web', HELP],
    ['-vh v=1 deploy', HELP],
    ['--help -f justfile deploy', HELP],
    ['--help d', HELP.replace('Usage: jr deploy', 'Usage: jr d')],
    ['--help other', 'Only this\n\nUsage: jr other\n'],
    ['--help db::migrate', 'Migrate\n\nUsage: jr db::migrate\n'],
    ['--help db migrate', 'Migrate\n\nUsage: jr db migrate\n'],
    ['--help db', 'Usage:\n    # Migrate\n    jr db::migrate\n'],
    ['--help up', 'From above\n\nUsage: jr up\n'],
  ])('%s', (args, printed) => {
    const asked = subject();
    expect([asked.run(args, { cwd: 'sub' }), asked.exists('sub/ran')]).toEqual([ok(printed), false]);
  });

  test("prints jr's own help if no recipe follows, as just does", () => {
    const general = project('a b').run('--help');
    for (const args of ['--help nope', '--help --list', '--help --nope'])
      expect([subject().run(args), project('a b').run(args)]).toEqual([general, general]);
  });

  test('the whole comment follows the recipe too, but is not in `--usage`', () => {
    const asked = project('# One\n# Two\na x y:');
    expect([asked.run('a --help').stdout, asked.run('--usage a').stdout]).toEqual([
      expect.stringMatching(/^One\nTwo\n\nUsage/),
      expect.stringMatching(/^Usage/),
    ]);
  });
});

describe('the global justfile lists its own recipes', () => {
  const alias = /^alias j='(.*)'$/m.exec(page('docs/guides/everyday.md'))[1];

  test.each([
    ['--init', 'jr -g'],
    ['--init', 'jr --justfile ~/.justfile --working-directory .'],
    ['just --list', 'jr --inherit -g'],
    ['just --list', alias],
  ])('with the default recipe of `%s`, under `%s`', (source, command) => {
    const subject = project('projects-own:', { '.git/HEAD': '', 'sub/file': '' });
    const path = `${subject.home}/.justfile`;
    if (source === '--init') subject.run(['--justfile', path, '--init']);
    else fs.writeFileSync(path, 'default:\n  @just --list\n');
    fs.appendFileSync(path, 'mine:\n');
    for (const cwd of ['.', 'sub']) expect(subject.shell(command, { cwd }).stdout).toMatch(/default[^]*mine/);
  });
});

describe('--chooser builtin', () => {
  test.runIf(has('tmux'))('opens the picker though fzf is installed', async () => {
    const subject = project('hello:\n  @echo picked');
    fs.writeFileSync(`${subject.bin}/fzf`, '#!/bin/sh\nexit 9', { mode: 0o755 });
    const screen = await terminal(subject);
    screen.enter('jr --choose --chooser builtin');
    await screen.shows('hello');
    screen.press('Enter');
    await screen.shows('picked');
  });

  test('needs a terminal, and is completed', () => {
    const subject = project('a:');
    expect(subject.run('--choose --chooser builtin')).toEqual(failure('needs a terminal'));
    expect(subject.run(['--complete', 'line', 'jr --chooser bu'])).toEqual(ok('files\nbuiltin\t\n'));
  });
});

test("under the name just, jr's own flags are offered only before the recipe", () => {
  const subject = project("[arg('stage', long)]\ndeploy stage:");
  const offered = (...words) =>
    subject.run(['--', 'just', ...words], {
      env: { JUST_COMPLETE: 'bash', _CLAP_COMPLETE_INDEX: String(words.length) },
    });
  expect([offered('deploy', '--st'), offered('--st')]).toEqual([ok('--stage'), ok('--strict')]);
});
