import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { fetchPackage } from '../../scripts/tools.js';
import { fixture, has, project, ROOT } from '../support/project.js';
import { terminal } from '../support/terminal.js';

function savedScript(ending) {
  return join(ROOT, `fixtures/released/completions/jr.${ending}`);
}

const TRICKY = "[group('two words; touch pwned'), group('$(touch pwned)')]\na:\nx := `touch pwned`";

describe('candidates', () => {
  const offered = (subject, line) =>
    subject
      .run(['--complete', 'line', line])
      .stdout.trimEnd()
      .split('\n')
      .map((row) => row.split('\t')[0]);

  test.each([
    [
      'jr ',
      [
        'none',
        'build',
        'check',
        'default',
        'tag',
        'api::build',
        'api::check',
        'web::build',
        'web::check',
        'web::lint',
        'REGISTRY=',
        'version=',
      ],
    ],
    ['jr web::', ['none', 'web::build', 'web::check', 'web::lint']],
    ['jr web l', ['none', 'lint']],
    ['jr check ta', ['none', 'tag']],
    ['jr tag ', ['files']],
    ['jr --complete-aliases c', ['none', 'check', 'c']],
    ['jr --watch', ['none', '--watch', '--watch-path']],
    ['jr --output ', ['none', 'interleaved', 'prefixed', 'grouped', 'failures']],
    ['jr --color=a', ['none', '--color=always', '--color=auto']],
    ['jr --set v', ['none', 'version']],
    ['jr --evaluate R', ['none', 'REGISTRY']],
    ['jr --list ', ['none', 'api', 'web']],
    ['jr --list --group q', ['none', 'quality']],
    ['jr --tree api::b', ['none', 'api::build']],
    ['jr -f ', ['files']],
    ['jr -f "packages/api/justfile" ', ['none', 'build', 'check']],
    ['jr packages/api/b', ['directories', 'packages/api/build']],
    ['jr --no-such-flag ', ['none']],
  ])('%s', (line, words) => {
    expect(offered(fixture('monorepo'), line)).toEqual(words);
  });

  test.each([
    ['jr deploy -', ['none', '--stage', '-s', '--wait']],
    ['jr deploy api --wait --s', ['none', '--stage']],
    ['jr deploy --stage ', ['none', 'staging', 'production']],
    ['jr deploy api -s p', ['none', 'production']],
    ['jr deploy --stage=s', ['none', '--stage=staging']],
    ['jr deploy -s production api wh', ['none', 'where']],
  ])("a recipe's own options: %s", (line, words) => {
    expect(offered(fixture('team-cli'), line)).toEqual(words);
  });

  test("a pattern's values, with paths if it allows more", () => {
    const subject = project("[arg('a', pattern='dev|prod'), arg('b', pattern='all|.*\\.c')]\nship a b:");
    expect(offered(subject, 'jr ship ')).toEqual(['none', 'dev', 'prod']);
    expect(offered(subject, 'jr ship dev ')).toEqual(['files', 'all']);
  });

  test('come from the global justfile with -g, and run nothing', () => {
    const subject = project(undefined, { '../home/.justfile': TRICKY });
    expect(offered(subject, 'jr -g ')).toEqual(['none', 'a', 'x=']);
    expect(subject.exists('pwned')).toBe(false);
  });
});

const ALIAS = "alias acme='jr --justfile ~/acme/justfile'";
const SHELLS = {
  bash: {
    command: 'bash --norc --noprofile',
    setUp: `eval "$(jr --completions bash)"; ${ALIAS}; complete -F _jr acme`,
  },
  'bash without compopt': {
    command: 'bash --norc --noprofile',
    setUp: `enable -n compopt; eval "$(jr --completions bash)"; ${ALIAS}; complete -o nospace -F _jr acme`,
  },
  zsh: { command: 'zsh -f', setUp: `autoload compinit; compinit -u -D; source <(jr --completions zsh); ${ALIAS}` },
  fish: {
    command: `fish --no-config -C 'function fish_prompt; echo -n "ready> "; end; set fish_autosuggestion_enabled 0'`,
    setUp: `jr --completions fish | source; ${ALIAS}`,
  },
};

describe.each(Object.entries(SHELLS))('in %s', (title, { command, setUp }) => {
  const [name] = title.split(' ');

  async function completing(subject) {
    const screen = await terminal(subject, command);
    screen.enter(`${setUp}; echo loaded-$HOME`);
    await screen.shows(/loaded-\/[^]*ready>$/);
    const completes = async (typed, completed) => {
      screen.type(typed);
      screen.press('Tab');
      await expect.poll(() => screen.screen().split('\n').at(-1)).toBe(`ready> ${completed}`);
      screen.press('C-u');
    };
    return { screen, completes };
  }

  test.runIf(has(name) && has('tmux'))(
    'Tab completes recipes, paths, variables and flags, also for an alias',
    async () => {
      const { completes } = await completing(
        fixture('monorepo').write({ '../home/acme/justfile': fixture('team-cli').read('justfile') }),
      );
      await completes('jr ch', 'jr check');
      await completes('jr web::l', 'jr web::lint');
      await completes('jr vers', 'jr version=');
      await completes('jr --keep', 'jr --keep-going');
      await completes('jr --output=pre', 'jr --output=prefixed');
      await completes('jr tag tools/VE', 'jr tag tools/VERSION');
      await completes('acme db-', 'acme db-reset');
      await completes('acme deploy --st', 'acme deploy --stage');
      await completes('acme deploy --stage pr', 'acme deploy --stage production');
    },
  );

  test.runIf(has(name) && has('tmux'))("a group's name stays text", async () => {
    const subject = project(TRICKY);
    const { screen } = await completing(subject);
    screen.type('jr --list --group tw');
    screen.press('Tab');
    await screen.shows(/pwned$/);
    screen.press('Enter');
    await screen.shows('[two words; touch pwned]');
    expect(subject.exists('pwned')).toBe(false);
  });
});

test.runIf(has('elvish') && has('tmux')).each([
  ['printed', 'jr --completions elvish | slurp'],
  ['saved from 0.1.0', `slurp < '${savedScript('elv')}'`],
])('in elvish, Tab completes with the script %s', async (_, script) => {
  const subject = fixture('monorepo').write({
    '../home/rc.elv': `set edit:prompt = { put 'ready> ' }; set edit:rprompt = { }; eval (${script})`,
  });
  const screen = await terminal(subject, 'elvish -rc ~/rc.elv -db /dev/null -sock /dev/null/none');
  screen.type('jr web::l');
  screen.press('Tab');
  await screen.shows('ready> jr web::lint');
});

test('the bash function also answers a wrapper that only sets COMP_WORDS', () => {
  const script = 'source <(jr --completions bash); COMP_WORDS=(jr web l); COMP_CWORD=2; _jr; echo "${COMPREPLY[@]}"';
  expect(fixture('monorepo').shell(script).stdout).toBe('lint\n');
});

// An X typed after the Tab shows whether a space follows the word.
test.runIf(has('tmux')).each(['', 'enable -n compopt; '])(
  'after `%s`, bash adds a space where one belongs',
  async (off) => {
    const screen = await terminal(fixture('monorepo'));
    screen.enter(`${off}eval "$(jr --completions bash)"; echo loaded-$HOME`);
    await screen.shows(/loaded-\/[^]*ready>$/);
    for (const [typed, completed] of [
      ['jr ch', 'jr check X'],
      ['jr vers', 'jr version=X'],
      ['jr too', 'jr tooX'],
      ['jr -d too', 'jr -d tools/X'],
      ['jr packages/api/b', 'jr packages/api/build X'],
    ]) {
      screen.type(`${typed}\tX`);
      await expect.poll(() => screen.screen().split('\n').at(-1)).toBe(`ready> ${completed}`);
      screen.press('C-u');
    }
  },
);

// Nushell comes from the registry.
describe.runIf(process.env.CI)('in nushell', () => {
  function offered(script, lines) {
    const nu = join(fetchPackage(`@nushell/${process.platform}-${process.arch}`, '0.115.1'), 'bin/nu');
    const subject = fixture('monorepo');
    subject.write({ 'jr.nu': script ?? subject.run('--completions nushell').stdout });
    const asking = `${JSON.stringify(lines)} | each { commandline complete } | to json`;
    const program = `source jr.nu; alias api = jr -f packages/api/justfile; ${asking}`;
    return JSON.parse(subject.exec(nu, ['--no-config-file', '-c', program]).stdout);
  }

  test('recipes, flags and paths are completed, also for an alias', () => {
    expect(offered(undefined, ['jr web::l', 'jr --keep', 'jr --output=pre', 'jr tag tools/VE', 'api '])).toEqual([
      ['web::lint'],
      ['--keep-going'],
      ['--output=prefixed'],
      ['tools/VERSION'],
      ['build', 'check'],
    ]);
  });

  test('the script saved from 0.1.0 works', () => {
    expect(offered(readFileSync(savedScript('nu'), 'utf8'), ['jr web::l'])).toEqual([['web::lint']]);
  });
});

test.for([
  ['bash', `source '${savedScript('bash')}'`],
  ['zsh', `autoload compinit; compinit -u -D; source '${savedScript('zsh')}'`],
  ['fish', `source '${savedScript('fish')}'`],
])('the %s script saved from 0.1.0 works', async ([shell, setUp], { skip }) => {
  skip(!has(shell) || !has('tmux'));
  const screen = await terminal(fixture('monorepo'), SHELLS[shell].command);
  screen.enter(`${setUp}; echo loaded-$HOME`);
  await screen.shows(/loaded-\/[^]*ready>$/);
  screen.type('jr web::l');
  screen.press('Tab');
  await screen.shows('ready> jr web::lint');
});
