// Brings a task's outputs up to date: by doing nothing, by restoring them, or by running it.
import { rmSync } from 'node:fs';
import type { Snapshot } from '../fileset/snapshot.js';
import { attempt } from '../system/os-error.js';
import type { Archiving } from './archiving.js';
import { areSame, bodyHash, examine, type Findings, judge, type Verdict } from './check.js';
import { DeclaredFiles } from './declared-files.js';
import { withEntry } from './directory.js';
import { disturbanceOf } from './disturbance.js';
import { keyOf } from './key.js';
import { fingerprintOf, type Making, Product, type Source } from './product.js';
import { recordPath, type Run, writeRecord } from './record.js';
import { RecordFile } from './record-file.js';
import type { Session, Task } from './task.js';

type Body = readonly string[];
type UpToDate = Extract<Verdict, { run: Run }>;

/** One look at a task, and what follows from it. */
class Update {
  private constructor(
    private readonly task: Task,
    private readonly session: Session,
    private readonly files: DeclaredFiles,
    private readonly path: string,
    private readonly findings: Findings,
    private readonly verdict: Verdict,
    /** Of the run's writes, before the look. */
    private readonly clock: number,
  ) {}

  static async look(
    task: Task,
    session: Session,
    files: DeclaredFiles,
    path: string,
    file?: RecordFile,
  ): Promise<Update> {
    const { clock } = session.writes;
    const findings = await examine(task, files, path, file);
    return new Update(task, session, files, path, findings, await judge(task, session, files, findings), clock);
  }

  /** Whether the task is up to date and its record has nothing to learn. */
  get writesNothing(): boolean {
    const { verdict, findings, task } = this;
    return (
      verdict.reason === undefined &&
      verdict.outputs.repeats(verdict.run.outputs) &&
      findings.inputs.repeats(findings.record!.inputs) &&
      areSame(task.inputs, findings.record!.inputPatterns)
    );
  }

  async perform(): Promise<Making> {
    const { task, session, findings, verdict } = this;
    const confirmed = session.confirmed.get(task.name) ?? new Set();
    session.confirmed.set(task.name, confirmed.add(findings.conditions.arguments));
    if (verdict.reason === undefined) return this.skip(verdict);

    const others = this.otherRuns(confirmed);
    const archiving = await this.archiving();
    const restores = archiving !== undefined && !session.noCache;
    const evaluated = restores ? (verdict.body ?? (await task.evaluate())) : verdict.body;
    const restored = restores ? await this.restore(archiving, evaluated, others) : undefined;
    if (restored) return restored;
    // Forgotten first, so that a run that fails or is killed leaves nothing to match.
    if (findings.record) this.save(findings.inputs, others);
    task.report({ kind: 'runs', reason: verdict.reason });
    await archiving?.beforeRun();
    const body = await this.writing(() => task.run(evaluated));
    return body ? this.record(body, others, archiving) : { source: undefined };
  }

  private async archiving(): Promise<Archiving | undefined> {
    const { task, session, files, findings } = this;
    if (!task.origin) return undefined;
    const { Archiving } = await import('./archiving.js');
    return new Archiving(task.origin, task, session, files, findings);
  }

  private skip({ run, body, outputs }: UpToDate): Making {
    const { record, inputs } = this.findings;
    if (!this.writesNothing) {
      const runs = record!.runs.map((each) => (each === run ? { ...run, outputs } : each));
      this.save(inputs, runs);
    }
    this.task.report({ kind: 'skipped' });
    return { source: this.sourceOf(run, body), seen: { outputs, clock: this.clock } };
  }

  /** A run may undo an earlier one with other arguments in ways that no output shows, unless one command asked for both. */
  private otherRuns(confirmed: ReadonlySet<string>): Run[] {
    const { record, inputChange, conditions } = this.findings;
    if (!record || inputChange || !areSame(this.task.outputs, record.outputPatterns)) return [];
    return record.runs.filter((run) => run.arguments !== conditions.arguments && confirmed.has(run.arguments));
  }

  private async restore(
    archiving: Archiving,
    body: Body | undefined,
    others: readonly Run[],
  ): Promise<Making | undefined> {
    const { task, session, files, findings } = this;
    const miss = (reason: string): undefined => void task.report({ kind: 'not restored', reason });
    if (!body) return miss('its body cannot be evaluated ahead');
    const given = this.given(body);
    const source = this.sourceOf(given, body);
    const key = source.key();
    if (key === undefined) {
      const keyless = task.dependencies.find((product) => product.source?.key() === undefined)!;
      return miss(`it is not known what \`${keyless.name}\` was made from`);
    }
    // A store that cannot be opened fails the recipe, and must leave the record as it is.
    await session.store();
    this.forget();
    const startedAt = Date.now();
    const result = await this.writing(() => archiving.restore(key, body));
    if (!result.restored) return miss(result.reason);
    const missing = files.missingOutput();
    if (missing !== undefined) return miss(`its archive lacks \`${missing}\``);
    task.report({ kind: 'restored', from: result.from });
    const { clock } = session.writes;
    const outputs = await files.surveyOutputs(undefined, { startedAt, contentsOf: result.contentsOf });
    this.save(findings.inputs, [...others, { ...given, outputs, sharing: result.sharing }]);
    return { source, isRemade: true, seen: { outputs, clock } };
  }

  private async record(body: Body, others: readonly Run[], archiving: Archiving | undefined): Promise<Making> {
    const { task, session, files, findings, verdict } = this;
    const given = this.given(body);
    const source = this.sourceOf(given, body);
    const { reason, isUndone, inputs, rewritten } = await disturbanceOf(files, findings);
    if (reason !== undefined) {
      task.report({ kind: 'not recorded', reason });
      this.save(findings.inputs, others, rewritten);
      // The key stays, or an install that touches its lock file would keep every fresh checkout from restoring.
      return { source: isUndone ? { ...source, fingerprint: crypto.randomUUID() } : undefined, isRemade: true };
    }
    const missing = files.missingOutput();
    if (missing !== undefined) {
      task.report({ kind: 'not created', output: missing });
      return { source, isRemade: true };
    }
    const { clock } = session.writes;
    const outputs = await files.surveyOutputs(verdict.outputs ?? findings.record?.runs[0]?.outputs);
    const sharing = await archiving?.afterRun(source.key(), body, inputs);
    this.save(inputs, [...others, { ...given, outputs, sharing }], rewritten);
    return { source, isRemade: true, seen: { outputs, clock } };
  }

  private writing<T>(work: () => Promise<T>): Promise<T> {
    const { bases } = this.files.outputs;
    return this.session.writes.during(bases.length > 0 ? bases : undefined, work);
  }

  private given(body: Body): Omit<Run, 'outputs'> {
    const { conditions, salt } = this.findings;
    return { ...conditions, body: bodyHash(this.task, this.session, salt, body) };
  }

  private sourceOf(run: Omit<Run, 'outputs'>, body: Body): Source {
    const { task, session, findings } = this;
    let key: string | undefined;
    return {
      fingerprint: fingerprintOf(findings, run),
      key: () => (key ??= keyOf(task, session, findings.inputs, body, findings.dependencies)),
    };
  }

  /** So that a restore that is cut short leaves nothing to match. Removing is far quicker than replacing. */
  private forget(): void {
    const { file } = this.findings;
    if (!file) return;
    // Read now, for the record that will take its place.
    file.inputFiles();
    attempt(`remove \`${this.path}\``, () => rmSync(this.path, { force: true }));
  }

  private save(inputs: Snapshot, runs: readonly Run[], rewritten = this.findings.record?.rewritten ?? []): void {
    const { name: recipe, inputs: inputPatterns, outputs: outputPatterns } = this.task;
    const { salt, record, file } = this.findings;
    const inputFiles = inputs.repeats(record?.inputs) ? file?.inputFiles() : undefined;
    writeRecord(this.path, { recipe, salt, inputPatterns, outputPatterns, rewritten, runs, inputs }, inputFiles);
  }
}

async function make(task: Task, session: Session, files: DeclaredFiles): Promise<Making> {
  const path = recordPath(session.justfile, task.name);
  const file = RecordFile.read(path);
  // `--no-cache` starts no record, but must not leave one that no longer describes the outputs.
  if (session.noCache && !file) {
    await session.writes.during(undefined, () => task.run(undefined));
    return { source: undefined, isRemade: true };
  }
  // A record is replaced in one step, so it can be read without the lock.
  const first = await Update.look(task, session, files, path, file);
  if (first.writesNothing) return first.perform();
  let hasWaited = false;
  const wait = (work: Promise<void>): Promise<void> => {
    hasWaited = true;
    return session.wait(work);
  };
  return withEntry(path, wait, async () => {
    const latest = RecordFile.read(path);
    const isOvertaken = hasWaited || latest?.firstLine !== file?.firstLine;
    return (isOvertaken ? await Update.look(task, session, files, path, latest) : first).perform();
  });
}

export async function bringUpToDate(task: Task, session: Session): Promise<Product> {
  const files = new DeclaredFiles(task, session);
  return new Product(task.name, files, session.writes, await make(task, session, files));
}
