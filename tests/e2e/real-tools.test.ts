// Real compilers go through edits, branch switches and a second worktree. The oracle is a build from clean.
import { describe, expect, test } from 'vitest';
import { treeOf } from '../cache/store/support.js';
import { has, project, ROOT } from '../support/project.js';

const GIT = { GIT_AUTHOR_NAME: 'test', GIT_COMMITTER_NAME: 'test', EMAIL: 'test@example.com' };

const TYPESCRIPT = {
  declaration: '"jr:inputs", "src", "tsconfig.json", "jr:outputs", "out", "*.tsbuildinfo"',
  command: `node ${ROOT}/node_modules/typescript/lib/tsc.js`,
  source: (name, value) => ({ [`src/${name}.ts`]: `export const ${name} = ${value};\n` }),
  files: {
    'tsconfig.json': JSON.stringify({
      compilerOptions: {
        incremental: true,
        rootDir: 'src',
        outDir: 'out',
        lib: ['es5'],
        types: [],
        skipLibCheck: true,
      },
    }),
  },
};

const C = {
  declaration: '"jr:inputs", "src", "Makefile", "jr:outputs", "out", "jr:env", "CFLAGS"',
  command: 'make -s',
  source: (name, value) => ({ [`src/${name}.c`]: `int ${name}(int x) { return x * ${value}; }\n` }),
  files: {
    Makefile: `out/lib.so: $(patsubst src/%.c,out/%.o,$(sort $(wildcard src/*.c)))
\tgcc -shared -nostdlib -o $@ $^
out/%.o: src/%.c
\tmkdir -p out && gcc $(CFLAGS) -MMD -c -o $@ $<
-include out/*.d
`,
  },
};

function repository({ declaration, command, source, files }, more) {
  const subject = project(`[metadata(${declaration}, "jr:restore"${more})]\nbuild:\n  @${command}\n`, {
    ...files,
    ...source('a', 1),
    ...source('b', 1),
    '.gitignore': 'out\n*.tsbuildinfo\n.justcache\n',
  });
  const shell = (script, options) => {
    const result = subject.shell(script, { ...options, env: { ...GIT, ...options?.env } });
    expect(result).toMatchObject({ status: 0 });
    return result;
  };
  shell('git init -qb one; git add .; git commit -qm one; git switch -qc two');
  subject.write(source('a', 2));
  shell('git commit -qam two; git switch -q one');

  /** Builds, compares the outputs with a build from clean, and returns the start of what jr said. */
  const build = (script, { cwd = '.', env = {} } = {}) => {
    const { stderr } = shell(`${script}; jr`, { cwd, env });
    const clean = subject.path('../clean');
    shell(`rm -rf ${clean}; cp -R . ${clean}; cd ${clean}; rm -rf out *.tsbuildinfo; ${command}`, { cwd, env });
    const [actual, expected] = [treeOf(subject.path(`${cwd}/out`)), treeOf(`${clean}/out`)];
    expect(actual).toEqual(expected);
    return stderr.split(' `')[0] || 'ran';
  };
  return Object.assign(subject, { build, source: (name, value) => subject.write(source(name, value)) });
}

const WORKTREE = { cwd: '../second' };

describe.runIf(has('git') && has('gcc') && has('make')).each([
  ['tsc --incremental', TYPESCRIPT],
  ['make', C],
])('%s', (_, tool) => {
  test('with `jr:clean` is restored wherever it has been before', () => {
    const subject = repository(tool, ', "jr:clean"');
    const log = [subject.build('true'), subject.build('git switch -q two'), subject.build('git switch -q one')];
    subject.source('c', 3);
    log.push(subject.build('git switch -q two'), subject.build('rm src/b.*; git add .; git commit -qm three'));
    log.push(subject.build('git worktree add -q --detach ../second; true'));
    log.push(subject.build('true', WORKTREE), subject.build('git switch -q one', WORKTREE));
    expect(log).toEqual(['ran', 'ran', 'restored', 'ran', 'ran', 'skipping', 'restored', 'restored']);
  });

  test('without it stores only its first build, and says so', () => {
    const subject = repository(tool, '');
    const log = [subject.build('true'), subject.build('git switch -q two'), subject.build('git switch -q one')];
    subject.source('c', 3);
    log.push(
      subject.build('git switch -q two; git add .; git commit -qm three; git worktree add -q --detach ../second'),
    );
    log.push(subject.build('true', WORKTREE));
    expect(log).toEqual(['ran', 'not storing', 'restored', 'not storing', 'ran']);
  });
});

test.runIf(has('git') && has('gcc') && has('make'))('a build that make did not redo is not handed on', () => {
  const subject = repository(C, '');
  const env = { CFLAGS: '-O2' };
  subject.build('git worktree add -q --detach ../second');
  expect(subject.run([], { env }).stderr).toMatch(
    /^not storing `build`: .*"jr:clean"` so that jr removes old outputs before each run\n$/,
  );
  expect(subject.build('true', { ...WORKTREE, env })).toBe('ran');
});

describe.runIf(process.platform === 'linux' && has('strace') && has('gcc') && has('make'))('--audit', () => {
  test.each([
    ['tsc', TYPESCRIPT, '`tsconfig.tsbuildinfo`'],
    ['make', C, '`out`'],
  ])('proposes `jr:cache` for %s from a clean tree, and nothing from a built one', (_, tool, earlier) => {
    const subject = repository(tool, '').write({ justfile: `build:\n  @${tool.command}\n` });
    expect(subject.run('--audit').stdout.match(/\[metadata.*/g)).toEqual(['[metadata("jr:cache", "out")]']);
    const advice =
      `reused the outputs of an earlier run, so the audit may have missed some inputs and outputs:\n` +
      `delete ${earlier}, and run the audit again\n`;
    expect(subject.run('--audit')).toEqual({ status: 1, stdout: `\`build\` ${advice}`, stderr: '' });
    expect(subject.source('a', 3).run('--audit').stdout).toMatch(
      /^.*reused the outputs of an earlier run.*\ndelete `out`.*\n$/,
    );
  });
});
