import { existsSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { freePort } from '../support/ports.js';
import { failure, has, isAlive, ok, project, waitFor } from '../support/project.js';

/** Any threaded program passes through this state as it dies. This one stays in it, with its files open. */
const HEADLESS = `
use threads;
require 'syscall.ph';
threads->create(sub {
  select(undef, undef, undef, 0.02) until \`ps -o stat= -p $$\` =~ /^Z/;
  open(my $pid, '>', 'pid'); print $pid "$$\\n"; close $pid;
  open(my $up, '>', 'up'); close $up;
  sleep 600;
})->detach;
syscall(SYS_exit(), 0);`;

describe.runIf(existsSync('/proc/self/task') && has('perl')).each([
  ['a descendant', 'perl headless.pl & wait'],
  ['an orphan', '(perl headless.pl &); sleep 600'],
])('%s whose main thread has ended is stopped', (kind, command) => {
  const withServer = (justfile) => project(`${justfile}server:\n  @${command}`, { 'headless.pl': HEADLESS });

  test('with its service', async () => {
    const subject = withServer('test: server\n[metadata("jr:service", "command:test -e up")]\n');
    expect(subject.run()).toEqual(ok(''));
    expect(isAlive(await subject.pid('pid'))).toBe(false);
  });

  test('by --fail-fast', async () => {
    const subject = withServer(`bad:\n  @${waitFor('up')}; exit 3\n`);
    expect(subject.run('--parallel --jobs 2 --fail-fast bad server').status).toBe(3);
    expect(isAlive(await subject.pid('pid'))).toBe(false);
  });

  // A plain run marks no processes, so it cannot find an orphan.
  test.each(kind === 'an orphan' ? ['--watch'] : ['--watch', 'server'])('by TERM to `jr %s`', async (args) => {
    const subject = withServer('').write({ '.gitignore': 'pid\nup\n' });
    const run = subject.start(args);
    const pid = await subject.pid('pid');
    expect(isAlive(pid)).toBe(true);
    run.signal('SIGTERM');
    expect((await run.exited).status).toBe(143);
    expect(isAlive(pid)).toBe(false);
  });
});

describe.each(['port:PORT', 'http://localhost:PORT'])('a port that outlasts its service, with %s,', (ready) => {
  /** Out of jr's reach, as a container's port is. It gives the port up a while after the service has gone. */
  const DAEMON = `
    const [service, port, delay] = process.argv.slice(2).map(Number);
    require('fs').writeFileSync('pid', process.pid + '\\n');
    require('http').createServer((_, response) => response.end()).listen(port, '127.0.0.1');
    setInterval(() => {
      try { process.kill(service, 0); } catch { setTimeout(process.exit, delay); }
    }, 20);`;

  async function withDaemon(delay, recipes) {
    const port = await freePort();
    const body = `@(env -u JR_RUN node daemon.js $$ ${port} ${delay} &); exec sleep 600`;
    const service = `[metadata("jr:service", "${ready.replace('PORT', port)}")]\ndb v:\n  ${body}`;
    return project(`test v: (db v)\n  @echo {{v}}\n${recipes}${service}`, { 'daemon.js': DAEMON });
  }

  test('is waited for by the next service', async () => {
    const subject = await withDaemon(300, '');
    expect(subject.run('test one test two')).toEqual(ok('one\ntwo\n'));
    await subject.pid('pid');
  });

  test('is waited for by a clean-up after a signal', async () => {
    const busy = `[metadata("jr:finally", "dump")]\nbusy: (db "a")\n  @touch busy; exec sleep 600\n`;
    const subject = await withDaemon(300, `${busy}dump: (db "a")\n  @echo dumped\n`);
    const run = subject.start('busy');
    await expect.poll(() => subject.exists('busy')).toBe(true);
    run.signal('SIGTERM');
    expect(await run.exited).toMatchObject({ status: 143, stdout: 'dumped\n' });
    await subject.pid('pid');
  });

  test('is an error in the end', async () => {
    const subject = await withDaemon(600_000, '');
    const result = subject.run('test one test two');
    await subject.pid('pid');
    expect(result).toEqual({ ...failure('is already in use'), stdout: 'one\n' });
  });
});
