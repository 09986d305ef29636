// The values of `jr:each` in lists, help, completion and the picker.
import { describe, expect, test } from 'vitest';
import { EACH_JUSTFILE, eachProject } from '../support/each-tools.js';
import { has, ok, project } from '../support/project.js';
import { terminal } from '../support/terminal.js';

const MANY = ['app', 'core', ...'cdefghij'];
const WORDS = '[metadata("jr:each", "linux", "mac")]\n';
const WITHOUT_VALUES = '[metadata("jr:each", "workspace:*", "!docs")]\nbuild package:\n\nlint:\n';

describe('lists', () => {
  test.each(['--list', '--list-all', '--list --list-submodules', '--default-list'])('%s notes the values', (args) => {
    expect(eachProject(EACH_JUSTFILE, MANY).run(args)).toEqual(
      ok(`Available recipes:
    build package      # Builds a package [each: packages/app, packages/c, packages/core, and 7 more]
    html page          # [each: docs/a.md and docs/b.md]
    test package *args # [each: packages/app, packages/c, packages/core, and 7 more]
`),
    );
  });

  test("a module's recipes have the note under each path to the module", () => {
    const subject = project("mod a 'm.just'\nmod b 'm.just'\n", { 'm.just': `${WORDS}pack os:\n` });
    expect(subject.run('--list --list-submodules').stdout.match(/\[each: linux and mac\]/g)).toHaveLength(2);
  });

  test('JSON has all values, and the parameter is not required', () => {
    const [build] = JSON.parse(eachProject(EACH_JUSTFILE, MANY).run('--list --json').stdout).recipes;
    expect(build.parameters[0]).toMatchObject({ name: 'package', required: false, each: ['workspace:*'] });
    expect(build.parameters[0].values).toEqual(MANY.map((name) => `packages/${name}`).sort());
  });

  test.each([
    ['no workspace', {}],
    ['a broken manifest', { 'package.json': '{"workspaces": ["p/*"]}', 'p/a/package.json': '{"name":' }],
  ])('with %s, the tools show the patterns or nothing', (_, files) => {
    const subject = project(WITHOUT_VALUES, files);
    expect(subject.run('--list').stdout).toContain('# [each: workspace:* and !docs]');
    expect(JSON.parse(subject.run('--list --json').stdout).recipes[0].parameters[0].values).toBe(null);
    expect(subject.run('build --help').stdout).toContain('Values of package:\n  workspace:*\n  !docs\n');
    expect(subject.run('--help build lint')).toEqual(ok('Usage: jr lint\n'));
    expect(subject.run(['--complete', 'line', 'jr build l'])).toEqual(ok('none\nlint\t\n'));
  });

  test.skipIf(process.platform === 'win32')("a control character in a file's name never reaches the terminal", () => {
    const subject = eachProject().write({ 'docs/\x1b[2J\n.md': '' });
    for (const args of ['--list', 'html --help']) expect(subject.run(args).stdout).toContain('docs/\\x1b[2J\\n.md');
    expect(subject.run(['--complete', 'line', 'jr html d']).stdout).toBe('none\ndocs/a.md\t\ndocs/b.md\t\n');
  });
});

describe('help', () => {
  const USAGE = `Usage: jr build [package]

Arguments:
  [package] [leave it out or write '*' to run all values]

Values of package:
  packages/app   @shop/app
  packages/core  @shop/core
`;

  test.each([
    '--help build',
    'build --help',
    'build * -h',
    'build @shop/app packages/core --help',
    'html build --help',
  ])('`jr %s` lists the values', (args) =>
    expect(eachProject().run(args.split(' '))).toEqual(ok(`Builds a package\n\n${USAGE}`)),
  );

  test('--usage lists the values of a recipe, and notes those in a module', () => {
    expect(eachProject().run('--usage build')).toEqual(ok(USAGE));
    expect(eachProject().run('--usage').stdout).toContain('[each: docs/a.md and docs/b.md]');
  });

  test('a recipe with room for `--help` gets it as an argument', () => {
    expect(eachProject().run('test packages/core --help').stdout).toContain('tested packages/core --help');
  });

  test('the value cannot be left out before a required argument', () => {
    expect(project(`${WORDS}ship os host:`).run('--usage ship').stdout).toContain(
      "Usage: jr ship os host\n\nArguments:\n  os [write '*' to run all values]\n",
    );
  });

  test('`-F` after a recipe points to `--filter`', () => {
    expect(eachProject().run('build -F app').stderr).toContain('help: `--filter PATTERN` runs only');
  });
});

describe('completion', () => {
  const PACKAGES = ['packages/app', 'packages/core', '@shop/app', '@shop/core'];
  const RECIPES = ['build', 'html', 'test'];
  const wordsIn = ({ stdout }) =>
    stdout
      .trimEnd()
      .split('\n')
      .map((row) => row.split('\t')[0]);

  test.each([
    ['jr build ', ['none', ...PACKAGES, ...RECIPES]],
    ['jr build packages/app @', ['none', '@shop/app', '@shop/core']],
    ['jr build packages/app @shop/core h', ['none', 'html']],
    ["jr build '*' ", ['none', ...RECIPES]],
    ['jr build html d', ['none', 'docs/a.md', 'docs/b.md']],
    ['jr test -k ', ['files']],
    ['jr test @shop/app ', ['files']],
    ['jr --filter @', ['none', '@shop/app', '@shop/core']],
    ["jr --filter '!d", ['none', '!docs/a.md', '!docs/b.md']],
    ['jr --filter=packages/a', ['none', '--filter=packages/app']],
  ])('%s', (line, words) => {
    expect(wordsIn(eachProject().run(['--complete', 'line', line]))).toEqual(words);
  });

  test('no recipe is offered where an argument is still missing', () => {
    const subject = project(`${WORDS}ship os host:`);
    expect(wordsIn(subject.run(['--complete', 'line', 'jr ship ']))).toEqual(['none', 'linux', 'mac']);
  });

  test('--filter offers modules, their packages and their values, as --filter takes them', () => {
    const subject = project('mod web\n', {
      'web/justfile': '[metadata("jr:each", "*.md")]\nhtml page:\n  @echo {{page}}',
      'web/package.json': '{"name": "site"}',
      'web/a.md': '',
    });
    const words = wordsIn(subject.run(['--complete', 'line', 'jr --filter '])).slice(1);
    expect(words).toEqual(['web/a.md', 'web', 'site']);
    for (const word of words) expect(subject.run(['--filter', word, '*::html'])).toEqual(ok('a.md\n'));
  });

  test.each([
    [
      ['build', ''],
      [...PACKAGES, ...RECIPES],
    ],
    [
      ['--filter', 'packages/'],
      ['packages/app', 'packages/core'],
    ],
  ])("just's protocol answers %j", (words, expected) => {
    expect(wordsIn(eachProject().run(['--', 'just', ...words], { env: { JUST_COMPLETE: 'fish' } }))).toEqual(expected);
  });

  const FISH = `fish --no-config -C 'function fish_prompt; echo -n "ready> "; end; set fish_autosuggestion_enabled 0'`;
  const COMPINIT = 'autoload compinit; compinit -u -D;';

  describe.each([
    ['bash', 'bash --norc --noprofile', 'eval "$(jr --completions bash)"'],
    ['bash', 'bash --norc --noprofile', 'eval "$(JUST_COMPLETE=bash jr)"'],
    ['zsh', 'zsh -f', `${COMPINIT} source <(jr --completions zsh)`],
    ['zsh', 'zsh -f', `${COMPINIT} source <(JUST_COMPLETE=zsh jr)`],
    ['fish', FISH, 'jr --completions fish | source'],
    ['fish', FISH, 'JUST_COMPLETE=fish jr | source'],
  ])('in %s (%#)', (name, command, setUp) => {
    test.runIf(has(name) && has('tmux'))("Tab completes values, and a file's name stays text", async () => {
      const page = `docs/x $(touch pwned); 'it' "is" *:=.md`;
      const subject = eachProject().write({ [page]: 'odd', 'docs/y@two.md': '' });
      const screen = await terminal(subject, command);
      screen.enter(`${setUp}; echo loaded-$HOME`);
      await screen.shows(/loaded-\/[^]*ready>$/);
      for (const [typed, completed] of [
        ['jr build packages/a', 'jr build packages/app'],
        ['jr build @shop/c', 'jr build @shop/core'],
        ['jr html docs/y@t', 'jr html docs/y@two.md'],
        ['jr --filter=@shop/c', 'jr --filter=@shop/core'],
        ['jr build ht', 'jr build html'],
        ['jr --filter @shop/a', 'jr --filter @shop/app'],
      ]) {
        screen.type(typed);
        screen.press('Tab');
        await expect.poll(() => screen.screen().split('\n').at(-1)).toBe(`ready> ${completed}`);
        screen.press('C-u');
      }
      screen.type('jr html docs/x');
      screen.press('Tab');
      await screen.shows(/\.md$/);
      screen.press('Enter');
      await expect.poll(() => subject.exists(page.replace(/md$/, 'html'))).toBe(true);
      expect(subject.exists('pwned')).toBe(false);
    });
  });
});

describe('--choose', () => {
  async function picked(subject) {
    const screen = await terminal(subject);
    screen.enter('jr --choose --chooser builtin; echo "status $?"');
    await screen.shows('Run which recipe?');
    screen.press('Enter');
    await screen.shows(/● all[^]*packages\/app \(@shop\/app\)/);
    return screen;
  }

  test.runIf(has('tmux')).each([
    [['Enter'], 'built packages/core\nbuilt packages/app\nstatus 0'],
    [['Down', 'Down', 'Enter'], 'built packages/core\nstatus 0'],
  ])('the picker offers all, and then each value: %j', async (keys, shown) => {
    const screen = await picked(eachProject());
    screen.press(...keys);
    await screen.shows(shown);
  });

  test.runIf(has('tmux'))('the picker searches a long list', async () => {
    const screen = await picked(eachProject(EACH_JUSTFILE, MANY));
    screen.type('shop/j');
    await expect.poll(() => screen.screen()).not.toContain('packages/app');
    await screen.shows('Search: shop/j');
    screen.press('Enter');
    await screen.shows('status 0');
    expect(screen.screen().match(/built .*/g)).toEqual(['built packages/j']);
  });

  test('an outside chooser gets the recipe, and all its values run', () => {
    expect(eachProject().run(['--choose', '--chooser', 'grep -x build'])).toEqual(
      ok('built packages/core\nbuilt packages/app\n'),
    );
  });
});
