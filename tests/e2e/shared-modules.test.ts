// A file that several `mod` lines lead to.
import * as fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { failure, has, ok, project } from '../support/project.js';
import { committed, printed, SAY_NAME } from '../support/workspace.js';

function diamond(core, root = 'all: a::build b::build') {
  const user = (name) => `export USER_NAME := '${name}'\nmod core '../core'\nbuild: core::build\n  @echo ${name}\n`;
  return project(`mod a\nmod b\nmod core\n${root}\n`, {
    'a/justfile': user('a'),
    'b/justfile': user('b'),
    'core/justfile': core,
  });
}

const SAYS_PATH = `v := 'x'
build:
  @echo {{ module_path() }} {{ v }} \${USER_NAME:-}
say arg:
  @echo {{ module_path() }} {{ arg }}
`;

describe('a plain run stays as in just', () => {
  test('a recipe runs once for each path, with the variables of that path', () => {
    expect(diamond(SAYS_PATH).run('b::core::v=y all')).toEqual(ok('a::core x a\na\nb::core y b\nb\n'));
  });

  test.each(['v := `echo once >&2`', "v := shell('echo once >&2')", "set dotenv-command := 'echo once >&2'"])(
    'each path evaluates %s',
    (item) => {
      const subject = diamond(`${item}\nbuild:\n`);
      expect(subject.run('core::build').stderr).toBe('once\n'.repeat(3));
      expect(subject.run('--parallel all').stderr).toBe('once\n');
    },
  );

  test.each([
    ['an `error()`', "v := if module_path() == 'b::core' { error('no') } else { '' }"],
    ['an assertion', "v := assert(module_path() != 'b::core', 'no')"],
    ['a file that is missing', "v := if module_path() == 'b::core' { read('no') } else { '' }"],
    ['a function', "set unstable\nf() := if module_path() == 'b::core' { error('no') } else { '' }\nv := f()"],
    ['a submodule', 'mod inner'],
  ])('a path that is not used still fails on %s', (_, item) => {
    const inner = "v := if module_path() == 'b::core::inner' { error('no') } else { '' }";
    const subject = diamond(`${item}\nbuild:\n`).write({ 'core/inner.just': inner });
    expect(subject.run('core::build')).toEqual(failure(/^error: .*no/));
  });

  test("each path has the file's aliases, default, clean-ups and submodules", () => {
    const subject = diamond(`mod inner
mod? absent
alias i := inner
alias g := inner::go
[metadata("jr:finally", "inner::go")]
build:
lost: absent::x
`).write({ 'core/inner.just': 'go:\n  @echo {{ module_path() }}\n' });
    for (const path of ['a::core', 'b::core', 'core']) {
      for (const name of ['', '::g', '::i', '::i::go'])
        expect(subject.run(path + name)).toEqual(ok(`${path}::inner\n`));
      expect(subject.run(`${path}::lost`)).toEqual(failure(`needs the optional module \`${path}::absent\``));
    }
  });

  test('a setting goes by the overrides of its own path', () => {
    const subject = diamond("v := '.'\nset working-directory := v\nbuild:\n  @basename $PWD\n");
    expect(printed(subject.run('b::core::v=../a all core::build'))).toEqual(['core', 'a', 'a', 'b', 'core']);
  });
});

describe('it runs once, under its shortest path', () => {
  test.each([
    ['under a wildcard', ['*::build']],
    ['under `**`', ['**::build']],
    ['under --parallel', ['--parallel', 'all']],
    ['beside `jr:needs`', ['needy']],
    ['when named by two paths', ['--parallel', 'a::core::build', 'b::core::build', 'all']],
  ])('%s', (_, args) => {
    const subject = diamond(SAYS_PATH, 'all: a::build b::build\n[metadata("jr:needs", "b/build")]\nneedy: a::build');
    expect(printed(subject.run(args)).sort()).toEqual(['a', 'b', 'core x']);
  });

  test('of paths that are equally short, the first by name', () => {
    const subject = diamond(SAYS_PATH).write({ justfile: 'mod b\nmod a\n' });
    expect(printed(subject.run('*::build'))).toEqual(['a::core x a', 'a', 'b']);
  });

  test('but once for each list of arguments, and each set of overrides', () => {
    const subject = diamond(SAYS_PATH, "all: (a::core::say '1') (b::core::say '2') (core::say '1')");
    expect(printed(subject.run('--parallel all')).sort()).toEqual(['core 1', 'core 2']);
    const overridden = (...words) => printed(subject.run([...words, '**::core::build', 'core::build'])).sort();
    expect(overridden('a::core::v=y')).toEqual(['a::core y a', 'core x']);
    expect(overridden('a::core::v=y', 'b::core::v=y', 'core::v=y')).toEqual(['core y']);
  });

  test('--tree draws what would run', () => {
    const subject = diamond(SAYS_PATH);
    expect(subject.run('--tree all').stdout).toContain('b::core::build');
    expect(subject.run('--tree --parallel all').stdout.match(/\S*core\S*/g)).toEqual(['core::build', 'core::build']);
  });
});

describe('packages that each use the three before them', () => {
  function chain(count) {
    const names = Array.from({ length: count }, (_, index) => `p${index}`);
    const files = names.map((name, index) => {
      const used = names.slice(Math.max(0, index - 3), index);
      const mods = used.map((each) => `mod ${each} '../${each}'\n`).join('');
      return [`${name}/justfile`, `${mods}build: ${used.map((each) => `${each}::build`).join(' ')}\n  ${SAY_NAME}\n`];
    });
    const root = names.toReversed().map((name) => `mod ${name}\n`);
    return Object.assign(project(root.join(''), Object.fromEntries(files)), { names });
  }

  test.each([24, 300])('%i of them load, and run in order', (count) => {
    const subject = chain(count);
    expect(printed(subject.run(['--parallel', '**::build']))).toEqual(subject.names);
    expect(printed(subject.run('--list'))).toHaveLength(count + 1);
    expect(subject.run('--summary').stdout.split(' ')).toHaveLength(count);
    expect(subject.run('--lint')).toEqual(ok(''));
    expect(subject.run('--tree').stdout).toContain('p0::build');
    expect(subject.run('--clean')).toMatchObject({ status: 0 });
    expect(subject.run('nope')).toEqual(failure('does not contain recipe'));
    expect(printed(subject.run('p2::build'))).toEqual(['p0', 'p0', 'p1', 'p2']);
  });

  test.each(['p23::build', '--json', '--list --list-submodules'])('`%s` would take each path, and says so', (args) => {
    expect(chain(24).run(args)).toEqual(failure(/more than 20000 paths[^]*jr:needs/));
  });

  test('modules that nest too deeply are still an error', () => {
    const files = Array.from({ length: 258 }, (_, index) => [`m${index}.just`, `mod? m${index + 1}\n`]);
    expect(project('mod m0\n', Object.fromEntries(files)).run('--list')).toEqual(failure('nest at most 256 deep'));
  });
});

describe.each([['without git', (subject) => subject], ...(has('git') ? [['in git', committed]] : [])])(
  'one record and one key, %s',
  (_, prepare) => {
    const CACHED = '[metadata("jr:inputs", "src", "jr:outputs", "dist", "jr:restore")]';
    const BODY = `  ${SAY_NAME}\n  @basename "$PWD" > {{ module_directory() }}/dist; : {{ source_directory() }}\n`;
    const checkout = () =>
      prepare(
        project("mod app\nmod core\nmod other 'app'\n", {
          'shared.just': `${CACHED}\ngenerate:\n  @touch dist\n`.replaceAll('dist', 'made'),
          'app/justfile': `mod lib '../core'\n${CACHED}\nbuild: lib::build\n${BODY}`,
          'core/justfile': `import '../shared.just'\n${CACHED}\nbuild: generate\n${BODY}`,
          'app/src': '',
          'core/src': '',
        }),
      );
    const WAYS = [
      ['app::build', '.'],
      ['other::build', '.'],
      ['--parallel app::build', '.'],
      ['build', 'app'],
      ['../app/build', 'core'],
    ];

    test.each(WAYS)('after `jr %s` in %s', (args, cwd) => {
      const first = checkout();
      const env = { JR_CACHE_DIR: first.home };
      expect(printed(first.run(args, { cwd, env }))).toEqual(['core', 'app']);
      for (const [otherArgs, otherCwd] of WAYS) {
        const outcomes = (subject) => subject.run(otherArgs, { cwd: otherCwd, env }).stderr.match(/^\w+/gm);
        expect(outcomes(first)).toEqual(Array(3).fill('skipping'));
        expect(outcomes(checkout())).toEqual(Array(3).fill('restored'));
      }
    });

    test('packages that look alike have keys of their own', () => {
      const files = { justfile: `${CACHED}\nbuild:\n  @basename "$PWD" > dist\n`, src: '' };
      const twins = ['a', 'b'].flatMap((name) =>
        Object.entries(files).map(([file, text]) => [`${name}/${file}`, text]),
      );
      for (const script of ["jr '*::build'", 'jr a/build; jr b/build']) {
        const subject = prepare(project('mod a\nmod b\n', Object.fromEntries(twins)));
        expect(subject.shell(`${script}; cat a/dist b/dist`)).toEqual(ok('a\nb\n'));
      }
    });

    test('--clean finds them from anywhere', () => {
      const subject = checkout();
      subject.run('app::build');
      expect(subject.run('--clean build', { cwd: 'core' })).toEqual(ok('', 'removed 1 cache entry and 1 archive\n'));
      expect(subject.run('--clean other')).toEqual(ok('', 'removed 2 cache entries and 2 archives\n'));
      expect(fs.readdirSync(subject.dir, { recursive: true }).filter((name) => name.includes('.justcache'))).toEqual(
        [],
      );
    });
  },
);

test.each([
  ['package.json', '{"workspaces": ["p/*"]}'],
  ['package.json', '\uFEFF{"workspaces": {"packages": ["p/*"]}}'],
  ['pnpm-workspace.yaml', 'packages: [p/*]'],
])('packages that look alike have keys of their own where only %s marks the top: %s', (name, text) => {
  const justfile =
    '[metadata("jr:inputs", "src", "jr:outputs", "out", "jr:restore")]\nbuild:\n  @basename "$PWD" > out\n';
  const files = { [name]: text, 'p/a/justfile': justfile, 'p/b/justfile': justfile, 'p/a/src': '', 'p/b/src': '' };
  const script = 'jr p/a/build; jr p/b/build; cat p/*/out';
  const [first, second] = [project(undefined, files), project(undefined, files)];
  const env = { JR_CACHE_DIR: first.home };
  expect(first.shell(script, { env })).toEqual(ok('a\nb\n'));
  expect(second.shell(script, { env })).toEqual(ok('a\nb\n', 'restored `build` from the cache\n'.repeat(2)));
});

test('a `[no-cd]` recipe of a shared file keeps a record in each project', () => {
  const subject = project(undefined, {
    'lib.just': '[no-cd, metadata("jr:inputs", "src")]\nbuild:\n  @cat src\n',
    ...Object.fromEntries(
      ['a', 'b'].flatMap((name) => [
        [`${name}/justfile`, "mod lib '../lib.just'"],
        [`${name}/src`, name],
      ]),
    ),
  });
  expect(subject.shell('for name in a b a b; do (cd $name; jr lib::build); done').stdout).toBe('ab');
});

test('a change far down the graph reaches the top, with `--no-deps` too', () => {
  const cached = (name, needs) =>
    `[metadata("jr:inputs", "${name}.in", "jr:outputs", "${name}.out")]\n${name}: ${needs}\n  @echo ${name}; echo > ${name}.out\n`;
  const subject = project(
    `${cached('top', 'middle spoil')}${cached('middle', 'low')}${cached('low', '')}spoil:\n  @[ ! -e bad ] || echo bad > low.out\n`,
  );
  subject.shell('touch top.in middle.in low.in; jr top');
  expect(printed(subject.run('--no-deps top'))).toEqual([]);
  expect(printed(subject.shell('echo edit > low.out; jr --no-deps top'))).toEqual(['top']);
  expect(printed(subject.run('top'))).toEqual(['low', 'top']);
  expect(printed(subject.shell('touch bad; jr top'))).toEqual(['top']);
});
