import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { freePort, listener } from '../support/ports.js';
import { has, IS_STANDALONE, isAlive, ok, project, ROOT, waitFor } from '../support/project.js';
import { terminal } from '../support/terminal.js';

const withService = (values, body, header = 'db:') =>
  `test: db\n  @echo tested\n[metadata("jr:service", ${values})]\n${header}\n  ${body}\nmigrate:\n  @echo migrated\ndown:\n  @echo down\n`;
const WARNING = /^warning: the readiness check of service `db` passes before the service has started.*\nhelp: .*\n/;

describe('a `command:` probe', () => {
  test('that passes at once starts no dependant of a service that then fails', () => {
    const result = project(withService('"command:true"', '@sleep 1; exit 7', 'db: && migrate')).run();
    expect(result).toEqual({ status: 7, stdout: '', stderr: expect.stringMatching(WARNING) });
  });

  test('that passes at once still works, whatever the time limit', () => {
    const result = project(withService('"command:true", "2s"', '@sleep 1; echo up; sleep 600')).run();
    expect(result).toEqual(ok('up\ntested\n', expect.stringMatching(WARNING)));
  });

  test('that hangs is stopped and tried again', async () => {
    const probe = '"command:test -e started || exit 1; test -e pid || { echo $$ > pid; exec sleep 600; }"';
    const subject = project(withService(probe, '@touch started; sleep 600'));
    expect([subject.run(), isAlive(await subject.pid('pid'))]).toEqual([ok('tested\n'), false]);
  });
});

describe('`reuse`', () => {
  const REUSING = 'not starting service `db`: reusing the server that is already running\n';
  const HEADER = '[metadata("jr:finally", "down")]\ndb: && migrate';

  test('takes a server that is up, and does not run the clean-up that would stop it', async () => {
    const { port } = (await listener()).address();
    for (const ready of [`port:${port}`, 'command:true']) {
      const subject = project(withService(`"${ready}", "reuse", "5s"`, '@echo started', HEADER));
      expect(subject.run()).toEqual(ok('migrated\ntested\n', REUSING));
      expect(subject.run('--parallel db test')).toEqual(ok('migrated\ntested\n', REUSING));
    }
  });

  test('waits until a URL answers', async () => {
    const port = await freePort();
    const script = `let n = 0; http.createServer((_, answer) => answer.writeHead(++n > 2 ? 200 : 503).end(console.log(n)))`;
    const server = project(`a:\n  @node -e '${script}.listen(${port}, "127.0.0.1", () => console.log(0))'`).start();
    await expect.poll(server.stdout).toBe('0\n');
    const subject = project(withService(`"http://127.0.0.1:${port}/", "reuse"`, '@echo started'));
    expect([subject.run(), server.stdout()]).toEqual([ok('tested\n', REUSING), '0\n1\n2\n3\n']);
  });

  test('starts and stops the service as usual if no server is up', async () => {
    const subject = project(withService('"command:test -s pid", "reuse"', '@echo $$ > pid; exec sleep 600', HEADER));
    expect([subject.run(), isAlive(await subject.pid('pid'))]).toEqual([ok('migrated\ntested\ndown\n'), false]);
  });
});

describe('`quiet`', () => {
  const quiet = (body) => withService('"line:^up", "quiet"', body);

  test('shows nothing of a service that works, even if a dependant fails', () => {
    const subject = project(`${quiet('echo up; echo noise >&2; sleep 600')}bad: db\n  @exit 1`);
    expect(subject.run()).toEqual(ok('tested\n'));
    expect(subject.run('--output prefixed')).toEqual(ok('[test] tested\n'));
    expect(subject.run('bad').stderr).toMatch(/^error: recipe `bad`.*\n$/);
  });

  test.each([
    ['before it was ready', '@echo why >&2; exit 3', 'test'],
    ['while it was still needed', `@echo why >&2; echo up; ${waitFor('running')}; exit 3`, 'slow'],
  ])('shows all of one that ends %s', (when, body, recipe) => {
    const { status, stderr } = project(`${quiet(body)}slow: db\n  @touch running; sleep 600`).run(recipe);
    expect([status, stderr]).toEqual([3, expect.stringContaining(`why\nerror: service \`db\` ended ${when}`)]);
  });

  test('does not apply to a service that the command line names', () => {
    expect(project(quiet('@echo up')).run('db')).toEqual(ok('up\n'));
  });
});

describe('when only jr gets SIGHUP', () => {
  const JUSTFILE = `[metadata("jr:service", "line:up")]\ndb:\n  @echo $$ > db; echo up; exec sleep 600
[metadata("jr:finally", "down")]\ndev: db\n  @echo $$ > dev; exec sleep 600
[metadata("jr:finally", "down")]\nalone:\n  @echo $$ | tee db > dev; exec sleep 600\ndown:\n  echo tidying && touch cleaned`;

  test.each(['dev', '--parallel dev', '--watch dev', 'alone'])('`%s` stops, and cleans up', async (args) => {
    const subject = project(JUSTFILE);
    const run = subject.start(args);
    const pids = [await subject.pid('db'), await subject.pid('dev')];
    run.signal('SIGHUP');
    expect([(await run.exited).status, pids.map(isAlive), subject.exists('cleaned')]).toEqual([
      129,
      [false, false],
      true,
    ]);
  });

  test('a service that the command line names is stopped too', async () => {
    const subject = project(JUSTFILE);
    const run = subject.start('db');
    const pid = await subject.pid('db');
    run.signal('SIGHUP');
    expect([(await run.exited).status, isAlive(pid)]).toEqual([129, false]);
  });

  test.runIf(has('tmux')).each(['exec jr dev', 'jr --output prefixed dev'])(
    'the clean-up of `%s` gets past its closed terminal',
    async (command) => {
      const subject = project(JUSTFILE);
      const screen = await terminal(subject);
      screen.enter(command);
      const pids = [await subject.pid('db'), await subject.pid('dev')];
      const tmux = (...args) => execFileSync('tmux', ['-S', join(subject.home, 'tmux'), ...args]);
      tmux('new-window', '-d', 'cat', ';', 'kill-pane');
      await expect.poll(() => [pids.map(isAlive), subject.exists('cleaned')]).toEqual([[false, false], true]);
    },
  );
});

describe.skipIf(IS_STANDALONE)('as on macOS, Ctrl-C stops what a service has started in the background', () => {
  test.each([
    ['without a mark, before it is ready', 'env -i /bin/sleep 600 & echo $! > pid; touch up; wait'],
    ['later', `touch up; ${waitFor('running')}; sleep 600 & echo $! > pid; wait`],
  ])('%s', async (_, body) => {
    // dash can miss a SIGINT that comes while it is starting a command, so `dev` uses `exec`.
    const subject = project(
      `dev: db\n  @touch running; exec sleep 600\n[metadata("jr:service", "command:test -e up")]\ndb:\n  @${body}`,
    );
    const preload = JSON.stringify(join(ROOT, 'tests/support/other-system.cjs'));
    const run = subject.start([], { env: { JR_TEST_PLATFORM: 'darwin', NODE_OPTIONS: `--require ${preload}` } });
    const pid = await subject.pid('pid');
    await expect.poll(() => subject.exists('running')).toBe(true);
    run.signalGroup('SIGINT');
    await run.exited;
    expect(isAlive(pid)).toBe(false);
  });
});
