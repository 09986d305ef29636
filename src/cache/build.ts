// The steps by which one recipe is skipped, restored or run. update.ts has their order.
import type { Snapshot } from '../fileset/snapshot.js';
import { type CacheRequest, writesNothing } from './check.js';
import type { Body } from './recipe/call.js';
import type { BuildResult, Provenance } from './recipe/dependency-result.js';
import { fingerprintOf, keylessDependency, storeKeyOf } from './recipe/fingerprint.js';
import { type OutputsLeft, pastOutputsOf, type Run } from './record/record.js';
import { unignoredOutputError } from './restore/advice.js';
import type { Archives } from './restore/archives.js';
import { FoundOutputs } from './restore/found-outputs.js';
import { reasonBesideOutputs } from './restore/storable.js';
import { type OutputChanges, TrackedRun } from './restore/tracked-run.js';
import { type ChangeDuringRun, keepsKey, mayBeRecorded } from './skip/change-during-run.js';
import type { CurrentState } from './skip/current-state.js';
import { RunProvenance } from './skip/provenance.js';
import type { RecordKeeper } from './skip/record-keeper.js';
import type { Check, UpToDate } from './skip/staleness.js';

/** What a plan expects to become of a recipe. */
export interface Expectation {
  readonly outcome: 'run' | 'skip' | 'restore';
  readonly reason: string;
  /** Why a recipe that may be restored would run. */
  readonly notRestored?: string | undefined;
  readonly result: BuildResult;
}

interface OutputFault {
  readonly warning: string;
  /** The reason for the next run. */
  readonly reason: string;
}

/** A run whose body has succeeded. */
export interface FinishedRun {
  readonly body: Body;
  readonly run: Run;
  /** The inputs as the run left them. */
  readonly inputs: Snapshot;
  readonly changes: OutputChanges;
  /** What is wrong with the outputs that the run left. Such a run is neither recorded nor stored. */
  readonly fault: OutputFault | undefined;
  /** The write counter when the body ended. */
  readonly clock: number;
}

function reasonToRestore(staleReason: string, from: 'local' | 'remote' | undefined): string {
  return from === 'remote' ? `${staleReason}; from the remote cache` : staleReason;
}

export class Build {
  private readonly state: CurrentState;

  constructor(
    private readonly request: CacheRequest,
    private readonly check: Check,
    private readonly keeper: RecordKeeper,
  ) {
    this.state = check.state;
  }

  /** Whether the store is asked for the recipe's outputs. */
  get mayRestore(): boolean {
    return this.state.call.origin !== undefined && !this.state.context.noCache;
  }

  skip(upToDate: UpToDate): BuildResult {
    const { run, outputs } = upToDate;
    if (!writesNothing(this.check)) this.keeper.refresh({ ...run, outputs });
    this.state.call.report({ kind: 'skipped', log: run.printed });
    return this.resultOfSkip(upToDate);
  }

  /** Returns undefined if the recipe could not be restored. `reason` says why the recipe is not up to date. */
  async restore(reason: string, body: Body | undefined): Promise<BuildResult | undefined> {
    const { call, files } = this.state;
    const miss = (why: string): undefined => void call.report({ kind: 'not restored', reason: why });
    const archives = body && (await this.archivesFor(body));
    if (!body || !archives) return miss(this.reasonForNoKey(body));
    const result = await this.writing('restore', () => archives.restore(this.knownOutputs));
    if (!result.restored) return miss(result.reason);
    const missing = files.missingOutput();
    if (missing !== undefined) return miss(`its archive in the cache lacks the output \`${missing}\``);
    call.report({ kind: 'restored', reason: reasonToRestore(reason, result.from), from: result.from, log: result.log });
    const run = this.runOf(result.left, body, result.log);
    this.keeper.addRestore(run, result.toolState);
    return this.resultOfRestore(run, body);
  }

  /** Returns undefined if the body was cut short. `evaluated` is the body, if that has been evaluated already. */
  async run(reason: string, evaluated: Body | undefined): Promise<FinishedRun | undefined> {
    const { call, context, files } = this.state;
    const found = await FoundOutputs.surveyWithWriters(this.state, this.knownOutputs);
    this.keeper.beginRun();
    call.report({ kind: 'runs', reason });
    const tracked = await TrackedRun.begin(this.state, found);
    let body: Body | undefined;
    try {
      body = await this.writing('run', () => call.run(evaluated));
    } finally {
      if (!body) await tracked.fail().then(({ left, toolState }) => this.keeper.addOutputs(left, toolState));
    }
    if (!body) return undefined;
    const { clock } = context.writes;
    const changes = await tracked.pass();
    const inputs = await files.surveyInputs(this.state.inputs);
    const run = this.runOf(changes.left, body, call.log());
    return { body, run, inputs, changes, fault: this.faultOf(changes), clock };
  }

  /** Records the run if the run can be trusted. Otherwise the record says only which files the run wrote. */
  record({ run, inputs, changes, fault }: FinishedRun, change: ChangeDuringRun | undefined): void {
    const { call } = this.state;
    const isTrusted = mayBeRecorded(change);
    const unrecorded = isTrusted ? fault?.reason : `its last run was not recorded: ${change!.reason}`;
    if (unrecorded === undefined) this.keeper.addRun(run, changes.toolState, inputs);
    else this.keeper.addOutputs(run, changes.toolState, unrecorded);

    // A recipe that is stored gives this reason when it is not.
    const notCleaned = call.origin && !fault ? undefined : reasonBesideOutputs(changes, this.state);
    if (notCleaned !== undefined) call.report({ kind: 'not cleaned', reason: notCleaned });
    if (fault && isTrusted) call.report({ kind: 'warning', message: fault.warning });
    else if (change && call.origin) call.report({ kind: 'not stored', reason: change.reason });
    else if (change && !isTrusted && this.keeper.isEnabled)
      call.report({ kind: 'not recorded', reason: change.reason, namesFile: change.kind !== 'unknown' });
  }

  async store({ body, changes, fault }: FinishedRun, change: ChangeDuringRun | undefined): Promise<void> {
    const archives = await this.archivesFor(body);
    // `--no-cache` is how a user gets rid of a bad archive, so the archive goes even if this run cannot be stored.
    if (this.state.context.noCache) await archives?.discard(changes);
    if (!change && !fault) await archives?.save(changes);
  }

  resultOfRun({ body, run, inputs, clock }: FinishedRun, change: ChangeDuringRun | undefined): BuildResult {
    // A run keeps its key if an input was rewritten with the same contents. Otherwise an install that touches its lock
    // file would stop every fresh checkout from restoring its dependants.
    const provenance = keepsKey(change) ? this.provenanceOf(run, body, mayBeRecorded(change)) : undefined;
    return { provenance, isRemade: true, seen: { inputs, outputs: run.outputs, clock } };
  }

  /** Says what a run would do, for `--plan`. The context's store must have been opened with `onlyLooks`. */
  async expect(): Promise<Expectation> {
    const { staleness } = this.check;
    if (staleness.reason === undefined)
      return { outcome: 'skip', reason: 'up to date', result: this.resultOfSkip(staleness) };
    const body = this.mayRestore ? (staleness.body ?? (await this.state.call.evaluate())) : undefined;
    const found = body && (await (await this.archivesFor(body))?.expect(this.knownOutputs));
    const unknown = { provenance: undefined };
    if (!found?.restored) {
      const notRestored = found?.reason ?? (this.mayRestore ? this.reasonForNoKey(body) : undefined);
      return { outcome: 'run', reason: staleness.reason, notRestored, result: unknown };
    }
    const result = found.left ? this.resultOfRestore(this.runOf(found.left, body!, undefined), body!) : unknown;
    return { outcome: 'restore', reason: reasonToRestore(staleness.reason, found.from), result };
  }

  private reasonForNoKey(body: Body | undefined): string {
    return body
      ? `jr cannot tell which inputs the dependency \`${keylessDependency(this.state)}\` was built from`
      : 'a `{{…}}` in its body cannot be evaluated before the recipe runs';
  }

  private faultOf({ after }: OutputChanges): OutputFault | undefined {
    const { call, files } = this.state;
    const unignored = after.unignoredOutput();
    if (unignored !== undefined) {
      const { message, help } = unignoredOutputError(unignored, files);
      return { warning: `${message}; ${help[0]}`, reason: `git did not ignore its output \`${unignored}\`` };
    }
    const missing = files.missingOutput();
    if (missing === undefined) return undefined;
    const warning = `\`${call.name}\` did not create its output \`${missing}\`, so the recipe will run again next time`;
    return { warning, reason: `its last run did not create its output \`${missing}\`` };
  }

  private resultOfSkip({ run, body, outputs }: UpToDate): BuildResult {
    const { inputs, clock } = this.state;
    return { provenance: this.provenanceOf({ ...run, outputs }, body), seen: { inputs, outputs, clock } };
  }

  private resultOfRestore(run: Run, body: Body): BuildResult {
    const seen = { inputs: this.state.inputs, outputs: run.outputs, clock: this.state.context.writes.clock };
    return { provenance: this.provenanceOf(run, body), isRemade: true, seen };
  }

  /** Returns undefined for a recipe that is not stored, or that has no key. */
  private async archivesFor(body: Body): Promise<Archives | undefined> {
    const { origin } = this.state.call;
    const facts = { ...this.state, body };
    const key = origin && storeKeyOf(facts);
    if (!origin || key === undefined) return undefined;
    const olderKeys = async (): Promise<string[]> => (await this.request.legacy()).keysFor(facts);
    const archives = await import('./restore/archives.js');
    return new archives.Archives(this.state, origin, key, olderKeys);
  }

  /** The latest snapshot of the outputs. With its hashes, unchanged files need not be read again. */
  private get knownOutputs(): Snapshot | undefined {
    return this.check.staleness.outputs ?? pastOutputsOf(this.state.record)[0]?.outputs;
  }

  private writing<T>(kind: 'run' | 'restore', work: () => Promise<T>): Promise<T> {
    const { call, context, files } = this.state;
    const isBuild = call.outputs.length > 0 || call.origin !== undefined;
    const writer = {
      name: call.name,
      outputs: files.outputs,
      mayWriteAnywhere: kind === 'run' && call.outputs.length === 0,
      isRestore: kind === 'restore',
      isBuild,
      directory: () => files.directory,
    };
    return context.writes.during(writer, work);
  }

  private runOf(left: OutputsLeft, body: Body, printed: Buffer | undefined): Run {
    return { ...left, fingerprint: fingerprintOf({ ...this.state, body }, this.state.salt), printed };
  }

  private provenanceOf(run: Run, body: Body, isTrusted: boolean = true): Provenance {
    return new RunProvenance({ ...this.state, body }, run, this.state.salt, isTrusted);
  }
}
