// The justfile's names in the bodies of recipes.
import { describe, expect, test } from 'vitest';
import { editor } from '../support/editor.js';

async function renamed(files, newName = 'new') {
  const opened = await editor(files);
  return opened.ask('rename', { newName }).then(
    (edit) => opened.applied(edit),
    ({ message }) => message,
  );
}

describe('a nested call', () => {
  test.each([
    ['build:\na:\n  just bu‸ild', 'justfile:1 build'],
    ['set fallback\nbuild:\na:\n  #!/bin/sh\n  x && jr --yes "bu‸ild"', 'justfile:2 build'],
    ["mode := ''\nb x:\nc:\na:\n  just mode=1 b c c‸", 'justfile:3 c'],
    ["mode := ''\na:\n  just mo‸de=1", 'justfile:1 mode'],
    ['mod m\na:\n  {{just_executable()}} m::li‸nt', 'm.just:1 lint'],
    ['mod m\na:\n  just m li‸nt', 'm.just:1 lint'],
    ['build:\na:\n  cd sub && just bu‸ild'],
    ['build:\nb x:\na:\n  just b bu‸ild'],
    ['build:\na:\n  echo just bu‸ild'],
  ])('%j leads to its definition', async (justfile, ...places) => {
    const opened = await editor({ justfile, 'm.just': 'lint:' });
    expect((await opened.ask('definition')).map((location) => opened.show(location))).toEqual(places);
  });

  test('is renamed, also from a module, but not where it means another justfile', async () => {
    const justfile = 'mod m\nbu‸ild:\na: build\n  just build\n  @jr -q \\\n    build\nb:\n  cd x && just build\n';
    expect(await renamed({ justfile, 'm.just': 'c:\n  just build\n' })).toEqual({
      justfile: 'mod m\nnew:\na: new\n  just new\n  @jr -q \\\n    new\nb:\n  cd x && just build\n',
      'm.just': 'c:\n  just new\n',
    });
  });

  test.each([
    ['just ‸', 'm ship s a'],
    ['@x && jr --yes v=1 sh‸', 'm ship s a'],
    ['just m::‸', 'lint'],
    ['just m ‸', 'lint'],
    ['just ship ‸', 'dev prod'],
    ['just ship "a b" ‸', 'm ship s a'],
    ['just -f ‸', ''],
    ['cd x && just ‸', ''],
    ['echo just ‸', ''],
  ])('is completed: %s', async (line, labels) => {
    const justfile = `mod m\n[arg('e', pattern='dev|prod')]\nship e:\nalias s := ship\na:\n  ${line}\n`;
    const items = await (await editor({ justfile, 'm.just': 'lint:' })).ask('completion');
    expect(items.map(({ label }) => label).sort()).toEqual(labels.split(' ').filter(Boolean).sort());
  });
});

describe('an exported name', () => {
  test.each([
    'a $wh‸o:\n  rm -r "build/$who" ${who:-x} ${#who} {{who}}\n  echo WHO is $whose\nb:\n  echo $WHO\n',
    "export wh‸o := ''\na:\n  #!/bin/bash\n  cat <<E\n  $who\n  E\n",
    'set export\na who:\n  echo $wh‸o\n',
  ])('is renamed in shell text too: %j', async (justfile) => {
    const text = (each) => each.replaceAll('WHO', 'who');
    expect(await renamed(text(justfile))).toEqual({
      justfile: text(justfile.replace('‸', '').replace(/who\b/g, 'new')),
    });
  });

  test.each([
    "a $wh‸o:\n  #!/usr/bin/env python3\n  print(os.environ['who'])",
    "a $wh‸o:\n  sh -c 'rm -r build/$who'",
    'a $wh‸o:\n  who=${who:-x}; echo $who',
    'a $wh‸o:\n  echo $((who + 1))',
    'a $wh‸o:\n  echo {{`echo $who`}}',
    'a $wh‸o:\n  just b\nb:\n  rm -r "build/$who"',
    "set shell := ['pwsh', '-c']\na $wh‸o:\n  echo $env:who",
    "export WH‸O := ''\na:\n  docker run --env WHO image",
    "export wh‸o := ''\nclean := 'rm -r build/$who'",
  ])('is not renamed if a use would stay behind: %j', async (justfile) => {
    expect(await renamed(justfile)).toMatch(/is exported, and line \d of justfile may read it/);
  });

  test('is not given a name that the shell cannot read, or reads already', async () => {
    expect(await renamed('a $wh‸o:\n  echo $who', 'a-b')).toContain('cannot have `-`');
    expect(await renamed('a $wh‸o:\n  echo $who $HOME', 'HOME')).toContain('already in use');
    expect(await renamed('a $wh‸o:\n  for f in x; do echo $who; done', 'f')).toContain('already in use');
  });

  test('leaves `$name` alone if it is not exported', async () => {
    expect(await renamed('a wh‸o:\n  who=1; echo $who')).toEqual({ justfile: 'a new:\n  who=1; echo $who' });
  });
});
