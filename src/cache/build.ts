// What follows from one check of a recipe: it is skipped, restored or run.
import { isInPackages } from '../fileset/paths.js';
import { type Snapshot, UNREAD } from '../fileset/snapshot.js';
import type { BuildResult, Provenance } from './dependency-result.js';
import { areSame, digestOfRun, fingerprintOf, keylessDependency, narrowedKey, storeKeyOf } from './fingerprint.js';
import type { Body } from './recipe.js';
import { RecordKeeper } from './record/keeper.js';
import { OWNERSHIP, pastOutputsOf, type Run } from './record/record.js';
import type { Archives } from './restore/archives.js';
import { type OutputChanges, TrackedRun } from './restore/tracked-run.js';
import { changeDuringRun } from './skip/change-during-run.js';
import type { CurrentState } from './skip/current-state.js';
import type { Stale, Staleness, UpToDate } from './skip/staleness.js';

/**
 * A dependant's key has the contents of these outputs only as far as they are read. The recipe's key stands in for the
 * rest, which is right only for files that the run wrote, and for packages, which an install brings into line.
 */
function hasUnreadLeftovers({ outputs, own }: Run): boolean {
  if (outputs.summary.unreadDigest === '') return false;
  return outputs.names.some((name, index) => {
    if (outputs.hashAt(index) !== UNREAD || own[index] === OWNERSHIP.written || isInPackages(name)) return false;
    return outputs.stamps.kind(index) !== 'directory';
  });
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
    const { call, inputs, record } = this.state;
    return (
      staleness.reason === undefined &&
      staleness.outputs.repeats(staleness.run.outputs) &&
      inputs.repeats(record!.inputs) &&
      areSame(call.inputs, record!.inputPatterns)
    );
  }

  async perform(): Promise<BuildResult> {
    const { staleness } = this;
    const { call, context, fingerprint } = this.state;
    const requested = context.requested.get(call.name) ?? new Set();
    context.requested.set(call.name, requested.add(fingerprint.arguments));
    if (staleness.reason === undefined) return this.skip(staleness);
    if (!call.origin || context.noCache) return this.run(staleness);
    const body = staleness.body ?? (await call.evaluate());
    return (await this.restore(body)) ?? this.run({ ...staleness, body });
  }

  private skip({ run, body, outputs }: UpToDate): BuildResult {
    if (!this.writesNothing) this.record.refresh(run, outputs);
    this.state.call.report({ kind: 'skipped' });
    return { provenance: this.provenanceOf({ ...run, outputs }, body), seen: { outputs, clock: this.clock } };
  }

  private async restore(body: Body | undefined): Promise<BuildResult | undefined> {
    const { call, context, files, salt } = this.state;
    const miss = (reason: string): undefined => void call.report({ kind: 'not restored', reason });
    if (!body) return miss('its body cannot be evaluated ahead');
    const archives = await this.archivesFor(body);
    if (!archives) return miss(`it is not known what \`${keylessDependency(this.state)}\` was made from`);
    const result = await this.writing(() => archives.restore(this.knownOutputs));
    if (!result.restored) return miss(result.reason);
    const missing = files.missingOutput();
    if (missing !== undefined) return miss(`its archive lacks \`${missing}\``);
    call.report({ kind: 'restored', from: result.from });
    const run = { ...result.left, fingerprint: fingerprintOf({ ...this.state, body }, salt) };
    this.record.addRestore(run);
    const seen = { outputs: run.outputs, clock: context.writes.clock };
    return { provenance: this.provenanceOf(run, body), isRemade: true, seen };
  }

  private async run({ reason, body: evaluated }: Stale): Promise<BuildResult> {
    const { call } = this.state;
    this.record.beginRun();
    call.report({ kind: 'runs', reason });
    const tracked = await TrackedRun.begin(this.state, this.knownOutputs);
    let body: Body | undefined;
    try {
      body = await this.writing(() => call.run(evaluated));
    } finally {
      if (!body) await tracked.end().then(({ left, doubts }) => this.record.addOutputs(left, doubts));
    }
    return body ? this.conclude(body, tracked) : { provenance: undefined };
  }

  /** Records and stores a successful run, as far as it can be trusted. */
  private async conclude(body: Body, tracked: TrackedRun): Promise<BuildResult> {
    const { call, context, files, salt } = this.state;
    const { clock } = context.writes;
    const inputs = await files.surveyInputs(this.state.inputs);
    const change = await changeDuringRun(this.state, inputs);
    const changes = await tracked.end();
    const run = { ...changes.left, fingerprint: fingerprintOf({ ...this.state, body }, salt) };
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

    const result = { provenance: this.provenanceOf(run, body), isRemade: true, seen: { outputs: run.outputs, clock } };
    if (isTrusted) return result;
    if (change.kind === 'content') return { ...result, provenance: undefined };
    // The key stays, or an install that touches its lock file would keep every fresh checkout from restoring.
    return { ...result, provenance: { ...result.provenance, digest: crypto.randomUUID() } };
  }

  private async store(body: Body, changes: OutputChanges, isSound: boolean): Promise<void> {
    const archives = await this.archivesFor(body);
    // `--no-cache` is the way to be rid of a bad archive, even if this run cannot take its place.
    if (this.state.context.noCache) await archives?.discard(changes);
    if (isSound) await archives?.save(changes);
  }

  /** Undefined for a recipe that is not stored, or has no key. */
  private async archivesFor(body: Body): Promise<Archives | undefined> {
    const { origin } = this.state.call;
    const key = origin && storeKeyOf({ ...this.state, body });
    if (key === undefined) return undefined;
    return new (await import('./restore/archives.js')).Archives(this.state, origin!, key);
  }

  /** A snapshot whose hashes spare reading the outputs again. */
  private get knownOutputs(): Snapshot | undefined {
    return this.staleness.outputs ?? pastOutputsOf(this.state.record)[0]?.outputs;
  }

  private writing<T>(work: () => Promise<T>): Promise<T> {
    const { call, context, files } = this.state;
    const writer = { name: call.name, outputs: files.outputs, mayWriteAnywhere: call.outputs.length === 0 };
    return context.writes.during(writer, work);
  }

  private provenanceOf(run: Run, body: Body): Provenance {
    const { state } = this;
    const workOutKey = (): string | undefined => {
      const key = storeKeyOf({ ...state, body });
      const isNarrowed = key !== undefined && hasUnreadLeftovers(run);
      return isNarrowed ? narrowedKey(key, [run.outputs.summary.unreadDigest]) : key;
    };
    let known: string | undefined;
    return { digest: digestOfRun(state.inputs, run.fingerprint), key: () => (known ??= workOutKey()) };
  }
}
