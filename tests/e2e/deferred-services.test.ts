import { describe, expect, test } from 'vitest';
import { project } from '../support/project.js';

const service = (header, more = '') =>
  `[metadata("jr:service", "line:^ready$")${more}]\n${header}\n  @echo ${header.split(':')[0]} >> log; echo ready; sleep 600\n`;
const plain = (header) => `${header}\n  @echo ${header.split(':')[0]} >> log\n`;
const cached = (header, input = 'in') => `[metadata("jr:inputs", "${input}")]\n${plain(header)}`;
const DB = service('db:');

/** What runs at first, with nothing changed, and after a change to `in`. */
function threeRuns(justfile, args) {
  const subject = project(justfile, { in: '', other: '' });
  return ['true', 'true', 'echo new > in'].map((change) => {
    subject.shell(`rm -f log; ${change}`);
    const { status, stderr } = subject.run(args);
    return status === 0 ? subject.read('log').trim().split('\n').join(' ') : stderr;
  });
}

describe.each(['', '--jobs 1 ', '--parallel --jobs 1 '])(
  'a service waits for a dependant that has to run: %s',
  (flags) => {
    test.each([
      ['one dependant', cached('test: db') + DB, ['db test', '', 'db test']],
      [
        'a service that needs another',
        cached('test: api') + service('api: db') + DB,
        ['db api test', '', 'db api test'],
      ],
      [
        'a dependant that is further off',
        cached('test: seed') + cached('seed: db', 'other') + DB,
        ['db seed test', '', 'db test'],
      ],
      [
        'its own dependency, which is not deferred',
        cached('test: db') + service('db: init') + plain('init:'),
        ['init db test', 'init', 'init db test'],
      ],
      [
        'its && recipes and its clean-up, which are',
        cached('test: db') +
          service('db: && seed', ', metadata("jr:finally", "down")') +
          plain('seed:') +
          plain('down:'),
        ['db seed test down', '', 'db seed test down'],
      ],
      [
        'inputs of its own',
        cached('test: db', 'other') + service('db:', ', metadata("jr:inputs", "in")'),
        ['db test', '', 'db test'],
      ],
      [
        'a dependant that always runs',
        cached('test: seed') + plain('seed: db') + DB,
        ['db seed test', 'db seed', 'db seed test'],
      ],
    ])('with %s', (_, justfile, expected) => {
      expect(threeRuns(justfile, `${flags}test`)).toEqual(expected);
    });
  },
);

test.each([
  ['one that is listed after it', `test: db seed\n${cached('seed:')}`, 'test', ['db seed', '', 'db seed']],
  [
    'one that is listed after it and always runs',
    cached('test: db seed') + plain('seed:'),
    'test',
    ['db seed test', 'db seed', 'db seed test'],
  ],
  [
    'no unrelated one',
    cached('a: db') + plain('lint:') + cached('b: db', 'other'),
    'a lint b',
    ['db a lint b', 'lint', 'db a lint'],
  ],
  ['the second of two', cached('a: db', 'other') + cached('b: db'), 'a b', ['db a b', '', 'db b']],
  ['--no-cache', cached('test: db'), '--no-cache test', ['db test', 'db test', 'db test']],
  [
    'a backtick, which may ask it',
    `${cached('test: db')}  @: {{\`grep db log\`}}\n`,
    'test',
    ['db test', 'db', 'db test'],
  ],
])('a service is started for %s', (_, recipes, args, expected) => {
  expect(threeRuns(recipes + DB, args)).toEqual(expected);
});

test('a service is not started for a dependant that is restored', () => {
  const keys = '[metadata("jr:inputs", "in"), metadata("jr:outputs", "out"), metadata("jr:restore")]';
  const subject = project(`${keys}\ntest: db\n  @cp in out\n${DB}`, { in: 'x' });
  subject.run();
  subject.shell('rm out log');
  expect([subject.run().stderr, subject.read('out'), subject.read('log')]).toEqual([
    'restored `test` from the cache\n',
    'x',
    '',
  ]);
});

test('a service is started for an input that it makes', () => {
  const db = '[metadata("jr:service", "line:ready")]\ndb:\n  @touch in; echo ready; sleep 600';
  expect(project(cached('test: db') + db).run().status).toBe(0);
});

test.each(['a b', '--keep-going a b', '--parallel a b'])('a late start that fails is reported once: jr %s', (args) => {
  const db = '[metadata("jr:service", "line:ready"), metadata("jr:finally", "down")]\ndb:\n  @echo db >> log; exit 7\n';
  const subject = project(cached('a: db') + cached('b: db') + db + plain('down:'), { in: '' });
  const { status, stderr } = subject.run(args);
  expect([status, stderr.match(/^error: .*/gm), subject.read('log')]).toEqual([
    7,
    [expect.stringContaining('service `db` ended before it was ready')],
    'db\ndown\n',
  ]);
});
