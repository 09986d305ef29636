// What is stored under a key was built from exactly what that key names, whatever is saved while a recipe runs.
import { describe, expect, test } from 'vitest';
import { has } from '../support/project.js';
import { committed, sh, workspace } from '../support/workspace.js';

const CHAIN = { base: [], lib: ['base'], app: ['lib', 'config'], config: [] };
const READ = '../../pnpm-lock.yaml ../base/src/a ../base/dist/out ../lib/src/a ../config/src/a';

function recipe(keys) {
  return `[metadata("jr:needs", "^build", "jr:inputs", "src", "jr:outputs", "dist"${keys})]
build:
  @mkdir -p dist; cat src/a > dist/out
`;
}

/** `app` reads files of every package, between two scripts that a test can give it. */
function chain(keys = ', "jr:restore"') {
  const hook = (name) => `[ ! -e ../../../${name} ] || (cd ../..; sh ../${name})`;
  const subject = workspace(CHAIN, recipe(keys)).write({
    justfile: "mod app 'packages/app'\nmod base 'packages/base'\nmod lib 'packages/lib'\n",
    'pnpm-lock.yaml': 'a',
    'packages/app/justfile': `${recipe(keys)}  @${hook('before')}; cat ${READ} >> dist/out; ${hook('after')}\n`,
  });
  sh(subject, 'rm packages/config/justfile');
  return committed(subject);
}

function buildWith(subject, before, after = '') {
  subject.write({ '../before': before, '../after': after });
  const { status, stderr } = subject.run('app::build');
  expect(status).toBe(0);
  sh(subject, 'rm ../before ../after; git checkout -q .');
  return stderr;
}

function built(subject, cwd = '.') {
  expect(subject.run('app::build', { cwd }).status).toBe(0);
  return subject.read(`${cwd}/packages/app/dist/out`);
}

const CLEAN = 'aaaaaa';
const FILES = [
  ['packages/lib/src/a', '`src/a`, an input of `lib::build`,'],
  ['packages/base/src/a', '`src/a`, an input of `base::build`,'],
  ['packages/base/dist/out', '`dist/out`, an output of `base::build`,'],
  ['packages/config/src/a', '`../config/src/a`'],
  ['pnpm-lock.yaml', '`../../pnpm-lock.yaml`'],
];

describe.runIf(has('git'))('a run is neither recorded nor stored', () => {
  function expectCleanBuilds(subject) {
    sh(subject, 'git clone -q . ../clone');
    expect([built(subject, '../clone'), built(subject)]).toEqual([CLEAN, CLEAN]);
  }

  test.each(FILES)('if %s is saved during it', (file, name) => {
    const subject = chain();
    expect(buildWith(subject, `printf X > ${file}`)).toContain(
      `not storing \`app::build\`: ${name} changed during the run`,
    );
    expectCleanBuilds(subject);
  });

  test.each(FILES)('if %s is saved, and put back before the run ends', (file, name) => {
    const subject = chain();
    expect(buildWith(subject, `printf X > ${file}`, `printf a > ${file}`)).toContain(
      `not storing \`app::build\`: ${name} was written to during the run`,
    );
    expectCleanBuilds(subject);
  });

  test('if a second jr rebuilds a dependency', () => {
    const subject = chain();
    expect(buildWith(subject, 'printf X > packages/base/src/a; jr base::build')).toMatch(
      /not storing `app::build`: .* of `base::build`, changed during the run/,
    );
    expectCleanBuilds(subject);
  });

  test('and jr names the file for a recipe that is only skipped', () => {
    const subject = chain('');
    expect(buildWith(subject, 'printf X > packages/base/src/a')).toContain(
      '`app::build` will run again next time: `src/a`, an input of `base::build`, changed during the run',
    );
    expect(built(subject)).toBe(CLEAN);
  });
});

test.runIf(has('git'))('a file that no key covers may be saved during a run', () => {
  const subject = chain();
  expect(buildWith(subject, 'echo X > packages/base/notes; echo X > README')).toBe('');
  sh(subject, 'git clone -q . ../clone');
  expect(subject.run('app::build', { cwd: '../clone' }).stderr.match(/^restor/gm)).toHaveLength(3);
});
