// `jr:gitignore`, `jr:optional-inputs`, `jr:restore` without outputs, and `jr:log`.
import * as fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { keeping, mockServer } from '../support/cache-server.js';
import { failure, has, ok, project } from '../support/project.js';
import { terminal } from '../support/terminal.js';
import { committed, sh } from '../support/workspace.js';

const SKIPPED = 'skipping `a`: up to date\n';
const RESTORED = 'restored `a` from the cache\n';

function recipe(declaration, body = '@echo ran') {
  return `[metadata(${declaration})]\na:\n  ${body}\n`;
}

/** Those of the files whose change makes the recipe run. */
function noticed(subject, names, options) {
  expect(subject.run([], options)).toMatchObject({ status: 0 });
  return names.filter((name) => subject.write({ [name]: 'changed' }).run([], options).stdout !== '');
}

describe.runIf(has('git'))('jr:gitignore', () => {
  const FILES = {
    '.gitignore': '*.log\nbuild/\n.env*\n!keep.log\n',
    'pkg/src/.gitignore': '__pycache__\n',
    'pkg/src/a.py': '',
    'pkg/.env': '',
    'pkg/build/version': '',
    'pkg/tracked.log': '',
  };
  const CHANGES = [
    '.env',
    '.env.local',
    'build/other',
    'build/version',
    'keep.log',
    'mine',
    'src/__pycache__/a',
    'src/a.py',
    'src/x.log',
    'tracked.log',
  ];

  function changesSeenBy(
    declaration,
    prepare = 'git init -q; git add -f pkg/tracked.log; echo mine > .git/info/exclude',
  ) {
    const subject = project('', { ...FILES, 'pkg/justfile': recipe(`${declaration}, "jr:gitignore"`) });
    sh(subject, prepare);
    const names = noticed(
      subject,
      CHANGES.map((name) => `pkg/${name}`),
      { cwd: 'pkg' },
    );
    return names.map((name) => name.slice('pkg/'.length));
  }

  test.each([
    ['"jr:inputs", "."', ['keep.log', 'src/a.py', 'tracked.log']],
    ['"jr:inputs", "src/*", "*.log"', ['keep.log', 'src/a.py', 'tracked.log']],
    ['"jr:inputs", ".env", "build/version", ".", "!*.log"', ['.env', 'build/version', 'src/a.py']],
    ['"jr:inputs", "build"', ['build/other', 'build/version']],
    ['"jr:optional-inputs", "src", ".env*.local"', ['.env.local', 'src/a.py']],
  ])('%s', (declaration, names) => {
    expect(changesSeenBy(declaration)).toEqual(names);
  });

  test('goes by the `.gitignore` files in a copy without git', () => {
    expect(changesSeenBy('"jr:inputs", "."', 'true')).toEqual(['keep.log', 'mine', 'src/a.py']);
  });

  test('does not go by a repository that ignores the whole project', () => {
    expect(changesSeenBy('"jr:inputs", "src"', "git init -q; echo '*' > .gitignore")).toEqual([
      'src/a.py',
      'src/x.log',
    ]);
  });

  test('says so if it has left nothing of a pattern', () => {
    const subject = project(recipe('"jr:inputs", "*.log", "jr:gitignore"'), { '.gitignore': '*.log', 'a.log': '' });
    expect(subject.run()).toEqual(failure(/no file matches[^]*`jr:gitignore` leaves out/));
  });

  test('a new clone restores, whatever ignored files the run has left', () => {
    const body =
      "@echo ran; mkdir -p dist __pycache__ .tool; echo $$ | tee __pycache__/a .tool/b > run.log; echo '*' > .tool/.gitignore; touch dist/a";
    const declaration = '"jr:inputs", ".", "jr:gitignore", "jr:outputs", "dist", "jr:restore"';
    const subject = committed(project(recipe(declaration, body), { '.gitignore': 'dist\n__pycache__\n*.log\n' }));
    expect([subject.run(), subject.run()]).toEqual([ok('ran\n'), ok('', SKIPPED)]);
    expect(subject.shell('git clone -q . ../clone; cd ../clone; jr; ls dist')).toEqual(ok('a\n', RESTORED));
  });

  test('--watch passes over what is ignored, until the rules change', async () => {
    const subject = committed(
      project('', {
        '.gitignore': '*.log\n',
        'pkg/justfile': recipe('"jr:inputs", ".", "jr:gitignore"', '@echo $$ > out.log'),
      }),
    );
    const run = subject.start('--watch', { cwd: 'pkg' });
    const changes = () => Array.from(run.stderr().matchAll(/\[watch\] (.*) changed/g), (match) => match[1]);
    await expect.poll(run.stderr).toContain('waiting for changes');
    subject.write({ 'pkg/a': '', 'pkg/z.log': '' });
    await expect.poll(() => run.stderr().split('waiting for changes').length).toBe(3);
    expect(changes()).toEqual(['a']);
    subject.write({ '.gitignore': 'out.log\n' });
    let edits = 0;
    await expect
      .poll(() => subject.write({ 'pkg/z.log': `${edits++}` }) && changes(), { interval: 400 })
      .toContain('z.log');
  });
});

describe('jr:optional-inputs', () => {
  test.each(['"jr:inputs", "justfile", ', ''])('may match nothing, and count once they do: %s', (required) => {
    const subject = project(recipe(`${required}"jr:optional-inputs", ".env*.local"`));
    const outputs = ['true', 'true', 'touch .env.local', 'true', 'echo a > .env.local', 'rm .env.local'].map(
      (script) => subject.shell(`${script}; jr`).stdout,
    );
    expect(outputs).toEqual(['ran\n', '', 'ran\n', '', 'ran\n', 'ran\n']);
  });

  test('do not excuse an input that is required', () => {
    const subject = project(recipe('"jr:inputs", "justfile", "jr:optional-inputs", "b"'));
    subject.run();
    subject.write({ justfile: recipe('"jr:inputs", "b", "jr:optional-inputs", "justfile"') });
    expect(subject.run()).toEqual(failure('no file matches the input `b`'));
  });

  test('take their turn among the patterns', () => {
    const subject = project(recipe('"jr:inputs", "src", "!src/gen", "jr:optional-inputs", "src/gen/a", "x", "!x/b"'), {
      'src/a': '',
    });
    expect(noticed(subject, ['src/gen/a', 'src/gen/b', 'x/a', 'x/b'])).toEqual(['src/gen/a', 'x/a']);
  });
});

function checkouts(justfile, count = 2) {
  const all = Array.from({ length: count }, () => project(justfile, { src: 'one' }));
  for (const each of all) each.env.JR_CACHE_DIR = all[0].home;
  return all;
}

describe('jr:restore without outputs', () => {
  const TEST = recipe('"jr:inputs", "src", "jr:restore"', '@echo ran; grep -q one src');

  test('a pass on these inputs counts anywhere, and a failure nowhere', () => {
    const [first, second] = checkouts(TEST);
    expect([first.run(), second.run(), second.run()]).toEqual([ok('ran\n'), ok('', RESTORED), ok('', SKIPPED)]);
    for (const each of [first, second])
      expect(each.write({ src: 'two' }).run()).toMatchObject({ status: 1, stdout: 'ran\n' });
    expect(first.write({ src: 'one' }).run()).toEqual(ok('', RESTORED));
  });

  test('through a server, with its log', async () => {
    const { env } = await mockServer(keeping());
    const run = () =>
      project(TEST.replace('"jr:restore"', '"jr:restore", "jr:log"'), { src: 'one' }).start([], { env }).exited;
    expect([await run(), await run()]).toEqual([ok('ran\n'), ok('ran\n', 'restored `a` from the remote cache\n')]);
  });
});

describe('jr:log', () => {
  const LOGGED = '"jr:inputs", "src", "jr:restore", "jr:log"';
  const BODY = "echo out; echo err >&2\n  @printf 'no end \\033[1m'";
  const OUT = 'out\nno end \x1b[1m';

  test('prints the same again on a skip and on a restore, each on its stream', () => {
    const [first, second] = checkouts(recipe(LOGGED, BODY));
    expect(first.run()).toEqual(ok(OUT, 'echo out; echo err >&2\nerr\n'));
    expect(first.run()).toEqual(ok(OUT, `${SKIPPED}err\n`));
    expect([second.run(), second.run()]).toEqual([ok(OUT, `${RESTORED}err\n`), ok(OUT, `${SKIPPED}err\n`)]);
    expect(fs.readdirSync(second.dir).sort()).toEqual(['.justcache', 'justfile', 'src']);
  });

  test('keeps nothing without the key, and runs again once it is added', () => {
    const [subject] = checkouts(recipe('"jr:inputs", "src", "jr:restore"', '@echo secret | tr a-z A-Z'));
    subject.run();
    expect(subject.shell('cat .justcache/*; gzip -dc "$JR_CACHE_DIR"/store-1/*.gz').stdout).not.toMatch(
      /SECRET|printed/,
    );
    expect(subject.shell('sed -i \'s/"jr:restore"/&, "jr:log"/\' justfile; jr')).toEqual(ok('SECRET\n'));
  });

  test('follows --quiet and --output, whichever the first run had', () => {
    const [subject] = checkouts(recipe(LOGGED));
    expect([subject.run('--quiet'), subject.run('--quiet')]).toEqual([ok(''), ok('')]);
    expect(subject.run('--output prefixed')).toEqual(ok('[a] ran\n', `[a] ${SKIPPED}`));
    expect(subject.run('--output failures')).toEqual(ok(''));
  });

  test('asks the terminal nothing when it prints again', () => {
    const [subject] = checkouts(recipe(LOGGED, "@printf '\\033[6n\\033[1mok'"));
    expect([subject.run().stdout, subject.run().stdout]).toEqual(['\x1b[6n\x1b[1mok', '\x1b[1mok']);
  });

  test('prints binary data again as it was', () => {
    const [subject] = checkouts(recipe(LOGGED, "@printf '\\000\\033Z'"));
    expect([subject.run().stdout, subject.run().stdout]).toEqual(['\0\x1bZ', '\0\x1bZ']);
  });

  test('has one for each list of arguments', () => {
    const subject = project(`all: (a '1') (a '2')\n[metadata(${LOGGED})]\na n:\n  @echo {{ n }}\n`, { src: '' });
    expect([subject.run().stdout, subject.run().stdout]).toEqual(['1\n2\n', '1\n2\n']);
  });

  test('keeps the start and the end of a long one, beside large outputs too', () => {
    const body = '@seq 1000000; head -c 3000000 /dev/urandom > big';
    const [first, second] = checkouts(recipe(`${LOGGED}, "jr:outputs", "big"`, body));
    const whole = first.run().stdout;
    const { stdout, stderr } = second.run();
    expect(stdout.length).toBeLessThan(1024 * 1024);
    expect([stdout.slice(0, 400_000), stdout.slice(-400_000)]).toEqual([
      whole.slice(0, 400_000),
      whole.slice(-400_000),
    ]);
    expect(stderr).toBe(`${RESTORED}\n[${whole.length - stdout.length} bytes of output were not kept]\n`);
  });

  test.runIf(has('tmux'))('keeps colours for a terminal, and drops them for a pipe', async () => {
    const subject = project(
      recipe(LOGGED, '@[ -z "${FORCE_COLOR:-}" ] || printf "\\033[31m"; printf "red\\033[0m\\n"'),
      { src: '' },
    );
    const screen = await terminal(subject);
    screen.enter('jr; clear; jr; echo "end $?"');
    await screen.shows('end 0');
    expect(screen.screen('-e')).toContain('\x1b[31mred');
    expect(subject.run()).toEqual(ok('red\n', SKIPPED));
  });
});
