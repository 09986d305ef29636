// records/0.2.0.json holds a project, and the records and archives that 0.2.0 left after `jr all '*::build'`.
import * as fs from 'node:fs';
import { expect, test } from 'vitest';
import { project, ROOT } from '../support/project.js';

const { sources, built, store } = JSON.parse(fs.readFileSync(`${__dirname}/records/0.2.0.json`, 'utf8'));
const MACHINE = {
  JR_TEST_PLATFORM: 'linux',
  JR_TEST_ARCH: 'x64',
  NODE_OPTIONS: `--require ${JSON.stringify(`${ROOT}/tests/support/other-system.cjs`)}`,
};

function checkout(files) {
  const subject = project(undefined, { ...sources, ...files });
  for (const [name, text] of Object.entries(store))
    subject.write({ [`${subject.home}/${name}`]: Buffer.from(text, 'base64') });
  const jr = (args, cwd) =>
    subject.exec(`${ROOT}/bin/jr.js`, args.split(' '), { cwd, env: { ...MACHINE, JR_CACHE_DIR: subject.home } });
  /** What became of the recipes. One that runs prints `ran`. */
  const outcomes = (args, cwd) => {
    const { stdout, stderr } = jr(args, cwd);
    return [...new Set((stdout + stderr).match(/^\w+/gm))].sort().join();
  };
  return Object.assign(subject, { jr, outcomes });
}

const COMMANDS = ['all', '*::build', '**::build', '--parallel all', 'app::build', '--no-deps app::build'];

test.each(COMMANDS)('`jr %s` finds the records, and again once they have moved', (args) => {
  const subject = checkout(built);
  expect([subject.outcomes(args), subject.outcomes(args)]).toEqual(['skipping', 'skipping']);
});

test('they move one at a time, and then serve in the package too', () => {
  const subject = checkout(built);
  for (const args of ['core::build', 'lib::build', 'app::build', 'all'])
    expect(subject.outcomes(args)).toBe('skipping');
  expect(subject.outcomes('build', 'app')).toBe('skipping');
});

test('a dependency that has been built again since still counts', () => {
  const subject = checkout(built).write({ 'core/src': 'new' });
  subject.jr('core::build');
  expect(subject.jr('--parallel app::build').stdout).toBe('ran lib\nran app\n');
});

test.each(COMMANDS.slice(0, -1))('`jr %s` finds the archives', (args) => {
  const subject = checkout({});
  expect(subject.outcomes(args).replace(',skipping', '')).toBe('restored');
  expect(subject.read('app/dist')).toBe(built['app/dist']);
});

test('--clean and --no-cache drop them', () => {
  const [cleaned, replaced] = [checkout(built), checkout({})];
  const archives = Object.keys(store).filter((name) => name.endsWith('.gz'));
  expect(cleaned.jr('--clean').stderr).toContain(`and ${archives.length} archives`);
  expect(cleaned.outcomes('core::build')).toBe('ran');
  replaced.jr('--no-cache core::build');
  expect(archives.filter((name) => !replaced.exists(`${replaced.home}/${name}`))).toHaveLength(1);
});
