// Calls of `just` through a variable or a directory, and what a rename says of text that may be a call.
import { describe, expect, test } from 'vitest';
import { editor } from '../support/editor.js';

async function places(files, method) {
  const opened = await editor(files);
  return (await opened.ask(method, { context: { includeDeclaration: false } })).map((found) => opened.show(found));
}

describe.each([
  ['j := just_executable()', '{{ j }}'],
  ['just := "just"', '{{ just }}'],
  ['j := just_executable() + " --justfile " + quote(justfile())', '@{{j}} --yes'],
  ["import 'i.just'", '{{ quote(imported) }}'],
  ['export JUST := just_executable()', 'x && "$JUST"'],
])('with %s, a call by %s', (definition, program) => {
  const files = (call) => ({
    justfile: `${definition}\nbuild target:\nall:\n  ${program} ${call}\n`,
    'i.just': 'imported := just_executable()\n',
  });

  test('has a definition, is a reference, and is renamed without a warning', async () => {
    expect(await places(files('bu‸ild x'), 'definition')).toEqual(['justfile:2 build']);
    expect(await places(files('bu‸ild x'), 'references')).toEqual(['justfile:4 build']);
    const opened = await editor(files('bu‸ild x'));
    const { justfile } = opened.applied(await opened.ask('rename', { newName: 'make' }));
    expect([justfile, opened.messages]).toEqual([files('build x').justfile.replaceAll('build', 'make'), []]);
  });

  test('has completion and signature help', async () => {
    expect((await (await editor(files('‸'))).ask('completion')).map(({ label }) => label)).toContain('build');
    expect((await (await editor(files('build ‸'))).ask('signatureHelp')).signatures[0].label).toBe('build target');
  });
});

test.each([
  "j := 'make'\nb x:\na:\n  {{j}} b ‸",
  "j := 'just'\nb x:\na j:\n  {{j}} b ‸",
  "j := 'just -f other'\nb x:\na:\n  {{j}} b ‸",
  "j := 'just'\nb x:\na:\n  $j b ‸",
])('another program gets no signature help: %j', async (justfile) => {
  expect(await (await editor(justfile)).ask('signatureHelp')).toBeNull();
});

test('a rename reaches `--show`, and a recipe after the options of another', async () => {
  const text = "we‸b:\n[arg('x', long)]\nb x='':\na:\n  just --show web\n  just b --x 1 web\n";
  const opened = await editor(text);
  const { justfile } = opened.applied(await opened.ask('rename', { newName: 'ui' }));
  expect(justfile).toBe(text.replace('‸', '').replaceAll('web', 'ui'));
});

describe('a rename warns of the old name in text that may be a call', () => {
  async function warnings(files) {
    const opened = await editor(files);
    await opened.ask('rename', { newName: 'new' });
    return opened.messages;
  }

  test.each([
    ['a:\n  concurrently "just web" "just api"', 3],
    ['a:\n  cd .. && jr \\\n    web', 4],
    ['x := `just web`', 2],
    ["command := just_executable() + ' web'", 2],
    ["j := env('J', 'just')\nk := j\na:\n  {{k}} web", 5],
    ['a:\n  #!/usr/bin/env python3\n  run(["just", "web"])', 4],
    ['a:\n  for r in api web; do just $r; done', 3],
    ['a:\n  echo web | xargs just', 3],
    ["first := 'web'\na:\n  just {{first}}", 2],
    ["run name:\n  just {{name}}\na: (run 'web')", 4],
    ['run name:\na:\n  just run web', 4],
  ])('%j', async (text, line) => {
    expect(await warnings(`we‸b:\n${text}\n`)).toEqual([
      `\`web\` was not renamed at justfile:${line}, where it may be part of a call`,
    ]);
  });

  test.each([
    'a:\n  just web\n  cargo web',
    'a:\n  just a && cd web',
    'a:\n  sh -c "just web-2 web.txt web/ --web $web"',
    'a:\n  cat {{justfile()}} a.just web',
    'mod m\na:\n  just m::web',
  ])('but not in %j', async (text) => {
    expect(await warnings({ justfile: `we‸b:\n${text}\n`, 'm.just': 'web:\n' })).toEqual([]);
  });

  test('in each file, and for a variable and an option too', async () => {
    const files = { justfile: "import 'i.just'\nwe‸b:\n  watch 'just web'\n", 'i.just': "a:\n  sh -c 'jr web'\n" };
    expect(await warnings(files)).toEqual([expect.stringContaining('at i.just:2 and justfile:3,')]);
    expect(await warnings("mo‸de := ''\na:\n  sh -c 'just mode=1'\n  sh -c 'just mode'\n")).toEqual([
      expect.stringContaining('at justfile:3,'),
    ]);
    const greet = (long) => `[arg('who', ${long})]\ngreet wh‸o:\na:\n  just greet --who ada\n`;
    expect(await warnings(greet('long'))).toEqual([expect.stringContaining('at justfile:4,')]);
    expect(await warnings(greet("long='who'"))).toEqual([]);
  });
});

describe('a call with a directory', () => {
  const DOCKER = {
    'docker/justfile': "mod sub\nimport 'i.just'\nbuild:\n",
    'docker/i.just': 'push:',
    'docker/sub.just': 'go:',
  };

  describe.each(['', 'mod docker\n'])('in a justfile that starts with %j', (start) => {
    test.each([
      ['a:\n  just docker/bu‸ild', 'docker/justfile:3 build'],
      ['a:\n  just ./docker/ build pu‸sh', 'docker/i.just:1 push'],
      ['a:\n  just docker/sub::g‸o', 'docker/sub.just:1 go'],
      ['a:\n  just docker/s‸ub::go', 'docker/sub.just:1'],
      ['a:\n  just doc‸ker/build', 'docker/justfile:1'],
      ['a:\n  just --show docker/bu‸ild', 'docker/justfile:3 build'],
      ['a:\n  just -f docker/justfile bu‸ild', 'docker/justfile:3 build'],
      ['a:\n  {{just_executable()}} "{{justfile_directory()}}/docker/bu‸ild"', 'docker/justfile:3 build'],
      ['[metadata("jr:needs", "docker/bu‸ild")]\na:', 'docker/justfile:3 build'],
      ['build:\n  just docker/no‸pe'],
      ['build:\n  just missing/bu‸ild'],
      ['build:\n  cd x && just docker/bu‸ild'],
    ])('%j leads to its definition', async (text, ...expected) => {
      expect(await places({ ...DOCKER, justfile: `${start}${text}\n` }, 'definition')).toEqual(expected);
    });

    test('it is a reference, and is renamed with the recipe', async () => {
      const justfile = `build:\n  just docker/build\n  just build\n${start}`;
      const files = { justfile, 'docker/justfile': 'bu‸ild:\n' };
      expect(await places(files, 'references')).toEqual(['justfile:2 build']);
      const opened = await editor(files);
      expect(opened.applied(await opened.ask('rename', { newName: 'new' }))).toEqual({
        justfile: justfile.replace('docker/build', 'docker/new'),
        'docker/justfile': 'new:\n',
      });
    });
  });
});
