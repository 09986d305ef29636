// What follows from one check of a recipe: it is skipped, restored or run.
import type { Snapshot } from '../fileset/snapshot.js';
import { remembered } from '../system/remembered.js';
import { requiredInputs } from './declared-files.js';
import type { BuildResult, Provenance } from './dependency-result.js';
import { areSame, fingerprintOf, keylessDependency, storeKeyOf } from './fingerprint.js';
import { allFormerFacts } from './former-names.js';
import { RunProvenance } from './provenance.js';
import type { Body } from './recipe.js';
import { RecordKeeper } from './record/keeper.js';
import { type OutputsLeft, pastOutputsOf, type Run } from './record/record.js';
import type { Archives } from './restore/archives.js';
import { type OutputChanges, TrackedRun } from './restore/tracked-run.js';
import { changeDuringRun } from './skip/change-during-run.js';
import type { CurrentState } from './skip/current-state.js';
import type { Stale, Staleness, UpToDate } from './skip/staleness.js';

function reasonToRestore(staleReason: string, from: 'local' | 'remote' | undefined): string {
  return from === 'remote' ? `${staleReason}; from the remote cache` : staleReason;
}

export interface Expectation {
  readonly outcome: 'run' | 'skip' | 'restore';
  readonly reason: string;
  readonly result: BuildResult;
}

export class Build {
  readonly record: RecordKeeper;

  constructor(
    private readonly state: CurrentState,
    private readonly staleness: Staleness,
    /** The write counter before this check began. A later write makes the check stale. */
    private readonly clock: number,
  ) {
    this.record = new RecordKeeper(state);
  }

  /** Whether the recipe is up to date and its record has nothing to learn. */
  get writesNothing(): boolean {
    const { staleness } = this;
    const { call, inputs, record, recordFile, recordPath } = this.state;
    return (
      staleness.reason === undefined &&
      !staleness.isRenamed &&
      recordFile?.path === recordPath &&
      staleness.outputs.repeats(staleness.run.outputs) &&
      inputs.repeats(record!.inputs) &&
      areSame(requiredInputs(call), record!.inputPatterns)
    );
  }

  async perform(): Promise<BuildResult> {
    const { staleness } = this;
    const { call, context, fingerprint, recordPath } = this.state;
    remembered(context.requested, recordPath, () => new Set()).add(fingerprint.arguments);
    if (staleness.reason === undefined) return this.skip(staleness);
    if (!call.origin || context.noCache) return this.run(staleness);
    const body = staleness.body ?? (await call.evaluate());
    return (await this.restore(staleness.reason, body)) ?? this.run({ ...staleness, body });
  }

  /** What `perform` would do. The context's store must be one that only looks. */
  async expect(): Promise<Expectation> {
    const { staleness } = this;
    const { call, context } = this.state;
    if (staleness.reason === undefined)
      return { outcome: 'skip', reason: 'up to date', result: this.asItIs(staleness) };
    const body = call.origin && !context.noCache ? (staleness.body ?? (await call.evaluate())) : undefined;
    const hit = body && (await (await this.archivesFor(body))?.expect(this.knownOutputs));
    const result = hit?.left
      ? this.afterRestore(this.runOf(hit.left, body!, undefined), body!)
      : { provenance: undefined };
    return { outcome: hit ? 'restore' : 'run', reason: reasonToRestore(staleness.reason, hit?.from), result };
  }

  private skip(upToDate: UpToDate): BuildResult {
    const { run, outputs } = upToDate;
    if (!this.writesNothing) this.record.refresh({ ...run, outputs });
    this.state.call.report({ kind: 'skipped', log: run.printed });
    return this.asItIs(upToDate);
  }

  private asItIs({ run, body, outputs }: UpToDate): BuildResult {
    return { provenance: this.provenanceOf({ ...run, outputs }, body), seen: { outputs, clock: this.clock } };
  }

  private async restore(reason: string, body: Body | undefined): Promise<BuildResult | undefined> {
    const { call, files } = this.state;
    const miss = (why: string): undefined => void call.report({ kind: 'not restored', reason: why });
    if (!body) return miss('its body cannot be evaluated ahead');
    const archives = await this.archivesFor(body);
    if (!archives) return miss(`it is not known what \`${keylessDependency(this.state)}\` was made from`);
    const result = await this.writing(false, () => archives.restore(this.knownOutputs));
    if (!result.restored) return miss(result.reason);
    const missing = files.missingOutput();
    if (missing !== undefined) return miss(`its archive lacks \`${missing}\``);
    call.report({ kind: 'restored', reason: reasonToRestore(reason, result.from), from: result.from, log: result.log });
    const run = this.runOf(result.left, body, result.log);
    this.record.addRestore(run);
    return this.afterRestore(run, body);
  }

  private afterRestore(run: Run, body: Body): BuildResult {
    const seen = { outputs: run.outputs, clock: this.state.context.writes.clock };
    return { provenance: this.provenanceOf(run, body), isRemade: true, seen };
  }

  private async run({ reason, body: evaluated }: Stale): Promise<BuildResult> {
    const { call } = this.state;
    if (!call.mayRun) return { provenance: undefined, isLeftAlone: true };
    this.record.beginRun();
    call.report({ kind: 'runs', reason });
    const tracked = await TrackedRun.begin(this.state, this.knownOutputs);
    let body: Body | undefined;
    try {
      body = await this.writing(call.outputs.length === 0, () => call.run(evaluated));
    } finally {
      if (!body) await tracked.end().then(({ left, doubts }) => this.record.addOutputs(left, doubts));
    }
    return body ? this.conclude(body, tracked) : { provenance: undefined };
  }

  /** Records and stores a successful run, as far as it can be trusted. */
  private async conclude(body: Body, tracked: TrackedRun): Promise<BuildResult> {
    const { call, context, files } = this.state;
    const { clock } = context.writes;
    const inputs = await files.surveyInputs(this.state.inputs);
    const change = await changeDuringRun(this.state, inputs);
    const changes = await tracked.end();
    const run = this.runOf(changes.left, body, call.log());
    const isTrusted = !change || change.kind === 'status';
    const missing = files.missingOutput();
    if (isTrusted && missing === undefined && !changes.wasCleaningUndone)
      this.record.addRun(run, changes.doubts, inputs);
    else this.record.addOutputs(run, changes.doubts);

    if (missing !== undefined && isTrusted) {
      const message = `\`${call.name}\` did not create its output \`${missing}\`, so it will run again`;
      call.report({ kind: 'warning', message });
    } else if (change && call.origin) call.report({ kind: 'not stored', reason: change.reason });
    else if (!isTrusted) call.report({ kind: 'not recorded', reason: change.reason });
    await this.store(body, changes, !change && missing === undefined);

    // After a mere write to an input the key stays, or an install that touches its lock file would keep every fresh checkout from restoring.
    const provenance = change?.kind === 'content' ? undefined : this.provenanceOf(run, body, isTrusted);
    return { provenance, isRemade: true, seen: { outputs: run.outputs, clock } };
  }

  private async store(body: Body, changes: OutputChanges, isSound: boolean): Promise<void> {
    const archives = await this.archivesFor(body);
    // `--no-cache` is the way to be rid of a bad archive, even if this run cannot take its place.
    if (this.state.context.noCache) await archives?.discard(changes);
    if (isSound) await archives?.save(changes);
  }

  /** Undefined for a recipe that is not stored, or has no key. */
  private async archivesFor(body: Body): Promise<Archives | undefined> {
    const { call } = this.state;
    const facts = { ...this.state, body };
    if (!call.origin) return undefined;
    const key = storeKeyOf(facts);
    if (key === undefined) return undefined;
    const formerKeys = async (): Promise<string[]> =>
      (await allFormerFacts(facts, call.formerNames())).flatMap((former) => storeKeyOf(former) ?? []);
    return new (await import('./restore/archives.js')).Archives(this.state, call.origin, key, formerKeys);
  }

  /** A snapshot whose hashes spare reading the outputs again. */
  private get knownOutputs(): Snapshot | undefined {
    return this.staleness.outputs ?? pastOutputsOf(this.state.record)[0]?.outputs;
  }

  private writing<T>(mayWriteAnywhere: boolean, work: () => Promise<T>): Promise<T> {
    const { call, context, files } = this.state;
    return context.writes.during({ name: call.name, outputs: files.outputs, mayWriteAnywhere }, work);
  }

  private runOf(left: OutputsLeft, body: Body, printed: Buffer | undefined): Run {
    return { ...left, fingerprint: fingerprintOf({ ...this.state, body }, this.state.salt), printed };
  }

  private provenanceOf(run: Run, body: Body, isTrusted: boolean = true): Provenance {
    return new RunProvenance({ ...this.state, body }, run, this.state.salt, isTrusted);
  }
}
