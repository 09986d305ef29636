import { describe, expect, test } from 'vitest';
import { failure, ok, project } from '../support/project.js';

const utf16le = (text) => Buffer.from(`\uFEFF${text}`, 'utf16le');
const FORMS = {
  'CRLF line ends': (text) => text.replaceAll('\n', '\r\n'),
  'no final newline': (text) => text.trimEnd(),
  'a UTF-8 byte order mark': (text) => `\uFEFF${text}`,
  'UTF-16, little-endian': utf16le,
  'UTF-16, big-endian': (text) => utf16le(text).swap16(),
  'UTF-16 with CRLF': (text) => utf16le(text.replaceAll('\n', '\r\n')),
  'Latin-1 in a comment': (text) =>
    Buffer.concat([Buffer.from("# caf\xe9 l'\xe9t\xe9\n\n", 'latin1'), Buffer.from(text)]),
};

describe.each(Object.entries(FORMS))('files saved with %s', (_, save) => {
  test('justfile, import, module and .env all load, in a path with spaces and accents', () => {
    const saved = project(undefined, {
      'mön projet/Justfile': save(
        'set dotenv-load\nimport "more.just"\nmod m\nx := ```\n  echo a\n  echo b\n```\nall: i m::r\n  @echo {{replace(x, "\\n", "+")}} "$V" é\n',
      ),
      'mön projet/more.just': save('i:\n  #!/bin/sh\n  echo import\n'),
      'mön projet/m.just': save('r:\n  @echo module\n'),
      'mön projet/.env': save('W=1\nV=wert-ä\n'),
    });
    expect(saved.run([], { cwd: 'mön projet' })).toEqual(ok('import\nmodule\na+b wert-ä é\n'));
  });
});

describe('bytes that are not UTF-8', () => {
  const latin1 = (text) => project(Buffer.from(text, 'latin1'));

  test('are shown as Latin-1 in a doc comment, and pass in a comment line of a recipe', () => {
    const commented = latin1('# caf\xe9\na: # \xe0\n  @# \xfc\n  @echo ok\n');
    expect(commented.run('--list').stdout).toContain('a # café');
    expect(commented.run()).toEqual(ok('ok\n'));
  });

  test.each([
    ['x := "caf\xe9"', '1:10'],
    ['a:\n  echo \xe9', '2:8'],
    ['caf\xe9:', '1:4'],
    ['# \xe9\nx := `\xe9`', '2:7'],
  ])('are an error in %j', (text, place) => {
    const { stderr, status } = latin1(text).run('--dump');
    expect([status, stderr]).toEqual([
      1,
      expect.stringMatching(new RegExp(`^error: .*UTF-8.*\\n.* justfile:${place}\\n`)),
    ]);
  });

  test.each([
    ['UTF-16 without a mark', Buffer.from('a:\n', 'utf16le'), 'UTF-16'],
    ['UTF-32', Buffer.from('fffe000061000000', 'hex'), 'UTF-32'],
    ['truncated UTF-16', utf16le('a:\n').subarray(0, -1), 'damaged'],
    ['bare carriage returns', 'a:\r  b\r', 'LF or CRLF'],
    ['bare carriage returns after a comment', '# c\ra:\r  b\r', 'LF or CRLF'],
  ])('%s is named as the cause', (_, bytes, cause) => {
    expect(project(bytes).run()).toEqual(failure(cause));
  });
});

describe('a comment that bare carriage returns leave open', () => {
  const HIDDEN = '# c\rv := "1"\rb:\r  @echo b\r';
  const naming = (file) => failure(`help: lines in \`${file}\` end in a bare carriage return`);

  test.each(['b', '--show b', '--usage b', '--evaluate v', 'v=2 b', '--list m', '--choose'])(
    'is named in the error of `jr %s`',
    (args) => expect(project(HIDDEN).run(args)).toEqual(naming('justfile')),
  );

  test.each([
    ['import "m.just"', 'b'],
    ['import "m.just"\na: b', 'a'],
    ['import "m.just"\na:\n  @echo {{v}}', 'a'],
    ['import "m.just"\nalias c := b', 'c'],
    ['mod m', 'm'],
    ['mod m', 'm::b'],
    ['mod m', '--evaluate m::v'],
    ['mod m\na: m::b', 'a'],
  ])('is named if %j loads it, for `jr %s`', (justfile, args) => {
    expect(project(justfile, { 'm.just': HIDDEN }).run(args)).toEqual(naming('m.just'));
  });

  test('changes nothing that succeeds', () => {
    const subject = project('import "m.just"\na:\n  @echo a', { 'm.just': HIDDEN });
    expect([subject.run('a'), subject.run('--summary')]).toEqual([ok('a\n'), ok('a\n')]);
    expect(project(HIDDEN).run('--list')).toEqual(ok('Available recipes:\n'));
  });

  test.each([
    ['CRLF line ends', '# c\r\na:\r\n', 'b'],
    ['a carriage return in a string', 'v := "# a\rb"\na:', 'b'],
    ['a comment that hides only comments', '# c\r# d\na:', 'b'],
    ['a command that fails', '# c\rd\na:\n  @false', 'a'],
  ])('is not blamed for %s', (_, justfile, args) => {
    expect(project(justfile).run(args)).toEqual(failure(/^error: [^\n]*\n(?![^]*carriage)/));
  });
});

describe('older syntax', () => {
  const OLD =
    'v = "1"\nexport TAG=`echo t`\nalias b = build\nexport foo=\'bar\':\n  @echo {{foo}}\nbuild:\n  @echo {{v}} $TAG\n';

  test('runs, while a recipe named export stays one', () => {
    expect(project(OLD).run('b export')).toEqual(ok('1 t\nbar\n'));
  });

  test('is rewritten by --fmt', () => {
    const old = project(OLD);
    old.run('--fmt');
    expect(old.read('justfile')).toMatch(/^v := "1"\nexport TAG := `echo t`\nalias b := build\nexport foo='bar':\n/);
  });
});

test.each(['#!sh', '#!bash -eu', '#! bash'])('%s is found on PATH', (shebang) => {
  expect(project(`[positional-arguments]\na x:\n  ${shebang}\n  echo $1`).run('a hi')).toEqual(ok('hi\n'));
});

describe('.env', () => {
  const SHOW = 'set dotenv-load\na:\n  @printf %s "$V"';

  test('a line that cannot be read is placed, and its value is not shown', () => {
    const { status, stderr } = project(SHOW, { '.env': 'A=1\n\nthe hunter2 secret\n' }).run();
    expect([status, stderr]).toEqual([1, expect.stringContaining('.env:3')]);
    expect(stderr).not.toContain('hunter2');
  });

  test('may be a FIFO', () => {
    expect(project(SHOW).shell('mkfifo .env; echo V=piped > .env & jr')).toEqual(ok('piped'));
  });

  test('is passed over if it is a directory', () => {
    expect(
      project(undefined, { '.env': 'V=up', 'x/justfile': SHOW, 'x/.env/pyvenv.cfg': '' }).run([], { cwd: 'x' }),
    ).toEqual(ok('up'));
  });

  test('yields to the environment unless it overrides', () => {
    const env = { V: 'outer' };
    expect(project(SHOW, { '.env': 'V=file' }).run([], { env }).stdout).toBe('outer');
    expect(project(`set dotenv-override\n${SHOW}`, { '.env': 'V=file' }).run([], { env }).stdout).toBe('file');
  });

  test("is not read unless the justfile asks, and neither is the runtime's configuration", () => {
    const files = {
      '.env': 'V=file',
      '.env.local': 'V=local',
      'bunfig.toml': 'preload = ["./hook.js"]',
      'hook.js': 'console.log("hooked")',
    };
    expect(project('a:\n  @echo ${V-unset}', files).run()).toEqual(ok('unset\n'));
  });
});
