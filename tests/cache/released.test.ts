// records/0.3.0.json holds small projects, and the records and archives that commit 8638577 left after each `command`.
import * as fs from 'node:fs';
import { expect, test } from 'vitest';
import { project, ROOT } from '../support/project.js';

const PROJECTS = JSON.parse(fs.readFileSync(`${__dirname}/records/0.3.0.json`, 'utf8'));
const MACHINE = {
  JR_TEST_PLATFORM: 'linux',
  JR_TEST_ARCH: 'x64',
  NODE_OPTIONS: `--require ${JSON.stringify(`${ROOT}/tests/support/other-system.cjs`)}`,
};

/** The project as it was left, with an empty store, or else a new checkout with the store as it was left. */
function checkout(name, hasRecords) {
  const { command, sources, built, store } = PROJECTS[name];
  const subject = project(undefined, { ...sources, ...(hasRecords && built) });
  for (const [file, text] of Object.entries(hasRecords ? {} : store))
    subject.write({ [`${subject.home}/${file}`]: Buffer.from(text, 'base64') });
  const jr = (args = command) => {
    const result = subject.exec(`${ROOT}/bin/jr.js`, args.split(' '), {
      env: { ...MACHINE, JR_CACHE_DIR: subject.home },
    });
    expect(result).toMatchObject({ status: 0 });
    return { ran: result.stdout.match(/(?<=^ran ).*/gm) ?? [], said: result.stderr.match(/^\w+/gm) ?? [] };
  };
  return Object.assign(subject, { jr });
}

test.each([
  ['modules', 3],
  ['declared workspace', 2],
  ['installed workspace', 3],
])('%s: a key that left nothing out is still found', (name, count) => {
  expect(checkout(name, true).jr()).toEqual({ ran: [], said: Array(count).fill('skipping') });
  const fresh = checkout(name, false);
  expect(fresh.jr()).toEqual({ ran: [], said: Array(count).fill('restored') });
  const outputs = Object.entries(PROJECTS[name].built).filter(([file]) => !file.includes('.justcache'));
  expect(outputs.map(([file]) => [file, fresh.read(file)])).toEqual(outputs);
});

test('so it is under --no-deps', () => {
  expect(checkout('declared workspace', true).jr('--no-deps app::build')).toEqual({ ran: [], said: ['skipping'] });
});

test.each([
  ['without the lock file', ['lib::build', 'app::build']],
  ['without a package', ['app::build']],
  ['positional arguments', ['build']],
])('%s: only the recipes whose keys left something out run again', (name, ran) => {
  expect([checkout(name, true).jr().ran, checkout(name, false).jr().ran]).toEqual([ran, ran]);
});

test("in an npm workspace without git, one package does not get another's old archive", () => {
  const [fresh, built] = [checkout('npm workspace', false), checkout('npm workspace', true)];
  fresh.jr('p/b/build');
  expect([fresh.read('p/b/out'), built.jr().said]).toEqual(['b\n', ['skipping']]);
});
