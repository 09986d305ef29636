// For each kind of change: a plain run, `--since`, `--watch` and `--plan` agree on which recipes it affects.
import * as fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { has, project, waitFor } from '../support/project.js';
import { committed, printed, SAY_NAME, sh, workspace } from '../support/workspace.js';

const CACHED = '"jr:inputs", "src", "jr:outputs", "dist", "jr:restore"';
const LOG = '@echo {{ file_name(module_directory()) }} >> "$HOME/log"';
const build = (keys) => `[metadata(${keys})]\nbuild:\n  ${LOG}\n  @mkdir -p dist; cp src/* dist\n`;

/**
 * `app` uses `lib`, which has no justfile, and `plain`, whose recipe declares nothing. `lib` uses `config`, which has
 * no justfile either. `plain` has no `^`, so nothing runs the recipe of `below`. `other` uses no package.
 */
function mixed() {
  const uses = { app: ['lib', 'plain'], lib: ['config'], config: [], plain: ['below'], below: [], other: [] };
  const subject = workspace(uses, build(`${CACHED}, "jr:needs", "^build"`)).write({
    justfile: "mod app 'packages/app'\nmod other 'packages/other'\n",
    'packages/plain/justfile': 'build:\n  @true\n',
    'pnpm-lock.yaml': '',
  });
  sh(subject, 'rm packages/{lib,config}/justfile');
  return committed(subject);
}

/** The recipes that have run since this was last asked. */
function ran(subject) {
  const names = subject.read('../home/log').split('\n').filter(Boolean);
  subject.write({ '../home/log': '' });
  return names.join(' ');
}

function plan(subject, args) {
  return JSON.parse(subject.run(['--plan', '--report-json', '-', ...args.split(' ')]).stdout).recipes;
}

function kept(subject, args) {
  return plan(subject, `--since HEAD ${args}`).map(({ path }) => path);
}

async function watching(subject, args) {
  const run = subject.start(`--watch ${args}`);
  const idle = (times) => expect.poll(() => run.stderr().split('waiting for changes').length - 1).toBe(times);
  await idle(1);
  ran(subject);
  let runs = 1;
  // The script must start one new run.
  return async (script) => {
    sh(subject, script);
    await idle(++runs);
    return ran(subject);
  };
}

describe.runIf(has('git'))('with `^`', () => {
  const CHANGES = [
    ['a package without the recipe', 'echo b > packages/lib/src/a', 'app'],
    ['a package below one without the recipe', 'echo b > packages/config/src/a', 'app'],
    ['a new file in such a package', 'touch packages/config/tsconfig.json', 'app'],
    ['a deleted file of such a package', 'rm packages/config/src/a', 'app'],
    ['a package whose recipe declares nothing', 'echo b > packages/plain/src/a', 'app'],
    ['the inputs of a recipe that nothing runs', 'echo b > packages/below/src/a', 'app'],
    ['the lock file', 'echo b > pnpm-lock.yaml', 'app other'],
    ['a lock file of another kind', 'touch yarn.lock', 'app other'],
    ['the top package.json', 'echo >> package.json', 'app other'],
  ];

  test.each(CHANGES)('%s counts', async (_, script, affected) => {
    const subject = mixed();
    const after = await watching(subject, '*::build');
    expect(await after(script)).toBe(affected);

    const [local, fresh] = [mixed(), mixed()];
    local.run('*::build');
    for (const each of [local, fresh]) sh(each, script);
    const named = (paths) => paths.filter((path) => !path.includes('plain')).map((path) => path.split('::')[0]);
    expect(named(kept(local, '*::build')).join(' ')).toBe(affected);
    const toRun = plan(local, '*::build').filter(({ outcome }) => outcome === 'run');
    expect(named(toRun.map(({ path }) => path)).join(' ')).toBe(affected);

    // The store has only what was built before the change.
    fs.cpSync(local.path('../home/.cache'), fresh.path('../home/.cache'), { recursive: true });
    ran(local);
    for (const each of [local, fresh]) each.run('*::build');
    expect([ran(local), ran(fresh)]).toEqual([affected, affected]);
  });

  test.each([
    ['an ignored file', 'mkdir packages/lib/dist; touch packages/lib/dist/a'],
    ['a file that the recipe of its package does not declare', 'touch packages/below/README'],
    ['another file at the top', 'touch README'],
  ])('%s does not count', (_, script) => {
    const subject = mixed();
    subject.run('*::build');
    ran(subject);
    sh(subject, script);
    subject.run('*::build');
    expect([ran(subject), subject.run('--since HEAD *::build').stderr]).toEqual([
      '',
      'nothing is affected by the changes since `HEAD`\n',
    ]);
  });

  test('what is installed in a package does not count, even without a .gitignore', () => {
    const subject = mixed();
    sh(subject, "echo 'dist' > .gitignore; mkdir packages/lib/node_modules; jr app::build");
    ran(subject);
    sh(subject, 'touch packages/lib/node_modules/a; jr app::build');
    expect(ran(subject)).toBe('');
  });

  test('packages without the recipe may use each other in a circle', () => {
    const subject = mixed().write({
      'packages/config/package.json': '{"name": "config", "dependencies": {"lib": "workspace:*"}}',
    });
    sh(subject, 'jr app::build; jr app::build; echo b > packages/config/src/a; jr app::build');
    expect(ran(subject)).toBe('app app');
  });

  test('a broken justfile that no recipe needs does not fail the run, and its package counts whole', () => {
    const subject = mixed().write({ 'packages/below/justfile': 'build: (' });
    sh(subject, 'jr app::build; jr app::build; touch packages/below/README; jr app::build');
    expect(ran(subject)).toBe('app app');
  });

  test('--audit takes the files of a used package for declared, and those of another for missing', () => {
    const reading = (name) =>
      mixed().write({
        'packages/app/justfile': `${build(`${CACHED}, "jr:needs", "^build"`)}  @cat ../${name}/src/a ../../pnpm-lock.yaml\n`,
      });
    expect(reading('config').run('--audit app::build').status).toBe(0);
    expect(reading('other').run('--audit app::build').status).toBe(1);
  });

  test('--watch restarts a recipe without inputs for a file of its own package', async () => {
    const subject = mixed().write({ 'packages/app/justfile': `[metadata("jr:needs", "^build")]\nbuild:\n  ${LOG}\n` });
    const after = await watching(subject, '*::build');
    expect(await after('echo b > packages/app/src/a')).toBe('app');
  });
});

describe.runIf(has('git'))('--since', () => {
  const changed = (justfile, script, files = {}) => {
    const subject = committed(
      project(justfile, { 'src/a': 'a', 'web/a': 'a', 'else/a': 'a', '.gitignore': 'gen\ndist\n', ...files }),
    );
    sh(subject, script);
    return subject;
  };

  test.each(['pnpm-lock.yaml', 'package.json'])(
    'keeps a recipe without inputs in a package after an edit of %s',
    (file) => {
      const subject = workspace({ app: [] }, `lint:\n  ${SAY_NAME}\n`).write({
        justfile: "mod app 'packages/app'\nmod docs\n",
        'docs/justfile': `lint:\n  ${SAY_NAME}\n`,
        'pnpm-lock.yaml': '',
      });
      sh(committed(subject), `echo >> ${file}`);
      expect(printed(subject.run('--since HEAD *::lint'))).toEqual(['app']);
    },
  );

  describe.each([
    ['set working-directory', "set working-directory := '../web'\n", '.'],
    ['[working-directory]', "[working-directory('../web')]\n", '.'],
    ['[no-cd]', '[no-cd]\n', 'web'],
  ])('with %s', (_, header, cwd) => {
    test.each([
      ['web/a', ['ran']],
      ['tasks/a', ['ran']],
      ['else/a', []],
    ])('after an edit of %s', (file, expected) => {
      const subject = changed('mod tasks\n', `echo b > ${file}`, {
        'tasks/justfile': `${header}check:\n  @echo ran\n`,
      });
      expect(printed(subject.run('--since HEAD tasks::check', { cwd }))).toEqual(expected);
    });
  });

  const stamp = (value) => `[metadata("jr:inputs", "src")]\nstamp:\n  @echo {{ ${value} }}\n`;

  test.each([
    stamp('read("web/a")'),
    stamp('sha256_file("web" / "a")'),
    `v := read("web/a")\nw := trim(v)\n${stamp('w')}`,
    `export V := read("web/a")\n${stamp('""')}`,
    `set unstable\nv() := read("web/a")\n${stamp('v()')}`,
  ])('counts a file that is read: %s', (justfile) => {
    expect(kept(changed(justfile, 'echo b > web/a'), 'stamp')).toEqual(['stamp']);
    expect(printed(changed(justfile, 'echo b > else/a').run('--since HEAD stamp'))).toEqual([]);
  });

  test.each([
    [stamp('`cat web/a`'), 'it uses a backtick'],
    [`v := \`cat web/a\`\n${stamp('v')}`, 'it uses a backtick'],
    [stamp('shell("cat web/a")'), 'it uses `shell()`'],
    [
      stamp('read(file)').replace('stamp:', 'stamp file="web/a":'),
      'it gives `read()` a path that is computed at run time',
    ],
  ])('keeps a recipe of which it cannot tell, and the plan says why: %s', (justfile, reason) => {
    expect(changed(justfile, 'echo b > else/a').run('--plan --since HEAD stamp').stdout).toContain(
      `\`--since\` cannot tell whether the recipe is affected, because ${reason}`,
    );
  });

  test.each([
    ['web/a', ['ran']],
    ['else/a', []],
  ])("counts the inputs of just's [cache], after an edit of %s", (file, expected) => {
    const tasks = "set unstable\n[script('sh'), cache(inputs='../web/a')]\ncheck:\n  echo ran\n";
    const subject = changed('mod tasks\n', `echo b > ${file}`, { 'tasks/justfile': tasks });
    expect(printed(subject.run('--since HEAD tasks::check'))).toEqual(expected);
  });

  test.each([
    ['export v := read("web/a")', '', ['b']],
    ['set export\nv := read("web/a")', '', ['b']],
    ['v := read("web/a")', 'set export', ['b']],
    ['v := `cat web/a`', 'set export', ['b']],
    ['v := read("web/a")', '', []],
    ['v := read("else/a")', 'set export', []],
  ])('counts what a module inherits: %j above %j', (above, setting, expected) => {
    const tasks = `${setting}\n[metadata("jr:inputs", "../src")]\ncheck:\n  @echo "\${v-unset}"\n`;
    const subject = changed(`${above}\nmod tasks\n`, 'printf b > web/a', { 'tasks/justfile': tasks });
    expect(printed(subject.run('--since HEAD tasks::check'))).toEqual(expected);
  });

  test('drops a recipe that does not use the backtick', () => {
    const subject = changed(`v := \`cat web/a\`\n${stamp('""')}`, 'echo b > web/a');
    expect(printed(subject.run('--since HEAD stamp'))).toEqual([]);
  });

  test.each([
    ['declares its outputs', '[metadata("jr:inputs", "src", "jr:outputs", "gen")]\n'],
    ['declares nothing', ''],
  ])('keeps the reader of the ignored outputs of a recipe that %s', (_, attribute) => {
    const justfile = `${attribute}gen:\n  @mkdir -p gen; cp src/a gen\n[metadata("jr:inputs", "gen")]\nbuild:\n  @cat gen/a\n`;
    expect(changed(justfile, 'echo b > src/a').run('--since HEAD gen build').stdout).toBe('b\n');
  });
});

describe('--plan', () => {
  const BUILD = `[metadata("jr:inputs", "src", "jr:outputs", "dist")]\nbuild:\n  @mkdir -p dist; cp src/a dist\n`;

  test.each([
    ['clean build', 'up to date, unless `clean`, which has yet to run, changes its files'],
    ['--parallel clean build', 'up to date, unless `clean`, which has yet to run, changes its files'],
    ['all', 'up to date, unless `clean`, which has yet to run, changes its files'],
    ['build clean', 'up to date'],
    ['docs build', 'up to date'],
  ])('%s: build is %s', (args, reason) => {
    const docs = '[metadata("jr:inputs", "src", "jr:outputs", "site")]\ndocs:\n  @touch site\n';
    const subject = project(`${BUILD}${docs}clean:\n  @rm -rf dist\nall: clean build\n`, { 'src/a': 'a' });
    subject.run('build');
    expect(plan(subject, args).find(({ path }) => path === 'build').reason).toBe(reason);
  });
});

describe('--watch', () => {
  /** A recipe that never ends, so that it runs again only if it is restarted. */
  const server = (name, keys = '', text = '') =>
    `[metadata("jr:inputs", "src"${keys})]\n${name}:\n  @echo ${name} >> "$HOME/log"; ${waitFor('../never')} # ${text}\n`;

  /** Each step is a script and the recipes that it restarts. A last step restarts both, and shows any restart too many. */
  async function expectRestarts(justfile, files, steps) {
    const subject = project(justfile + server('other'), { 'src/a': '', ...files });
    subject.start('--watch --parallel first other');
    const expected = [];
    for (const [script, names] of [['true', 'first other'], ...steps, ['echo b > src/a', 'first other']]) {
      sh(subject, script);
      expected.push(...names.split(' '));
      await expect.poll(() => subject.read('../home/log').split(/\s/).filter(Boolean).sort()).toEqual(expected.sort());
    }
  }

  test('does not restart a recipe for a file that `jr:gitignore` leaves out', () =>
    expectRestarts(server('first', ', "jr:gitignore"'), { '.gitignore': '*.tmp\n' }, [['touch src/b.tmp', 'other']]));

  test.each([
    ['read()', '', '{{ trim(read("VERSION")) }}'],
    ['a variable that is read', 'v := trim(read("VERSION"))\n', '{{ v }}'],
    ['a variable from a backtick', 'v := `cat VERSION`\n', '{{ v }}'],
    ['a backtick', '', '{{ `cat VERSION` }}'],
  ])('restarts a recipe whose command changes through %s', (_, variables, text) =>
    expectRestarts(variables + server('first', '', text), { VERSION: '1' }, [['echo 2 > VERSION', 'first']]),
  );

  test.each(['read("VERSION")', '`cat VERSION`'])('follows %s into a module with `set export`', (value) => {
    const module = `set export\nset working-directory := '..'\n${server('first', ', "jr:gitignore"')}`;
    const files = { VERSION: '1', '.gitignore': '*.tmp\n', 'tasks/justfile': module };
    return expectRestarts(`v := ${value}\nmod tasks\nfirst: tasks::first\n`, files, [
      ['echo 2 > VERSION', 'first'],
      ['touch src/b.tmp', 'other'],
    ]);
  });

  test('restarts a recipe when a file that it asks for appears or goes', () =>
    expectRestarts(server('first', '', '{{ path_exists("flag") }}'), {}, [
      ['touch flag', 'first'],
      ['rm flag', 'first'],
    ]));
});

test('--no-deps runs a recipe whose dependency has an edited input', () => {
  const justfile = `[metadata("jr:inputs", "lib")]\nlib:\n  @true\n[metadata("jr:inputs", "src")]\napp: lib\n  @cat lib\n`;
  const subject = project(justfile, { lib: 'a\n', 'src/a': '' });
  expect(sh(subject, 'jr app; echo b > lib; jr --no-deps app; jr --no-deps app; echo a > lib; jr app')).toBe(
    'a\nb\na\n',
  );
});
