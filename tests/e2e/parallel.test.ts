import { describe, expect, test } from 'vitest';
import { failure, has, IS_STANDALONE, isAlive, ok, project, waitFor, waitForEnd } from '../support/project.js';
import { terminal } from '../support/terminal.js';

describe('--parallel', () => {
  test('runs named recipes and independent dependencies at once, shared ones once, and && last', () => {
    const meet = (own, ...others) => `  @touch ${own}; ${others.map(waitFor).join('; ')}`;
    const justfile = `a: x y && after\n  @echo a\nb: shared\n${meet('b', 'x', 'y')}\nx: shared\n${meet('x', 'b', 'y')}\ny:\n${meet('y', 'b', 'x')}\nshared:\n  @echo shared\nafter:\n  @echo after`;
    expect(project(justfile).run('--parallel a b')).toEqual(ok('shared\na\nafter\n'));
  });

  test('keeps to --jobs', () => {
    const limited = project('a n:\n  @touch run.{{n}}; sleep 0.1; ls run.* | wc -l; rm run.{{n}}');
    const counts = limited.run('--parallel --jobs 2 a 1 a 2 a 3 a 4 a 5').stdout.trim().split(/\s+/).map(Number);
    expect([counts.length, Math.max(...counts) <= 2]).toEqual([5, true]);
  });

  test('asks for confirmations one at a time', async () => {
    const run = project('[confirm("A?")]\na:\n  @echo a\n[confirm("B?")]\nb:\n  @echo b').start('--parallel a b', {
      openStdin: true,
    });
    await expect.poll(run.stderr).toBe('A? ');
    run.child.stdin.write('y\n');
    await expect.poll(run.stdout).toBe('a\n');
    run.child.stdin.write('y\n');
    expect(await run.exited).toEqual(ok('a\nb\n', 'A? B? '));
  });

  test('after a failure, lets running recipes finish and starts no more', () => {
    const justfile = `bad:\n  @${waitFor('slow')}; echo $$ > pid; exit 3\nslow:\n  @touch slow; ${waitForEnd('pid')}; sleep 0.2; echo slow\nlater: slow\n  @echo later`;
    expect(project(justfile).run('--parallel later bad')).toEqual({
      status: 3,
      stdout: 'slow\n',
      stderr: 'error: recipe `bad` failed on line 2 with exit code 3\n',
    });
  });
});

describe('a dependency that has failed', () => {
  const FLAKY = `[parallel]\nall: a b\na: flaky\n  @echo a\nb: flaky\n  @echo b\nflaky:\n  @echo try; [ -e tried ] || { touch tried; exit 3; }`;

  test('is tried again by its next dependant under `[parallel]`, as in just', () => {
    expect(project(FLAKY).run()).toMatchObject({ status: 3, stdout: 'try\ntry\nb\n' });
  });

  test.each(['--parallel', '--keep-going', '--fail-fast'])('is not tried again under %s', (flag) => {
    expect(project(FLAKY).run(flag)).toMatchObject({ status: 3, stdout: 'try\n' });
  });
});

describe('--keep-going', () => {
  const MIXED = `all: bad good worse && after\n  @echo all\nbad:\n  @echo $$ > pid; exit 3\ngood:\n  @echo good\nworse:\n  @${waitForEnd('pid')}; sleep 0.2; exit 4\nafter:\n  @echo after\nneeds: bad\n  @echo needs\nfree:\n  @echo free`;

  test.each(['--keep-going', '--keep-going --parallel'])(
    '%s runs the rest, sums up, and exits as the first failure did',
    (flags) => {
      const { status, stdout, stderr } = project(MIXED).run(`${flags} all needs free`);
      expect([status, stdout.split('\n').sort()]).toEqual([3, ['', 'free', 'good']]);
      const [before, summary] = stderr.split('2 recipes failed, 3 skipped\n');
      expect(before).toBe(
        'error: recipe `bad` failed on line 4 with exit code 3\nerror: recipe `worse` failed on line 8 with exit code 4\n',
      );
      expect(summary.trimEnd().split('\n').sort()).toEqual([
        '  failed:  bad (exit code 3)',
        '  failed:  worse (exit code 4)',
        '  skipped: after',
        '  skipped: all',
        '  skipped: needs',
      ]);
    },
  );

  test('adds nothing to a run that succeeds', () => {
    expect(project(MIXED).run('--keep-going good')).toEqual(ok('good\n'));
  });

  test('does not keep going after Ctrl-C', async () => {
    const subject = project('a:\n  @touch started; exec sleep 600\nb:\n  @echo b');
    const run = subject.start('--keep-going a b');
    await expect.poll(() => subject.exists('started')).toBe(true);
    run.signalGroup('SIGINT');
    expect(await run.exited).toMatchObject({ status: 130, stdout: '' });
  });
});

describe('stopping', () => {
  const SERVERS = {
    'a child': 'sleep 600 & echo $! > pid; wait',
    'a process whose parent has gone': '(sleep 600 & echo $! > pid); sleep 600',
    'a process in a session of its own': 'setsid sleep 600 & echo $! > pid; wait',
    'a process that ignores TERM': 'trap "" TERM; sleep 600 & echo $! > pid; wait',
  };

  test.each(Object.entries(SERVERS))('--fail-fast ends %s', async (_, command) => {
    const subject = project(
      `[parallel]\nall: serve bad\nserve:\n  @${command}\n  @echo no\nbad:\n  @until [ -s pid ]; do sleep 0.02; done; exit 5`,
    );
    const { status, stdout, stderr } = subject.run('--fail-fast');
    const [error, warning = ''] = stderr.split(/(?=^warning: )/m);
    expect([status, stdout, error]).toEqual([5, '', 'error: recipe `bad` failed on line 7 with exit code 5\n']);
    expect(warning.startsWith('warning: killed `serve`')).toBe(command.includes('trap'));
    expect(isAlive(await subject.pid('pid'))).toBe(false);
  });

  test.each([
    ['a line', 'a:\n  -@sleep 600 & echo $! > pid; wait\n  @echo no'],
    ['a backtick', 'x := `sleep 600 & echo $! > pid; wait`\na:'],
    ['what an earlier recipe left in the background', 'a: b\n  @sleep 600\nb:\n  @sleep 600 & echo $! > pid'],
  ])('--timeout ends %s and exits with 124', async (_, justfile) => {
    const subject = project(justfile);
    expect(subject.run('--timeout 2s')).toEqual({ status: 124, stdout: '', stderr: 'error: timed out after 2s\n' });
    expect(isAlive(await subject.pid('pid'))).toBe(false);
  });

  test('--timeout gives a process the time to tidy up', () => {
    expect(
      project('a:\n  @trap "sleep 0.2; echo tidied; exit" TERM; sleep 600 & wait').run('--timeout 2s'),
    ).toMatchObject({ status: 124, stdout: 'tidied\n' });
  });

  test('--timeout ends a prompt that nobody answers', async () => {
    expect((await project('[confirm]\na:').start('--timeout 300ms', { openStdin: true }).exited).status).toBe(124);
  });

  test('--timeout does not hold up a run that ends first', () => {
    expect(project('a:\n  @echo a').run('--timeout 1h')).toEqual(ok('a\n'));
  });
});

describe('--output prefixed', () => {
  test('labels each line, keeps the streams apart, and ends an unfinished last line', () => {
    const justfile = 'mod m\na: m::b\n  echo out; echo err > /dev/stderr\n  @printf "no "\n  @printf newline';
    expect(project(justfile, { 'm.just': 'b:\n  #!/bin/sh\n  printf "1\\n\\n2\\n"' }).run('--output prefixed')).toEqual(
      ok('[m::b] 1\n[m::b] \n[m::b] 2\n[a] out\n[a] no newline\n', '[a] echo out; echo err > /dev/stderr\n[a] err\n'),
    );
  });

  test('never mixes the lines of two recipes', () => {
    const justfile = `a:\n  @printf a1; touch a; ${waitForEnd('b')}; echo a2\nb:\n  @${waitFor('a')}; echo b; echo $$ > b`;
    expect(project(justfile).run('--parallel --output prefixed a b').stdout).toBe('[b] b\n[a] a1a2\n');
  });

  test('passes bytes through, and one very long line as one', () => {
    const subject = project('a:\n  @printf "\\377\\303\\251\\n"; head -c 3000000 /dev/zero | tr "\\0" x');
    expect(
      subject.shell('jr --output prefixed > out; head -n 1 out | od -An -tx1 | xargs; tail -n +2 out | wc -c').stdout,
    ).toMatch(/^5b 61 5d 20 ff c3 a9 0a\n *3000005\n$/);
  });

  test('does not wait for a background process that keeps the pipe', async () => {
    const subject = project('a:\n  @sleep 600 & echo $! > pid; echo started\n  @echo next');
    expect(subject.run('--output prefixed')).toEqual(ok('[a] started\n[a] next\n'));
    expect(isAlive(await subject.pid('pid'))).toBe(true);
  });

  test('ends an endless recipe when the reader leaves', () => {
    expect(project('a:\n  @yes').shell('jr --output prefixed 2>/dev/null | head -n 1').stdout).toBe('[a] y\n');
  });

  test.runIf(has('tmux'))(
    'in a terminal, each recipe has its colour and children are told to keep theirs',
    async () => {
      const subject = project('a:\n  @echo "force=${FORCE_COLOR-no}"\nb:\n  @node -e "console.log(42)"');
      const screen = await terminal(subject);
      screen.enter('jr --output prefixed a b');
      await screen.shows('[a] force=1\n[b] 42');
      const colors = ['[a]', '[b]', '42'].map((text) => /(\d+)m$/.exec(screen.screen('-e').split(text)[0])?.[1]);
      expect(colors).toEqual(['36', '33', '33']);
      expect(subject.run('--output prefixed a').stdout).toBe('[a] force=no\n');
    },
  );
});

describe('--output grouped', () => {
  const OVERLAPPING = `a:\n  @echo a1; touch a; ${waitForEnd('b')}; sleep 0.2\n  @echo a2 >&2; printf a3\nb:\n  @${waitFor('a')}; echo b; echo $$ > b\nsilent:`;

  test("prints each recipe's output whole when it ends", () => {
    expect(project(OVERLAPPING).run('--parallel --output grouped a b')).toEqual(ok('b\na1\na3\n', 'a2\n'));
  });

  test('folds on GitHub Actions', () => {
    expect(
      project(OVERLAPPING).run('--parallel --output grouped a b silent', { env: { GITHUB_ACTIONS: 'true' } }).stdout,
    ).toBe('::group::b\nb\n::endgroup::\n::group::a\na1\na2\na3\n::endgroup::\n');
  });

  test('prints the output of a failing recipe before the error', () => {
    expect(project('a:\n  @echo why >&2; exit 2').run('--output grouped')).toEqual(
      failure(/^why\nerror: recipe `a` failed/, 2),
    );
  });

  test('gives back output that is too large to hold, and leaves no file', () => {
    const subject = project('a:\n  @seq 1 1500000');
    expect(subject.shell('jr --output grouped | cksum')).toEqual(subject.shell('seq 1 1500000 | cksum'));
    expect(subject.leftovers()).toEqual([]);
  });
});

test.skipIf(IS_STANDALONE).each(['prefixed', 'grouped'])(
  '--output %s passes far more than the heap can hold',
  (mode) => {
    const { stdout } = project('a:\n  @head -c 200000000 /dev/zero').shell(`jr --output ${mode} | wc -c`, {
      env: { NODE_OPTIONS: '--max-old-space-size=32' },
    });
    expect(Number(stdout)).toBe(200_000_001 + (mode === 'prefixed' ? 4 : 0));
  },
);
