// Brings a task's outputs up to date: by doing nothing, by restoring them, or by running it.
import type { Snapshot } from '../fileset/snapshot.js';
import { areSame, bodyHash, examine, type Findings, judge, type Verdict } from './check.js';
import { DeclaredFiles } from './declared-files.js';
import { withEntry } from './directory.js';
import { disturbanceOf } from './disturbance.js';
import { keyOf } from './key.js';
import { fingerprintOf, type Making, Product, type Source } from './product.js';
import { readRecord, recordPath, type Run, writeRecord } from './record.js';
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

  static async look(task: Task, session: Session, files: DeclaredFiles, path: string, bytes?: Buffer): Promise<Update> {
    const { clock } = session.writes;
    const findings = await examine(task, files, path, bytes);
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
    // Forgotten first, so that a run or a restore that fails or is killed leaves nothing to match.
    if (findings.record) this.save(findings.inputs, others);
    const restores = task.origin !== undefined && !session.noCache;
    const evaluated = restores ? (verdict.body ?? (await task.evaluate())) : verdict.body;
    if (restores && (await this.restore(evaluated))) return this.record(evaluated!, others, 'restored');
    task.report({ kind: 'runs', reason: verdict.reason });
    const body = await this.writing(() => task.run(evaluated));
    return body ? this.record(body, others, 'ran') : { source: undefined };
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

  private async restore(body: Body | undefined): Promise<boolean> {
    const { task, session, files, findings } = this;
    const key = body && this.keyOf(body);
    if (key === undefined) {
      const keyless = task.dependencies.find(({ source }) => source?.key() === undefined);
      const reason = keyless
        ? `it is not known what \`${keyless.name}\` was made from`
        : 'its body cannot be evaluated ahead';
      task.report({ kind: 'not restored', reason });
      return false;
    }
    const store = await session.store();
    const result = await this.writing(() => store.restore(key, task.origin!, files.forStore(findings.inputs)));
    const missing = result.restored ? files.missingOutput() : undefined;
    if (!result.restored) task.report({ kind: 'not restored', reason: result.reason });
    else if (missing !== undefined) task.report({ kind: 'not restored', reason: `the archive lacks \`${missing}\`` });
    else task.report({ kind: 'restored', from: result.from });
    return result.restored && missing === undefined;
  }

  private async record(body: Body, others: readonly Run[], how: 'ran' | 'restored'): Promise<Making> {
    const { task, session, files, findings, verdict } = this;
    const given = { ...findings.conditions, body: bodyHash(task, session, findings.salt, body) };
    const source = this.sourceOf(given, body);
    const { reason, isUndone, inputs, rewritten } = await disturbanceOf(files, findings);
    if (reason !== undefined) {
      task.report({ kind: 'not recorded', reason });
      this.save(findings.inputs, others, rewritten);
      // The key stays, or an install that touches its lock file would keep every fresh checkout from restoring.
      return { source: isUndone ? { ...source, fingerprint: crypto.randomUUID() } : undefined, isRemade: true };
    }
    const missing = how === 'ran' ? files.missingOutput() : undefined;
    if (missing !== undefined) {
      task.report({ kind: 'not created', output: missing });
      return { source, isRemade: true };
    }
    const { clock } = session.writes;
    const outputs = await files.surveyOutputs(verdict.outputs ?? findings.record?.runs[0]?.outputs);
    if (how === 'ran' && task.origin) await this.store(source, inputs, outputs);
    this.save(inputs, [...others, { ...given, outputs }], rewritten);
    return { source, isRemade: true, seen: { outputs, clock } };
  }

  private async store(source: Source, inputs: Snapshot, outputs: Snapshot): Promise<void> {
    const { task, session, files } = this;
    const key = source.key();
    if (key !== undefined && outputs.names.length > 0)
      await (await session.store()).save(key, task.origin!, files.forStore(inputs));
  }

  private writing<T>(work: () => Promise<T>): Promise<T> {
    const { bases } = this.files.outputs;
    return this.session.writes.during(bases.length > 0 ? bases : undefined, work);
  }

  private keyOf(body: Body): string | undefined {
    return keyOf(this.task, this.session, this.findings.inputs, body, this.findings.dependencies);
  }

  private sourceOf(run: Omit<Run, 'outputs'>, body: Body): Source {
    let key: string | undefined;
    return { fingerprint: fingerprintOf(this.findings, run), key: () => (key ??= this.keyOf(body)) };
  }

  private save(inputs: Snapshot, runs: readonly Run[], rewritten = this.findings.record?.rewritten ?? []): void {
    const { name: recipe, inputs: inputPatterns, outputs: outputPatterns } = this.task;
    writeRecord(this.path, {
      recipe,
      salt: this.findings.salt,
      inputPatterns,
      outputPatterns,
      rewritten,
      runs,
      inputs,
    });
  }
}

async function make(task: Task, session: Session, files: DeclaredFiles): Promise<Making> {
  const path = recordPath(session.justfile, task.name);
  const bytes = readRecord(path);
  // `--no-cache` starts no record, but must not leave one that no longer describes the outputs.
  if (session.noCache && !bytes) {
    await session.writes.during(undefined, () => task.run(undefined));
    return { source: undefined, isRemade: true };
  }
  // A record is replaced in one step, so it can be read without the lock.
  const first = await Update.look(task, session, files, path, bytes);
  if (first.writesNothing) return first.perform();
  let hasWaited = false;
  const wait = (work: Promise<void>): Promise<void> => {
    hasWaited = true;
    return session.wait(work);
  };
  return withEntry(path, wait, async () => {
    const latest = readRecord(path);
    const isOvertaken = hasWaited || (latest && bytes ? !latest.equals(bytes) : latest !== bytes);
    return (isOvertaken ? await Update.look(task, session, files, path, latest) : first).perform();
  });
}

export async function bringUpToDate(task: Task, session: Session): Promise<Product> {
  const files = new DeclaredFiles(task, session);
  return new Product(task.name, files, session.writes, await make(task, session, files));
}
