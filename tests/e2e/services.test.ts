import { describe, expect, test } from 'vitest';
import { freePort, listener } from '../support/ports.js';
import { failure, isAlive, ok, project, waitFor } from '../support/project.js';

const service = (ready, header, body) => `[metadata("jr:service", ${ready})]\n${header}\n  ${body}\n`;
/** Leaves a process whose parent has gone, says that it is ready, and waits. */
const STAYS = '@(sleep 600 & echo $! > pid); echo ready; sleep 600';
const db = (body = STAYS) => service('"line:^ready$"', 'db:', body);
const IS_UP = 'kill -0 $(cat pid) && ps -o stat= -p $(cat pid) | grep -qv Z';
const SAYS_STATE = `@if (${IS_UP}) 2>/dev/null; then echo up; else echo down; fi`;

const isGone = async (subject) => !isAlive(await subject.pid('pid'));

describe('a dependant waits for', () => {
  const SERVER = `
    const fs = require('fs');
    let requests = 0;
    fs.writeFileSync('pid', process.pid + '\\n');
    require('http').createServer((request, response) => {
      const isWarm = ++requests > 2;
      if (isWarm) fs.writeFileSync('warm', '');
      response.writeHead(isWarm ? 200 : 503).end();
    }).listen(process.argv[2], '127.0.0.1', () => fs.writeFileSync('listening', ''));`;

  test.each([
    ['port:PORT', 'listening'],
    ['http://localhost:PORT/health', 'warm'],
    ['command:echo unseen; test -e listening', 'listening'],
  ])('%s', async (ready, proof) => {
    const port = await freePort();
    const justfile = service(`"${ready.replace('PORT', port)}"`, 'web:', `@node server.js ${port}`);
    const subject = project(`test: web\n  @ls ${proof}\n${justfile}`, { 'server.js': SERVER });
    const proxy = `http://127.0.0.1:${await freePort()}`;
    expect(subject.run([], { env: { HTTP_PROXY: proxy, http_proxy: proxy } })).toEqual(ok(`${proof}\n`));
    expect(await isGone(subject)).toBe(true);
  });

  test.each([
    ['--output interleaved', 'test\n', 'ready\n'],
    ['--output prefixed', '[test] test\n', '[db] ready\n'],
    ['--output grouped', 'test\n', 'ready\n'],
    ['--output failures', '', ''],
    ['--quiet', '', ''],
  ])('a line under %s', (flags, stdout, stderr) => {
    const subject = project(`test: db\n  @test -e said && echo test\n${db('@touch said; echo ready >&2; sleep 600')}`);
    expect(subject.run(flags)).toEqual(ok(stdout, stderr));
  });

  test('a line that the service prints, not the echo of its command', () => {
    const justfile = `test: db\n  @ls said\n${service('"line:ready"', 'db:', 'sleep 0.2; touch said; echo ready; sleep 600')}`;
    expect(project(justfile).run().stdout).toBe('ready\nsaid\n');
  });
});

describe('a service', () => {
  test('is started once, and stopped after its last dependant, direct or not', () => {
    const recipes = ['a: db', 'between:', 'b: a', 'after:'].map((header) => `${header}\n  ${SAYS_STATE}\n`).join('');
    expect(project(`all: a between b after\n${recipes}${db()}`).run('--jobs 1')).toEqual(
      ok('ready\nup\nup\nup\ndown\n'),
    );
  });

  test('is kept for a recipe that lists it through one without a body', () => {
    expect(project(`all: set-up check\nset-up: db\ncheck:\n  ${SAYS_STATE}\n${db()}`).run()).toEqual(ok('ready\nup\n'));
  });

  test('with other arguments is another service, which may use the same port afterwards', async () => {
    const port = await freePort();
    const listen = `@node -e "console.log('{{v}}'); require('net').createServer().listen(${port}, '127.0.0.1')"`;
    const justfile = `test v: (db v)\n  @echo test\n${service(`"port:${port}"`, 'db v:', listen)}`;
    expect(project(justfile).run('test one test two')).toEqual(ok('one\ntest\ntwo\ntest\n'));
  });

  test('runs in the foreground when it is named, and is only printed or left out when asked', () => {
    const subject = project(`test: db\n  @echo test\n${service('"port:1"', 'db:', '@echo db')}`);
    expect(subject.run('db')).toEqual(ok('db\n'));
    expect(subject.run('--dry-run')).toEqual(ok('', 'echo db\necho test\n'));
    expect(subject.run('--no-deps')).toEqual(ok('test\n'));
  });

  test('that is named beside a dependant runs once, to its own end', () => {
    const justfile = `test: db && finish\n  @echo test\nfinish:\n  @touch done\n${db(`@echo ready; ${waitFor('done')}; echo end`)}`;
    expect(project(justfile).run('--parallel --jobs 1 db test')).toEqual(ok('ready\ntest\nend\n'));
  });

  test('that is named while it is kept for a later recipe is not started a second time', () => {
    const body = `@echo ready; ${waitFor('tested')}; sleep 0.3; exit 6`;
    const subject = project(`unit: db\n  @touch tested\ne2e: db\n  @echo e2e\n${db(body)}`);
    expect(subject.run('unit db e2e')).toMatchObject({ status: 6, stdout: 'ready\n' });
  });

  test.each(['line:ready', 'command:cat; test -e started'])(
    'with %s, leaves the input to its dependants, and never sees its own end',
    (ready) => {
      const reader = service(`"${ready}"`, 'db:', '@touch started; echo ready; cat');
      const subject = project(`test: db\n  @sleep 0.2; sed 's/^/test: /'\n${reader}`);
      expect(subject.run('test', { stdin: 'typed\n' })).toEqual(ok('ready\ntest: typed\n'));
      expect(subject.run('db', { stdin: 'typed\n' })).toEqual(ok('ready\ntyped\n'));
    },
  );

  test('is stopped before its own clean-up, and kept for one that depends on it', () => {
    const justfile = `[metadata("jr:finally", "dump")]\ntest: db\n  @exit 7\ndump: db\n  ${SAYS_STATE}\nremove:\n  ${SAYS_STATE}\n[metadata("jr:finally", "remove")]\n${db()}`;
    expect(project(justfile).run()).toMatchObject({ status: 7, stdout: 'ready\nup\ndown\n' });
  });

  test('is never skipped as up to date', () => {
    const subject = project(`[metadata("jr:inputs", "justfile")]\n${db('@echo ready')}`);
    expect([subject.run(), subject.run()]).toEqual([ok('ready\n'), ok('ready\n')]);
  });
});

describe('the run fails, and nothing is left, if a service', () => {
  test.each([
    ['fails', 'exit 5', 5, 'service `db` ended before it was ready: it failed on line 5 with exit code 5'],
    ['goes into the background', 'true', 1, 'service `db` ended before it was ready, with exit code 0'],
    ['is too slow', 'sleep 600', 1, 'service `db` was not ready after 1s: `exit 9`'],
  ])('%s', async (kind, rest, status, message) => {
    const ready = `"command:exit 9", "${kind === 'is too slow' ? '1s' : '1m'}"`;
    const subject = project(`test: db\n  @echo test\n${service(ready, 'db:', `@sleep 600 & echo $! > pid; ${rest}`)}`);
    expect(subject.run()).toEqual(failure(message, status));
    expect(await isGone(subject)).toBe(true);
  });

  test.each(['port:', 'http://localhost:'])('finds its port taken, with %s', async (form) => {
    const { port } = (await listener()).address();
    const subject = project(`test: db\n${service(`"${form}${port}"`, 'db:', '@echo started')}`);
    expect(subject.run()).toEqual(failure(`port ${port} is already in use`));
  });

  test('dies below another service, and --keep-going runs the rest', () => {
    const api = service('"line:up"', 'api: db', '@echo up; sleep 600');
    const recipes = 'a: api\n  @touch busy; sleep 600\nb: api\n  @echo b\nfree:\n  @echo free\n';
    expect(project(recipes + api + db(`@echo ready; ${waitFor('busy')}; exit 6`)).run('--keep-going a b free')).toEqual(
      {
        status: 6,
        stdout: 'ready\nup\nfree\n',
        stderr: expect.stringContaining('3 recipes failed, 1 skipped'),
      },
    );
  });

  test('dies under its dependants, which alone are stopped', () => {
    const hasPid = 'until [ -s pid ]; do sleep 0.02; done';
    const justfile = `test: db\n  @echo $$ > pid; exec sleep 600\nother:\n  @${hasPid}; while ${IS_UP}; do sleep 0.02; done 2>/dev/null; echo other\n${db(`@echo ready; ${hasPid}; exit 6`)}`;
    const subject = project(justfile);
    expect(subject.run('--parallel test other')).toEqual({
      status: 6,
      stdout: 'ready\nother\n',
      stderr: 'error: service `db` ended while it was still needed: it failed on line 7 with exit code 6\n',
    });
  });
});

describe('nothing is left after', () => {
  const BUSY = `test: db\n  @touch busy; exec sleep 600\n${db()}`;
  const NEVER_READY = `test: db\n${db('@trap "" INT; sleep 600 & echo $! > pid; touch busy; wait')}`;

  test.each([
    ['Ctrl-C in a dependant', BUSY, 'signalGroup', 'SIGINT', 130],
    ['TERM in a dependant', BUSY, 'signal', 'SIGTERM', 143],
    ['Ctrl-C in the wait', NEVER_READY, 'signalGroup', 'SIGINT', 130],
    ['a hang-up in the wait', NEVER_READY, 'signal', 'SIGHUP', 129],
  ])('%s', async (_, justfile, send, signal, status) => {
    const subject = project(justfile);
    const run = subject.start();
    await expect.poll(() => subject.exists('busy')).toBe(true);
    run[send](signal);
    expect(await run.exited).toMatchObject({ status, stderr: expect.not.stringContaining('service') });
    expect(await isGone(subject)).toBe(true);
  });

  test('a timeout in the wait', async () => {
    const subject = project(NEVER_READY);
    expect(subject.run('--timeout 2s')).toEqual({ status: 124, stdout: '', stderr: 'error: timed out after 2s\n' });
    expect(await isGone(subject)).toBe(true);
  });

  test('a restart by --watch, which starts the service again', async () => {
    const subject = project(BUSY, { source: '1' });
    const run = subject.start('--watch-path source');
    const first = await subject.pid('pid');
    await expect.poll(() => subject.exists('busy')).toBe(true);
    subject.write({ source: '22' });
    await expect.poll(run.stdout).toBe('ready\nready\n');
    expect(isAlive(first)).toBe(false);
    run.signalGroup('SIGINT');
    await run.exited;
    expect(await isGone(subject)).toBe(true);
  });
});
