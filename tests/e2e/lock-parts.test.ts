// Only a package's own part of the lock file counts: for records and keys, `--plan`, `--since` and `--watch`.
import * as fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { has, project } from '../support/project.js';
import { committed, sh, workspace } from '../support/workspace.js';

const USES = { app: ['lib'], lib: [], other: [] };
const CARET = '"jr:needs", "^build", "jr:inputs", "src", "jr:outputs", "dist", "jr:restore"';
const PRESET = '"jr:cache", "dist"';
const LOCK = 'pnpm-lock.yaml';
/** What is printed would not do, since `jr:cache` prints it again for a recipe that it skips. */
const NOTE_RUN = '@echo {{ file_name(module_directory()) }} >> ~/ran';

function recipe(keys, more = '') {
  return `[metadata(${keys})]\nbuild:\n  ${NOTE_RUN}\n  @mkdir -p dist; cp src/a dist${more}\n`;
}

/** A lock file in which each package has a `leaf` of the given version, and `app` links `lib`. */
function lockOf(versions = {}) {
  const all = { '.': '1.0.0', app: '1.0.0', lib: '1.0.0', other: '1.0.0', ...versions };
  const importers = Object.entries(all).map(([name, version]) => [
    name === '.' ? name : `packages/${name}`,
    { dependencies: { leaf: { version }, ...(name === 'app' && { lib: { version: 'link:../lib' } }) } },
  ]);
  const entries = Object.fromEntries(Object.values(all).map((version) => [`leaf@${version}`, {}]));
  const lock = { lockfileVersion: '9.0', importers: Object.fromEntries(importers), packages: entries };
  return { [LOCK]: JSON.stringify({ ...lock, snapshots: entries }) };
}

function locked(recipes) {
  return committed(workspace(USES, recipes).write(lockOf()));
}

/** The packages whose recipes a successful call has run. */
function ran(subject, args, options = {}) {
  subject.write({ '../home/ran': '' });
  expect(subject.run(args, options)).toMatchObject({ status: 0 });
  return subject.read('../home/ran').split('\n').filter(Boolean).sort();
}

const built = (subject, flags = '', options = {}) => ran(subject, `${flags} *::build`.trim(), options);
const partFiles = (subject) => subject.shell('grep -ls \'"parts"\' .justcache/*').stdout.split('\n').filter(Boolean);

describe.runIf(has('git')).each([
  ['`^`', CARET, 'its dependency `pnpm-lock.yaml` changed'],
  ['`jr:cache`', PRESET, '`pnpm-lock.yaml`, at the top of the workspace, changed'],
])('under %s', (_, keys, reason) => {
  test('a run and `--since` take only the packages whose part has changed', () => {
    const subject = locked(recipe(keys));
    expect(built(subject)).toEqual(['app', 'lib', 'other']);
    for (const [versions, names] of [
      [{ other: '2.0.0' }, ['other']],
      [{ other: '2.0.0', lib: '2.0.0' }, ['app', 'lib']],
      [{ other: '2.0.0', lib: '2.0.0', added: '3.0.0' }, []],
      [{ other: '2.0.0', lib: '2.0.0', '.': '3.0.0' }, ['app', 'lib', 'other']],
    ]) {
      subject.write(lockOf(versions));
      expect(built(subject)).toEqual(names);
      expect(built(subject, '--no-cache --since HEAD')).toEqual(names);
      sh(subject, 'git commit -qam next');
    }
  });

  test('a new clone restores the others, and `--plan` names the lock file', () => {
    const subject = locked(recipe(keys));
    built(subject);
    subject.write(lockOf({ other: '2.0.0' }));
    const plan = subject.run('--plan *::build').stdout;
    expect(plan.split('\n').filter((line) => line.includes(reason))).toEqual([expect.stringContaining('other::build')]);
    sh(subject, 'git commit -qam next; git clone -q . ../clone');
    expect(built(subject, '', { cwd: '../clone' })).toEqual(['other']);
    expect(subject.read('../clone/packages/app/dist/a')).toBe('a');
  });

  test('a lock file that jr does not understand counts whole', () => {
    const subject = locked(recipe(keys));
    for (const version of ['2.0.0', '3.0.0']) {
      subject.write({ [LOCK]: lockOf({ other: version })[LOCK].replace('9.0', '99.0') });
      expect(built(subject)).toEqual(['app', 'lib', 'other']);
      expect(built(subject, '--no-cache --since HEAD')).toEqual(['app', 'lib', 'other']);
      sh(subject, 'git commit -qam next');
    }
  });

  test('so does one that the recipe names itself', () => {
    const subject = locked(recipe(keys));
    subject.write({ 'packages/app/justfile': recipe(`${keys}, "jr:inputs", "../../${LOCK}"`) });
    sh(subject, 'git commit -qam next');
    built(subject);
    subject.write(lockOf({ other: '2.0.0' }));
    expect(built(subject)).toEqual(['app', 'other']);
    expect(built(subject, '--no-cache --no-deps --since HEAD')).toEqual(['app', 'other']);
  });

  test('a run during which the lock file changes is not recorded', () => {
    const subject = locked(recipe(keys, `; [ ! -e ../../../next ] || mv ../../../next ../../${LOCK}`));
    subject.write({ '../next': lockOf({ other: '2.0.0' })[LOCK] });
    expect(ran(subject, 'other::build')).toEqual(['other']);
    subject.write(lockOf());
    expect(ran(subject, 'other::build')).toEqual(['other']);
    expect(ran(subject, 'other::build')).toEqual([]);
  });

  test('a recipe is not skipped after an earlier one of the run has changed its part', () => {
    const subject = locked(recipe(keys));
    const update = `[metadata("jr:inputs", "../next", "jr:outputs", "${LOCK}")]\nupdate:\n  @cp ../next ${LOCK}\n`;
    subject.write({ justfile: subject.read('justfile') + update, '../next': lockOf({ other: '2.0.0' })[LOCK] });
    built(subject);
    expect(ran(subject, 'lib::build update other::build')).toEqual(['other']);
  });

  test('`--watch` restarts only those packages, also when a manifest changes too', async () => {
    const serve = `[metadata(${keys === CARET ? '"jr:needs", "^build", "jr:inputs", "src"' : '"jr:cache"'})]
serve:
  @echo {{ file_name(module_directory()) }} >> ../../../log; exec sleep 600
`;
    const subject = locked(recipe(keys) + serve);
    const run = subject.start('--watch --parallel --jobs 4 *::serve');
    const expected = [];
    // A recipe that starts when it should not shows in this check, or at the latest in the next.
    const started = (...names) => {
      expected.push(...names);
      return expect.poll(() => subject.read('../log').split('\n').filter(Boolean).sort()).toEqual(expected.sort());
    };
    await started('app', 'lib', 'other');
    subject.write(lockOf({ lib: '2.0.0' }));
    await started('app', 'lib');
    subject.write(lockOf({ lib: '2.0.0', added: '3.0.0' }));
    const manifest = JSON.stringify({ name: 'other', dependencies: { leaf: '2.0.0' } });
    subject.write({ ...lockOf({ lib: '2.0.0', other: '2.0.0' }), 'packages/other/package.json': manifest });
    await started('other');
    subject.write(lockOf({ lib: '2.0.0', other: '2.0.0', app: '2.0.0' }));
    await started('app');
    subject.write({ [LOCK]: '<<<<<<< ours\n' });
    await started('app', 'lib', 'other');
    run.signalGroup('SIGINT');
    await run.exited;
    await started();
  });
});

describe.runIf(has('git'))('the parts of a lock file', () => {
  test('`--watch` loads the recipes again when a manifest links another package', async () => {
    const subject = locked(recipe(CARET));
    const run = subject.start('--watch other::build');
    await expect.poll(run.stderr).toContain('waiting for changes');
    subject.write({ 'packages/other/package.json': '{ "name": "other", "dependencies": { "lib": "workspace:*" } }' });
    await expect.poll(() => subject.read('../home/ran')).toBe('other\nlib\nother\n');
  });

  test('count for `--since` if a recipe has no inputs', () => {
    const subject = locked(`build:\n  ${NOTE_RUN}\n`).write(lockOf({ lib: '2.0.0' }));
    expect(built(subject, '--since HEAD')).toEqual(['app', 'lib']);
  });

  test('go by the package that holds the directory in which a recipe runs', () => {
    const within = (name) =>
      `[metadata("jr:cache"), working-directory("packages/${name}/src")]\n${name}:\n  @echo ${name} >> ~/ran\n`;
    const subject = locked().write({ justfile: within('lib') + within('other') });
    expect(ran(subject, 'lib other')).toEqual(['lib', 'other']);
    expect(ran(subject.write(lockOf({ other: '2.0.0' })), 'lib other')).toEqual(['other']);
  });

  test('do not count if `jr:cache` excludes the lock file', () => {
    const subject = locked(recipe(`${PRESET}, "jr:inputs", "!../../${LOCK}"`));
    built(subject);
    expect(built(subject.write(lockOf({ '.': '2.0.0' })))).toEqual([]);
  });

  test('count under `--no-deps` as they do in a whole run', () => {
    const subject = locked(recipe(CARET));
    built(subject);
    expect(ran(subject.write(lockOf({ other: '2.0.0' })), '--no-deps app::build')).toEqual([]);
    expect(ran(subject.write(lockOf({ lib: '2.0.0' })), '--no-deps app::build')).toEqual(['app']);
  });

  test('are remembered, though not by `--plan`, until `--clean`', () => {
    const subject = locked(recipe(PRESET));
    subject.run('--plan *::build');
    expect(subject.exists('.justcache')).toBe(false);
    built(subject);
    const [file] = partFiles(subject);
    const [text, { ino }] = [subject.read(file), fs.statSync(subject.path(file))];
    expect([built(subject), fs.statSync(subject.path(file)).ino]).toEqual([[], ino]);
    for (const damaged of [
      '',
      text.slice(0, 100),
      text.replace('packages/app', 'packages/ape'),
      '{"recipe":"","parts":[1]}',
    ])
      expect([built(subject.write({ [file]: damaged })), subject.read(file)]).toEqual([[], text]);
    subject.run('--clean');
    expect(subject.exists('.justcache')).toBe(false);
  });

  test('of Yarn 1 follow the manifests, even if the lock file stays as it is', () => {
    const manifest = (name, dependencies) => ({
      [`packages/${name}/package.json`]: JSON.stringify({ name, version: '1.0.0', dependencies }),
      [`packages/${name}/justfile`]: recipe(PRESET),
      [`packages/${name}/src/a`]: 'a',
    });
    const entry = (version) => `leaf@${version}:\n  version "${version}"\n  resolved "leaf-${version}.tgz"\n\n`;
    const subject = committed(
      project("mod app 'packages/app'\nmod lib 'packages/lib'\nmod other 'packages/other'\n", {
        '.gitignore': 'dist\n',
        'package.json': '{ "workspaces": ["packages/*"] }',
        'yarn.lock': `# yarn lockfile v1\n\n${entry('1.0.0')}${entry('2.0.0')}`,
        ...manifest('app', { lib: '*' }),
        ...manifest('lib', { leaf: '1.0.0' }),
        ...manifest('other', { leaf: '2.0.0' }),
      }),
    );
    built(subject);
    subject.write({ ...manifest('lib', { leaf: '2.0.0' }), ...manifest('added', { leaf: '1.0.0' }) });
    expect(built(subject)).toEqual(['app', 'lib']);
    expect(built(subject, '--no-cache --since HEAD')).toEqual(['app', 'lib']);
  });
});
