// The rule: if a change to files would alter a recipe's result, then a plain run does not skip it, `--since` keeps it,
// `--watch` restarts it, and `--plan` does not call it certainly up to date. What is stored under a key was built from
// exactly what that key names. The oracle is a run without the cache, in a copy of the checkout.
import * as fs from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { editedFiles, filesOf, hasRecipe, SIZE, sourcesOf, workspaces } from '../support/generated-workspace.js';
import { has, project } from '../support/project.js';
import { sh } from '../support/workspace.js';

const RUNS = { seed: Number(process.env.MODEL_SEED ?? 5), numRuns: Number(process.env.MODEL_RUNS ?? 10) };

const one = (...values) => fc.constantFrom(...values);
const edit = { file: editedFiles, text: one('0\n', '1\n', '2\n') };
const somePackage = fc.nat(SIZE - 1);
const step = fc.oneof(
  { weight: 4, arbitrary: fc.record({ kind: one('edit'), ...edit }) },
  {
    weight: 3,
    arbitrary: fc.record({
      kind: one('editDuringRun'),
      source: fc.nat(20),
      during: one(0, 0, 1, 2),
      how: one('save', 'undo', 'rebuild'),
      inClone: fc.boolean(),
    }),
  },
  fc.record({ kind: one('build'), only: somePackage, flag: one('--parallel', '--no-deps', '--quiet') }),
  { weight: 2, arbitrary: fc.record({ kind: one('since'), ...edit }) },
  fc.record({ kind: one('watch'), ...edit }),
  fc.record({ kind: one('commit', 'switchBranch', 'clone', 'removeOutputs', 'removeRecords') }),
);

class History {
  private copies = 0;
  private cwd = '.';
  private readonly subject;
  private readonly built;

  constructor(
    private readonly packages,
    private readonly seen,
  ) {
    this.subject = project(undefined, filesOf(packages));
    this.subject.env.HOOKS = this.subject.path('../hooks');
    this.built = packages.filter(hasRecipe).map(({ name }) => name);
    this.sh('git init -qb main; git add -A; git commit -qm first; git branch other');
  }

  sh(script) {
    return sh(this.subject, script, { cwd: this.cwd });
  }

  private jr(args, cwd = this.cwd, env = {}) {
    const result = this.subject.run(args, { cwd, env });
    expect(result).toMatchObject({ status: 0 });
    return result;
  }

  private outputs(cwd = this.cwd) {
    return Object.fromEntries(this.built.map((name) => [name, this.subject.read(`${cwd}/packages/${name}/dist/out`)]));
  }

  /** What a run without the cache leaves, in a copy of the checkout. */
  private oracle(args = ['*::build']) {
    const copy = `../copy-${this.copies++}`;
    const filter = (path) => !/\.(?:git|justcache)$/.test(path);
    fs.cpSync(this.subject.path(this.cwd), this.subject.path(copy), { recursive: true, filter });
    this.jr(['--no-cache', ...args], copy, { JR_CACHE_DIR: this.subject.path(`${copy}-store`) });
    return this.outputs(copy);
  }

  private packageAt(index) {
    return this.built[index % this.built.length];
  }

  private write({ file, text }) {
    this.subject.write({ [`${this.cwd}/${file}`]: text });
  }

  private rows(args) {
    const { recipes } = JSON.parse(this.jr(['--report-json', '-', ...args]).stdout);
    return recipes.map((row) => ({ ...row, name: row.path.split('::')[0] }));
  }

  /** A run leaves what the oracle does, and what the plan is sure to skip needs no change. */
  check(args = ['*::build']) {
    const [before, expected] = [this.outputs(), this.oracle(args)];
    const sure = this.rows(['--plan', ...args]).filter(({ reason }) => reason === 'up to date');
    for (const { name } of sure) expect([name, before[name]]).toEqual([name, expected[name]]);
    for (const { outcome } of this.rows(args)) this.seen.add(outcome);
    expect(this.outputs()).toEqual(expected);
    if (sure.length > 0) this.seen.add('sure plan');
  }

  edit(change) {
    this.write(change);
    this.check();
  }

  build({ only, flag }) {
    // Below a recipe without `^`, nothing says which package is built first, so a parallel run has no one result.
    const isRacy = flag === '--parallel' && this.packages.some(({ kind }) => kind === 'withoutCaret');
    this.check([...(isRacy ? [] : [flag]), `${this.packageAt(only)}::build`]);
  }

  /** The edit is saved, or saved and undone, or built by a second jr. Afterwards the old state must still build right. */
  editDuringRun({ source, during, how, inClone }) {
    const name = this.built.at(-1 - (during % this.built.length));
    const file = sourcesOf(this.packages, name).at(-1 - (source % sourcesOf(this.packages, name).length));
    this.write({ file: `packages/${name}/src/a`, text: `new ${this.copies}\n` });
    this.commit();
    const path = this.subject.path(`${this.cwd}/${file}`);
    const old = fs.readFileSync(path, 'utf8');
    const others = this.built.slice(0, this.built.indexOf(name)).map((each) => `${each}::build`);
    const rebuild = how === 'rebuild' && others.length > 0 ? `cd ../..; jr --quiet ${others.join(' ')}` : '';
    this.subject.write({
      [`../hooks/${name}.before`]: `echo 9 > '${path}'; ${rebuild}`,
      [`../hooks/${name}.after`]: how === 'undo' ? `printf '${old}' > '${path}'` : '',
    });
    if (/^not storing .* during the run/m.test(this.jr(['*::build']).stderr)) this.seen.add(`not stored: ${how}`);
    fs.rmSync(this.subject.path('../hooks'), { recursive: true });
    this.write({ file, text: old });
    if (inClone) this.clone();
    else this.check();
  }

  /** Runs until nothing is left to change, which takes a further run where a package is read before it is built. */
  private settled() {
    for (let last; last !== JSON.stringify(this.outputs()); this.jr(['*::build']))
      last = JSON.stringify(this.outputs());
    return this.outputs();
  }

  since(change) {
    const before = this.settled();
    this.commit();
    this.write(change);
    const expected = this.oracle();
    const kept = this.jr(['--since', 'HEAD', '--tree', '*::build']).stdout.match(/^p\d/gm) ?? [];
    expect(this.built.filter((name) => expected[name] !== before[name] && !kept.includes(name))).toEqual([]);
    if (kept.length > 0 && kept.length < this.built.length) this.seen.add('some dropped');
  }

  async watch(change) {
    const before = this.settled();
    const old = this.subject.read(`${this.cwd}/${change.file}`);
    this.write(change);
    const expected = this.oracle();
    this.write({ ...change, text: old });
    const run = this.subject.start(['--watch', '*::build'], { cwd: this.cwd });
    await expect.poll(run.stderr).toContain('waiting for changes');
    this.write(change);
    await expect.poll(() => this.outputs()).toEqual(expected);
    run.signalGroup('SIGINT');
    await run.exited;
    if (JSON.stringify(before) !== JSON.stringify(expected)) this.seen.add('restarted');
  }

  commit() {
    this.sh('git commit -qam edit --allow-empty');
  }

  switchBranch() {
    this.commit();
    this.sh('[ "$(git branch --show-current)" = main ] && git switch -q other || git switch -q main');
    this.check();
  }

  clone() {
    this.commit();
    const clone = `../clone-${this.copies++}`;
    this.sh(
      `git clone -q . ${clone}; cd ${clone}; for name in main other; do git branch -q $name origin/$name || true; done`,
    );
    this.cwd = clone;
    this.check();
  }

  removeOutputs() {
    this.sh('rm -rf packages/p[024]/dist');
    this.check();
  }

  removeRecords() {
    this.sh('rm -rf packages/p[134]/.justcache');
    this.check();
  }
}

test.runIf(has('git'))(
  'after any history, nothing that has changed is skipped, restored or left out',
  async () => {
    const seen = new Set();
    const steps = fc.array(step, { minLength: 1, maxLength: 12, size: 'max' });
    const property = fc.asyncProperty(workspaces, steps, async (packages, history) => {
      const subject = new History(packages, seen);
      subject.check();
      for (const each of history) await subject[each.kind](each);
    });
    await fc.assert(property, { ...RUNS, unbiased: true });
    // Running everything, always, would keep the rule too.
    const kinds = ['run', 'skip', 'restore', 'sure plan', 'some dropped', 'restarted'];
    expect([...seen]).toEqual(
      expect.arrayContaining([...kinds, ...['save', 'undo', 'rebuild'].map((how) => `not stored: ${how}`)]),
    );
  },
  600_000,
);
