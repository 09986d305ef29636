import { describe, expect, test } from 'vitest';
import { failure, isAlive, project, waitFor } from '../support/project.js';

/** Notes each signal in `NAME.signals`, and after the first saves its data as soon as `NAME.save` exists. */
const SERVER = `
const fs = require('node:fs');
const name = process.argv[2];
let isStopping = false;
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'])
  process.on(signal, () => {
    fs.appendFileSync(name + '.signals', signal + '\\n');
    isStopping = true;
  });
let turns = 0;
setInterval(() => {
  // It goes on for a few turns, in which a second signal would show.
  if (!isStopping || !fs.existsSync(name + '.save') || ++turns < 15) return;
  fs.writeFileSync(name + '.saved', '');
  process.exit(0);
}, 20);
fs.writeFileSync(name + '.pid', process.pid + '\\n');
console.log('ready');
`;

const SERVICE = '[metadata("jr:service", "line:ready")]';
const USER = `web: db\n  @touch started; ${waitFor('go')}`;

async function serving(justfile, args, files = { 'db.save': '' }) {
  const subject = project(justfile, { 'server.cjs': SERVER, ...files });
  const run = subject.start(args);
  const pid = await subject.pid('db.pid');
  await expect.poll(() => subject.exists(justfile.includes('touch started') ? 'started' : 'db.pid')).toBe(true);
  return { subject, run, pid };
}

describe.each([
  ['a direct child', '@exec node server.cjs db'],
  ['the child of a shell', '@node server.cjs db; true'],
  ['a child of a nested run', '@jr inner\ninner:\n  @node server.cjs db'],
])('%s gets one signal and saves its data', (_, body) => {
  const RUNS = [
    ['a service', `${USER}\n${SERVICE}\ndb:\n  ${body}`, 'web'],
    ['a service that is named too', `${USER}\n${SERVICE}\ndb:\n  ${body}`, '--parallel web db'],
    ['a watched recipe', `db:\n  ${body}`, '--watch-path justfile db'],
    ['a recipe with a grace', `[metadata("jr:grace", "1m")]\ndb:\n  ${body}`, 'db'],
  ];

  test.each(RUNS)('after Ctrl-C, as %s', async (_kind, justfile, args) => {
    const { subject, run } = await serving(justfile, args);
    run.signalGroup('SIGINT');
    expect(await run.exited).toMatchObject({ status: 130, stderr: expect.not.stringContaining('killed') });
    expect([subject.read('db.signals'), subject.exists('db.saved')]).toEqual(['SIGINT\n', true]);
  });

  describe.each(['signal', 'signalGroup'])('after SIGTERM by %s', (how) => {
    test.each(RUNS)('as %s', async (_kind, justfile, args) => {
      const { subject, run } = await serving(justfile, args);
      run[how]('SIGTERM');
      expect(await run.exited).toMatchObject({ status: 143, stderr: expect.not.stringContaining('killed') });
      expect([subject.read('db.signals'), subject.exists('db.saved')]).toEqual(['SIGTERM\n', true]);
    });
  });

  test('when it is no longer needed', async () => {
    const { subject, run } = await serving(RUNS[0][1], 'web');
    subject.write({ go: '' });
    expect(await run.exited).toMatchObject({ status: 0, stderr: expect.not.stringContaining('killed') });
    expect([subject.read('db.signals'), subject.exists('db.saved')]).toEqual(['SIGTERM\n', true]);
  });
});

test('a SIGINT that only jr gets reaches a watched recipe as one SIGTERM', async () => {
  const { subject, run } = await serving('db:\n  @node server.cjs db', '--watch-path justfile db');
  run.signal('SIGINT');
  expect((await run.exited).status).toBe(130);
  expect([subject.read('db.signals'), subject.exists('db.saved')]).toEqual(['SIGTERM\n', true]);
});

describe('jr:grace', () => {
  const stubborn = (grace) => `${USER}\n${SERVICE}\n[metadata("jr:grace", "${grace}")]\ndb:\n  @node server.cjs db`;

  test('a process that outlasts it is killed, and jr says so', async () => {
    const { subject, run, pid } = await serving(stubborn('0.3s'), 'web', {});
    subject.write({ go: '' });
    expect((await run.exited).stderr).toMatch(
      /^warning: killed `db` with SIGKILL, since it had not ended 0.3s after SIGTERM\nhelp: .*jr:grace.*\n$/,
    );
    expect([subject.read('db.signals'), isAlive(pid)]).toEqual(['SIGTERM\n', false]);
  });

  test('outlasts the default of another recipe', async () => {
    const other = `${SERVICE}\nother:\n  @node server.cjs other`;
    const { subject, run } = await serving(
      `${stubborn('1m').replace('web: db', 'web: db other')}\n${other}`,
      'web',
      {},
    );
    subject.write({ go: '' });
    await expect.poll(() => run.stderr()).toContain('killed `other`');
    subject.write({ 'db.save': '' });
    expect((await run.exited).stderr).not.toContain('killed `db`');
    expect(subject.exists('db.saved')).toBe(true);
  });

  test('ends at the next Ctrl-C', async () => {
    const { run, pid } = await serving(stubborn('10m'), 'web', {});
    const pressAgain = () => (isAlive(pid) && run.signalGroup('SIGINT'), run.stderr());
    await expect
      .poll(pressAgain, { interval: 400 })
      .toContain('killed `db` with SIGKILL, since Ctrl-C was pressed again');
    expect((await run.exited).status).toBe(130);
  });

  test.each(['', ', "soon"', ', "1s", "2s"'])('[metadata("jr:grace"%s)] is an error with its place', (values) => {
    expect(project(`[metadata("jr:grace"${values})]\na:`).run()).toEqual(failure(/jr:grace[^]*justfile:1:/));
  });
});
