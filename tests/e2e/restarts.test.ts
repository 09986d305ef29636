import { describe, expect, test } from 'vitest';
import { isAlive, project, waitFor, waitForEnd } from '../support/project.js';

const nameOf = (header) => header.split(/[: ]/)[0];
const inputs = (name) => `[metadata("jr:inputs", "${name}.in")]\n`;
const SERVICE = '[metadata("jr:service", "line:^ready$")]\n';
/** Runs until it is stopped, or until `NAME.crash` appears outside the watched directory. */
const server = (header) => {
  const name = nameOf(header);
  const crash = `../${name}.crash`;
  return `${header}\n  @echo $$ > ../${name}.pid; echo ${name} >> ../log; echo ready; ${waitFor(crash)}; rm ${crash}; exit 3\n`;
};
const step = (header, more = '') => `${header}\n  @echo ${nameOf(header)} >> ../log${more}\n`;
const API = inputs('api') + server('api: db');
const WEB = inputs('web') + server('web:');
const DB = inputs('db') + SERVICE + server('db:');

async function watching(justfile, args, first) {
  const files = Object.fromEntries(['api', 'web', 'db', 'lib', 'test', 'other'].map((name) => [`${name}.in`, '']));
  const subject = project(justfile, files);
  const run = subject.start(`--watch ${args}`);
  const expected = [];
  /** A recipe that starts when it should not shows in this check, or at the latest in the next. */
  const started = (names) => {
    expected.push(...names.split(' ').filter(Boolean));
    return expect.poll(() => subject.read('../log').split('\n').filter(Boolean).sort()).toEqual(expected.toSorted());
  };
  let edits = 0;
  const edit = async (file, names, line = '') => {
    subject.shell(`echo ${line} >> ${file}`);
    edits++;
    await expect.poll(() => run.stderr().match(/\[watch\] .* changed/g)?.length).toBe(edits);
    await started(names);
  };
  const idle = (times) => expect.poll(() => run.stderr().split('waiting for changes').length - 1).toBe(times);
  const isUp = (name) => isAlive(Number(subject.read(`../${name}.pid`)));
  const end = async () => {
    run.signalGroup('SIGINT');
    const { status, stderr } = await run.exited;
    await started('');
    return { status, stderr, left: ['api', 'web', 'db'].filter((name) => expected.includes(name) && isUp(name)) };
  };
  await started(first);
  return { subject, run, edit, idle, isUp, end };
}

const CLEAN_END = { status: 130, stderr: expect.not.stringMatching(/error|warning/), left: [] };

describe.each([
  ['--parallel api web', ''],
  ['dev', '[parallel]\ndev: api web\n'],
  ['--parallel --output prefixed --jobs 2 dev', 'dev: api web\n'],
])('jr --watch %s', (args, dev) => {
  test('restarts only what an edit affects', async () => {
    const { edit, isUp, end } = await watching(dev + API + WEB + DB, args, 'db api web');
    await edit('api.in', 'api');
    await edit('web.in', 'web');
    await edit('db.in', 'db api');
    await edit('api.in', 'api');
    expect(['api', 'web', 'db'].map(isUp)).toEqual([true, true, true]);
    await edit('justfile', 'db api web');
    expect(await end()).toEqual(CLEAN_END);
  });

  test('restarts a service without inputs along with its dependant', async () => {
    const { edit, end } = await watching(dev + API + WEB + SERVICE + server('db:'), args, 'db api web');
    await edit('api.in', 'db api');
    await edit('web.in', 'web');
    expect(await end()).toEqual(CLEAN_END);
  });

  test.each([
    ['api', 'api', 'error: recipe `api` failed'],
    ['db', 'db api', 'error: service `db` ended'],
  ])('shows a crash of %s at once and once, and tries again after an edit', async (name, again, message) => {
    const { subject, run, edit, isUp, end } = await watching(dev + API + WEB + DB, args, 'db api web');
    await edit('web.in', 'web');
    subject.write({ [`../${name}.crash`]: '' });
    await expect.poll(() => [run.stderr(), isUp('api')]).toEqual([expect.stringContaining(message), false]);
    expect(isUp('web')).toBe(true);
    await edit('api.in', again);
    expect((await end()).stderr.match(/^error/gm)).toHaveLength(1);
  });
});

describe('what starts again', () => {
  const LIB = inputs('lib') + step('lib:');
  const WRITER = `[metadata("jr:outputs", "made")]\n${inputs('lib')}${step('lib:', '; cp lib.in made')}`;

  test.each([
    [
      'a dependant',
      LIB + inputs('api') + server('api: lib') + WEB,
      '--parallel api web',
      'lib api web',
      'lib.in',
      'lib api',
    ],
    [
      'a dependant without inputs',
      LIB + server('api: lib') + WEB,
      '--parallel api web',
      'lib api web',
      'web.in',
      'web',
    ],
    ['a recipe that may read anything', server('api:') + WEB, '--parallel api web', 'api web', 'other.in', 'api'],
    [
      'all but services with inputs, for --watch-path',
      API + WEB + DB,
      '--watch-path other.in --parallel api web',
      'db api web',
      'other.in',
      'api web',
    ],
    [
      'a reader of outputs',
      `${WRITER}[metadata("jr:inputs", "made")]\n${server('api:')}`,
      'lib api',
      'lib api',
      'lib.in',
      'lib api',
    ],
    ['not a later recipe with inputs of its own', LIB + WEB, '--jobs 1 lib web', 'lib web', 'lib.in', 'lib'],
    [
      'a later recipe without',
      LIB + inputs('other') + step('other:') + server('api: other'),
      'lib api',
      'lib other api',
      'lib.in',
      'lib api',
    ],
    [
      'a service whose dependency has changed',
      LIB + API + DB.replace('db:', 'db: lib'),
      'api',
      'lib db api',
      'lib.in',
      'lib db api',
    ],
    ['not a service that is named too', API + DB, '--parallel api db', 'db api', 'api.in', 'api'],
    [
      'all that a clean-up follows',
      `[parallel, metadata("jr:finally", "down")]\ndev: api web\n${API}${WEB}${DB}down:\n`,
      'dev',
      'db api web',
      'api.in',
      'api web',
    ],
    [
      'not a shared dependency that is still running',
      `[parallel]\ndev: a b api\na: web\nb: web\n${API}${WEB}${DB}`,
      'dev',
      'db api web',
      'api.in',
      'api',
    ],
  ])('is %s', async (_, justfile, args, first, file, again) => {
    const { edit, end } = await watching(justfile, args, first);
    await edit(file, again);
    await edit(file, again);
    expect(await end()).toEqual(CLEAN_END);
  });

  test('is not a recipe that has succeeded, until its dependencies change', async () => {
    const { edit, idle, end } = await watching(
      LIB + step('lint: lib') + inputs('test') + step('test:'),
      'lint test',
      'lib lint test',
    );
    await idle(1);
    await edit('test.in', 'test');
    await idle(2);
    await edit('lib.in', 'lib lint');
    await idle(3);
    expect(await end()).toEqual(CLEAN_END);
  });

  test('is a recipe whose arguments have changed, once the old one has gone', async () => {
    const web = `${inputs('web')}web port:\n  @test ! -e ../web.pid || ! kill -0 $(cat ../web.pid) 2> /dev/null\n${server('web:').slice(5)}`;
    const { edit, end } = await watching(`n := \`wc -l < lib.in\`\ndev: lib (web n)\n${LIB}${web}`, 'dev', 'lib web');
    await edit('lib.in', 'lib web');
    expect(await end()).toEqual(CLEAN_END);
  });
});

describe('a service with inputs', () => {
  const JUSTFILE = `${inputs('test')}${step('test: db')}[metadata("jr:finally", "down")]\n${DB}${step('down:')}`;

  test('stays up between runs, and its clean-up waits for its end', async () => {
    const { subject, run, edit, idle, isUp } = await watching(JUSTFILE, 'test', 'db test');
    await idle(1);
    await edit('test.in', 'test');
    await idle(2);
    await edit('db.in', 'down db test');
    await idle(3);
    expect(isUp('db')).toBe(true);
    run.signal('SIGTERM');
    expect([(await run.exited).status, isUp('db'), subject.read('../log').endsWith('test\ndown\n')]).toEqual([
      143,
      false,
      true,
    ]);
  });

  test('that crashes between runs is reported, and started for the next', async () => {
    const { subject, run, edit, idle } = await watching(JUSTFILE, 'test', 'db test');
    await idle(1);
    subject.write({ '../db.crash': '' });
    await expect.poll(() => subject.read('../log')).toBe('db\ntest\ndown\n');
    expect(run.stderr()).toContain('error: service `db` ended');
    await edit('test.in', 'down db test');
  });
});

test('a recipe that is being stopped for a crashed service starts again after an edit elsewhere', async () => {
  const slow = API.replace('@', `@trap 'touch ../stopping; ${waitFor('../go')}; exit' TERM; `);
  const { subject, run, edit, isUp } = await watching(
    `[metadata("jr:grace", "1m")]\n${slow}${WEB}${DB}`,
    '--parallel api web',
    'db api web',
  );
  subject.write({ '../db.crash': '' });
  await expect.poll(() => subject.exists('../stopping')).toBe(true);
  const editing = edit('web.in', 'db api web');
  await expect.poll(() => isUp('web')).toBe(false);
  subject.write({ '../go': '' });
  await editing;
  expect(run.stderr().match(/^error/gm)).toHaveLength(1);
});

test('a recipe that keeps failing does not keep another from coming back', async () => {
  const api = `${inputs('api')}api:\n  @echo $$ > ../api.pid; exit 1\n`;
  const lib = inputs('lib') + step('lib:', `; ${waitForEnd('../api.pid')}; rm ../api.pid`);
  const { edit, isUp } = await watching(api + lib + server('web: lib'), '--parallel api web', 'lib web');
  await edit('lib.in', 'lib web');
  expect(isUp('web')).toBe(true);
});

test('what a dependency has left in the background stays with its dependant', async () => {
  const helper = step('helper:', '; sleep 600 & echo $! > ../db.pid');
  const { edit, isUp, end } = await watching(
    helper + inputs('api') + server('api: helper') + WEB,
    '--parallel api web',
    'helper api web',
  );
  await edit('web.in', 'web');
  expect(isUp('db')).toBe(true);
  await edit('api.in', 'helper api');
  await end();
  expect(isUp('db')).toBe(false);
});

test('each run has its report, whose file starts no run', async () => {
  const { subject, run, edit, idle, end } = await watching(step('a:'), '--report --report-json out/[1].json a', 'a');
  await idle(1);
  await edit('other.in', 'a');
  await idle(2);
  expect([
    run.stderr().match(/^1 recipe in /gm).length,
    JSON.parse(subject.read('out/[1].json')).recipes.length,
  ]).toEqual([2, 1]);
  expect(await end()).toEqual(CLEAN_END);
});

describe('a service that reloads by itself', () => {
  const RELOADS = '[metadata("jr:service", "line:^ready$", "reloads")]\n';
  const LIB = step('lib:', '; [ "$(tail -n 1 lib.in)" != bad ]');

  test.each([
    ['web', 'lib web', inputs('web')],
    ['web', 'lib web', ''],
    ['--parallel web other', 'lib web other', inputs('web')],
    ['test', 'lib web test', inputs('web')],
    ['--parallel web test', 'lib web test', ''],
  ])('stays up under --watch %s while its dependency is rebuilt, fails and recovers', async (args, first, own) => {
    const others = inputs('other') + step('other:') + inputs('test') + step('test: web');
    const justfile = inputs('lib') + LIB + own + RELOADS + server('web: lib') + others;
    const { run, edit, isUp, end } = await watching(justfile, args, first);
    const rebuilt = args.includes('test') ? 'lib test' : 'lib';
    await edit('lib.in', rebuilt);
    await edit('lib.in', 'lib', 'bad');
    await expect.poll(run.stderr).toContain('error: recipe `lib` failed');
    expect(isUp('web')).toBe(true);
    await edit('lib.in', rebuilt, 'good');
    expect(isUp('web')).toBe(true);
    if (own) await edit('web.in', args.includes('test') ? 'web test' : 'web');
    expect(await end()).toMatchObject({ status: 130, left: [] });
  });

  test('gets a dependency without inputs again only when it restarts, or when that one is affected', async () => {
    const justfile = inputs('lib') + LIB + step('api: lib') + inputs('other') + step('other:');
    const web = inputs('web') + RELOADS + server('web: api');
    const { edit, end } = await watching(justfile + web, '--parallel web other', 'lib api web other');
    await edit('other.in', 'other');
    await edit('lib.in', 'lib api');
    await edit('web.in', 'api web');
    expect((await end()).status).toBe(130);
  });

  test('restarts along with a service that it depends on', async () => {
    const { edit, end } = await watching(DB + RELOADS + server('web: db'), 'web', 'db web');
    await edit('db.in', 'db web');
    expect(await end()).toEqual(CLEAN_END);
  });
});
