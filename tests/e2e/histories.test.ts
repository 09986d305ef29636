// Seeded histories with real tools, under `jr:cache` and nothing else, in two checkouts that share a store. The oracle
// is a build from clean. `MODEL_SEED` and `MODEL_RUNS` give other and more histories.
import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { treeOf } from '../cache/store/support.js';
import { has, project, ROOT } from '../support/project.js';

const GIT = { GIT_AUTHOR_NAME: 'test', GIT_COMMITTER_NAME: 'test', EMAIL: 'test@example.com' };
const IGNORED = 'dist\n*.tsbuildinfo\n*.log\n__pycache__\nnode_modules\nmine-*\n';
const CAN_TRACE = process.platform === 'linux' && has('strace');

/** The tests' own PATH leaves out a Python that a version manager has installed. */
const PYTHON = ['python3', '/usr/bin/python3']
  .map((python) => spawnSync(python, ['-c', 'import pytest, sys; print(sys.executable)'], { encoding: 'utf8' }))
  .find(({ status }) => status === 0)
  ?.stdout.trim();

const TOOLS = {
  'incremental tsc': {
    command: `node ${ROOT}/node_modules/typescript/lib/tsc.js`,
    source: (name) => `src/${name}.ts`,
    text: (value) => `export const value: number = ${value || '"a typo"'};\n`,
    files: {
      'tsconfig.json': JSON.stringify({
        compilerOptions: {
          incremental: true,
          rootDir: 'src',
          outDir: 'dist',
          lib: ['es5'],
          types: [],
          skipLibCheck: true,
          noEmitOnError: true,
        },
        include: ['src'],
      }),
    },
  },
  Vite: {
    command: `node ${ROOT}/node_modules/vite/bin/vite.js build >> build.log`,
    source: (name) => `src/${name}.js`,
    text: (value) => `console.log(${value || '('});\n`,
    files: {
      'index.html': '<script type="module" src="/main.js"></script>',
      'main.js': 'window.pages = import.meta.glob("./src/*.js");',
      'vite.config.mjs': 'export default { build: { sourcemap: true } };',
    },
  },
  'make with gcc': {
    isInstalled: has('make') && has('gcc'),
    command: 'make -s',
    source: (name) => `src/${name}.c`,
    text: (value) => `__attribute__((used)) static int value(int x) { return x * ${value || ''}; }\n`,
    files: {
      Makefile: `dist/lib.so: $(patsubst src/%.c,dist/%.o,$(sort $(wildcard src/*.c)))
\tgcc -shared -nostdlib -o $@ $^
dist/%.o: src/%.c
\tmkdir -p dist && gcc -MMD -c -o $@ $<
`,
    },
  },
  pytest: {
    isInstalled: PYTHON !== undefined,
    command: `mkdir -p dist; ${PYTHON} -m pytest -rp -q src > test.log && grep PASSED test.log > dist/passed`,
    source: (name) => `src/test_${name}.py`,
    // Python trusts byte code if its source has the same size, and a time within the same second.
    text: (value) => `def test_${'x'.repeat(value)}():\n    assert ${value}\n`,
    files: {},
  },
};

const name = fc.constantFrom('b', 'c', 'd');
const change = fc.oneof(
  {
    weight: 4,
    arbitrary: fc.record({
      kind: fc.constant('edit'),
      name: fc.constantFrom('a', 'b', 'c'),
      value: fc.constantFrom(0, 1, 1, 2, 2),
    }),
  },
  { weight: 2, arbitrary: fc.record({ kind: fc.constantFrom('delete', 'rename'), name, to: name }) },
  { weight: 4, arbitrary: fc.record({ kind: fc.constantFrom('switch', 'switch', 'other checkout', 'undo') }) },
);
const mishap = fc.oneof(
  { weight: 4, arbitrary: fc.constant({ kind: 'none' }) },
  { weight: 3, arbitrary: fc.record({ kind: fc.constantFrom('by hand', 'by hand', 'save', 'remove dist') }) },
  { weight: 2, arbitrary: fc.record({ kind: fc.constant('kill'), at: fc.integer({ min: 1, max: 6 }) }) },
);
const history = fc.array(fc.tuple(change, mishap, fc.constantFrom(true, true, true, false)), {
  minLength: 12,
  maxLength: 12,
});

function follow({ command, source, text, files }, steps, tally) {
  const justfile = `[metadata("jr:cache", "dist")]\nbuild:\n  @${command}\n`;
  const sources = { [source('a')]: text(1), [source('b')]: text(1) };
  const subject = project(justfile, { ...files, ...sources, '.gitignore': IGNORED });
  let [here, there] = ['.', '../second'];
  const shell = (script) => subject.shell(script, { cwd: here, env: GIT });
  shell(
    'git init -qb one; git add .; git commit -qm one; git branch two; git clone -q . ../second; git -C ../second branch two',
  );

  const cleanBuilds = new Map();
  const built = new Set();
  /** The text of each file that the user has saved, with the checkout that has it. */
  const saved = new Map();
  const isKept = ([note, checkout]) => subject.shell(`grep -rqx ${note} .`, { cwd: checkout }).status === 0;
  const outputsIn = (directory) =>
    subject.exists(`${directory}/dist`) ? treeOf(subject.path(`${directory}/dist`)) : {};

  function buildAndCompare() {
    const state = JSON.stringify(
      Object.entries(treeOf(subject.path(`${here}/src`)))
        .filter(([file]) => !file.includes('__pycache__'))
        .sort(),
    );
    if (!cleanBuilds.has(state)) {
      const { status } = shell(`rm -rf ../clean; cp -R . ../clean; cd ../clean; git clean -qffdX; ${command}`);
      cleanBuilds.set(state, status === 0 ? outputsIn('../clean') : undefined);
    }
    const [before, expected] = [outputsIn(here), cleanBuilds.get(state)];
    const { status, stderr } = shell('jr');
    const outcome = status === 0 ? (/^(?:skipping|restored)/m.exec(stderr)?.[0] ?? 'ran') : 'failed';
    tally.add(outcome);
    // A failed run may add files and rewrite some, but it takes none away.
    const actual = expected ? outputsIn(here) : Object.keys(before).filter((file) => !(file in outputsIn(here)));
    expect({ outcome, actual, stderr }).toEqual({
      outcome: expected
        ? expect.stringMatching(built.has(state) ? /skipping|restored/ : /ran|skipping|restored/)
        : 'failed',
      actual: expected ?? [],
      stderr: expect.not.stringMatching(/^(?:not |storing|warning: cannot|`.*` will run again)/m),
    });
    if (outcome === 'ran' || outcome === 'restored') built.add(state);
  }

  const ACTIONS = {
    none: () => undefined,
    edit: ({ name, value }) => subject.write({ [`${here}/${source(name)}`]: text(value) }),
    delete: ({ name }) => shell(`rm -f ${source(name)}`),
    rename: ({ name, to }) => shell(`mv ${source(name)} ${source(to)}`),
    undo: () => shell('git checkout -q .; git clean -qfd'),
    switch: () =>
      shell(
        'git add .; git commit -qm work; git switch -q $(git branch --format "%(refname:short)" | grep -vx $(git branch --show-current))',
      ),
    'other checkout': () => ([here, there] = [there, here]),
    'remove dist': () => shell('rm -rf dist'),
    'by hand': () => shell(command),
    save() {
      const [first, second] = [`note-${saved.size}`, `note-${saved.size + 1}`].map(
        (note) => `${note}-${crypto.randomUUID()}`,
      );
      subject.write({ [`${here}/dist/${first}`]: first, [`${here}/mine-${second}`]: second });
      saved.set(first, here).set(second, here);
    },
    // jr is killed just before one of its renames: in the middle of cleaning, restoring, recording or storing.
    kill: ({ at }) =>
      CAN_TRACE && shell(`strace -o /dev/null -e trace=/^rename -e inject=/^rename:signal=KILL:when=${at} jr`),
  };

  buildAndCompare();
  for (const [first, second, builds] of steps) {
    for (const step of [first, second]) ACTIONS[step.kind](step);
    // The user, or a tool that the user has run, may delete the user's own files.
    if (second.kind === 'by hand' || second.kind === 'remove dist')
      for (const note of saved) if (!isKept(note)) saved.delete(note[0]);
    if (builds) buildAndCompare();
    expect([...saved].filter((note) => !isKept(note))).toEqual([]);
  }
  expect(shell('git status --short').stdout).not.toContain('justcache');
  fs.rmSync(subject.path('..'), { recursive: true, force: true });
}

describe.runIf(has('git')).each(Object.keys(TOOLS))('%s', (tool) => {
  test.runIf(TOOLS[tool].isInstalled ?? true)(
    'always leaves a clean build, loses no file, and restores what was built before',
    () => {
      const tally = new Set();
      const [seed, numRuns] = [Number(process.env.MODEL_SEED ?? 3), Number(process.env.MODEL_RUNS ?? 1)];
      fc.assert(
        fc.property(history, (steps) => follow(TOOLS[tool], steps, tally)),
        { seed, numRuns, unbiased: true, endOnFailure: true },
      );
      expect([...tally]).toEqual(expect.arrayContaining(['ran', 'restored']));
    },
    3_600_000,
  );
});
