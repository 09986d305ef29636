import { describe, expect, test } from 'vitest';
import { ok, project, waitFor } from '../support/project.js';
import { terminal } from '../support/terminal.js';

describe('a failure beside a recipe that goes on', () => {
  const RECIPES = `web:\n  @${waitFor('go')}\napi:\n  @exit 3\n`;
  const FAILURE = 'error: recipe `api` failed on line 4 with exit code 3\n';

  test.each([
    ['', '--parallel web api'],
    ['[parallel]\nall: web api', '--output prefixed all'],
    ['[parallel]\nall: web api', '--timeout 1h all'],
    ['[parallel]\nall: web api', '--watch all'],
    ['[parallel, metadata("jr:grace", "5s")]\nall: web api', 'all'],
    ['[parallel, metadata("jr:finally", "tidy")]\nall: web api\ntidy:', 'all'],
  ])('is shown at once, and only once: %j %s', async (more, args) => {
    const run = project(RECIPES + more).start(args);
    await expect.poll(() => run.stderr()).toBe(FAILURE);
    run.signalGroup('SIGINT');
    expect((await run.exited).stderr.split(FAILURE)).toHaveLength(2);
  });

  test('is shown last under a plain [parallel]', () => {
    const justfile = `[parallel]\nall: web api\nweb:\n  @${waitFor('failed')}; sleep 0.2; echo web >&2\napi:\n  @touch failed; exit 3`;
    expect(project(justfile).run().stderr).toMatch(/^web\nerror: recipe `api` failed/);
  });
});

describe('an unfinished line under --output prefixed', () => {
  test('is shown before it ends, and goes on in its row', async () => {
    const subject = project(`a:\n  @printf 'Working... '; ${waitFor('go')}; echo done`);
    const run = subject.start('--output prefixed');
    await expect.poll(() => run.stdout()).toBe('[a] Working... ');
    subject.write({ go: '' });
    expect(await run.exited).toEqual(ok('[a] Working... done\n'));
  });

  test.each([
    ['read name', 'Ada', /\n\[a\] Name\? Ada\s+\[a\] Hello Ada\nready>/],
    ['stty -echo; read name; stty echo; echo', 'Ada', /\n\[a\] Name\?\s+\[a\] Hello Ada\nready>/],
  ])('can be answered in a terminal: %s', async (read, answer, screen) => {
    const term = await terminal(project(`a:\n  @printf 'Name? '; ${read}; echo Hello $name`));
    term.enter('jr --output prefixed');
    await term.shows('[a] Name?');
    term.enter(answer);
    await expect.poll(() => term.screen()).toMatch(screen);
  });
});

describe('labels', () => {
  const SERVE = 'serve name="" *more:\n  @echo x\n';
  const labels = (recipes, args = ['dev']) =>
    project(`set unstable\nset lists\nv := 'b'\n${SERVE}${recipes}`)
      .run(['--output', 'prefixed', ...args])
      .stdout.match(/(?<=^\[).*(?=\] x$)/gm);

  test.each([
    ["dev: (serve 'a') (serve 'b')", ['serve a', 'serve b']],
    ["dev: (serve 'a') (serve v) serve", ['serve a', 'serve b', 'serve']],
    ["dev: (up 'a') (up 'b')\nup x: (serve x)", ['serve a', 'serve b']],
    ["dev: *(serve *['a', 'b'])", ['serve a', 'serve b']],
    ["dev: (serve 'a') (serve '')", ['serve a', "serve ''"]],
    ['dev: (serve "é\\n") (serve "a\\tb")', ['serve é\\n', 'serve a\\x09b']],
    ["dev: (serve 'a b') (serve 'a' 'b')", ['serve a b', 'serve a b #2']],
    [
      "dev: (serve 'packages/a-long-name/src/one.ts') (serve 'packages/a-long-name/src/two.ts')",
      ['serve packages/a-…e/src/one.ts', 'serve packages/a-…e/src/two.ts'],
    ],
  ])('have arguments where two runs would share one: %s', (recipes, expected) => {
    expect(labels(recipes)).toEqual(expected);
  });

  test.each([
    "dev: (serve 'a')",
    'dev: (serve v) other\nother: (serve v)',
    "dev: (up 'a') (serve 'a')\nup x: (serve x)",
  ])('have none for a single run: %s', (recipes) => {
    expect(labels(recipes)).toEqual(['serve']);
  });

  test('name the runs that are restored or skipped', () => {
    const build = '[metadata("jr:inputs", "in"), metadata("jr:outputs", "out/*"), metadata("jr:restore")]';
    const subject = project(`all: (build 'a') (build 'b')\n${build}\nbuild x:\n  @mkdir -p out; cp in out/{{x}}`, {
      in: '',
    });
    expect(subject.run()).toEqual(ok(''));
    expect(subject.run()).toEqual(ok('', 'skipping `build a`: up to date\nskipping `build b`: up to date\n'));
    subject.shell('rm -r out');
    expect(subject.run()).toEqual(ok('', 'restored `build a` from the cache\nrestored `build b` from the cache\n'));
  });
});

test('--output failures --time shows the times of recipes that succeed', () => {
  expect(project('a: b\n  echo a\nb:\n  echo b').run('--output failures --time')).toEqual(
    ok('', expect.stringMatching(/^---> b completed in [\d.]+s\n---> a completed in [\d.]+s\n$/)),
  );
});
