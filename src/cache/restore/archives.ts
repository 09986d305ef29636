// Connects a recipe that has `jr:restore` to the store: under which key its outputs go, and what a restore may touch.
import type { Stats } from 'node:fs';
import { foldersOf } from '../../fileset/listing.js';
import type { Snapshot } from '../../fileset/snapshot.js';
import { Stamps } from '../../fileset/stamps.js';
import { expectOutputs } from '../../fileset/survey.js';
import { narrowedKey } from '../recipe/fingerprint.js';
import { type OutputsLeft, OWNERSHIP } from '../record/record.js';
import type { CurrentState } from '../skip/current-state.js';
import type { Origin, RestoreTarget, Standing } from '../store/outputs.js';
import type { Hit, Lookup, Miss, Restored } from '../store/store.js';
import { findCheckoutPath, pathsOfCheckout } from './checkout-path.js';
import { type FoundOutput, FoundOutputs } from './found-outputs.js';
import { filesBeside, reasonNotToStore } from './storable.js';
import type { OutputChanges } from './tracked-run.js';

/**
 * Two things narrow a recipe's key. One is the files among its outputs that it did not make, since it may have read
 * them. The other is the checkout's path, if the outputs hold it.
 */
export class Archives {
  private readonly checkoutPaths: readonly string[];

  constructor(
    private readonly state: CurrentState,
    private readonly origin: Origin,
    private readonly key: string,
    /** The keys to try if the store has nothing under `key`. These keys are never narrowed. */
    private readonly fallbackKeys: () => Promise<string[]>,
  ) {
    this.checkoutPaths = pathsOfCheckout(state);
  }

  async restore(known: Snapshot | undefined): Promise<Miss | (Hit & { readonly left: OutputsLeft })> {
    const { state } = this;
    const found = await FoundOutputs.surveyWithWriters(state, known);
    const startedAt = Date.now();
    const result = await this.restoreOver(found);
    if (!result.restored) return result;
    const after = await state.files.surveyOutputs(found.snapshot, { startedAt, hashes: result.hashes });
    // A file that already matched the archive keeps its owner, since an old archive may hold a user's files.
    const isWritten = (name: string, path: string): boolean =>
      result.has(path) && found.get(name)?.writers.length !== 0;
    return { ...result, left: found.claim(after, (name, path) => (isWritten(name, path) ? 'written' : 'foreign')) };
  }

  /**
   * Says what `restore` would do, without writing anything. `left` is given only if no other file would stay among the
   * outputs.
   */
  async expect(known: Snapshot | undefined): Promise<{ from: Hit['from']; left: OutputsLeft | undefined } | undefined> {
    const { files, fingerprint } = this.state;
    const found = await FoundOutputs.surveyWithWriters(this.state, known);
    const result = await this.restoreOver(found);
    if (!result.restored) return undefined;
    const outputs = expectOutputs(result.expected!, (path) => files.nameOf(path));
    const left = { arguments: fingerprint.arguments, outputs, own: OWNERSHIP.written.repeat(outputs.names.length) };
    return {
      from: result.from,
      left: this.filesThatStay(found).every(({ path }) => result.has(path)) ? left : undefined,
    };
  }

  /** Stores what the run made, or says why not. */
  async save(changes: OutputChanges): Promise<void> {
    const { state } = this;
    const { call, files } = state;
    const reason = reasonNotToStore(changes);
    if (reason !== undefined) return call.report({ kind: 'not stored', reason });

    const beside = filesBeside(changes);
    const besidePaths = new Set(beside.map(({ path }) => path));
    const outputs = files.forStore(state.inputs);
    const left = changes.left.outputs;
    const isPacked = (path: string): boolean =>
      left.indexOf(files.nameOf(path)) !== undefined && !besidePaths.has(path) && !outputs.isInput(path);
    const paths = outputs.list().filter(isPacked);
    // The outputs are checked twice, since other recipes go on before the archive is written and while it is written.
    const isIntact = (): boolean => this.isAsLeft(changes, besidePaths);
    if (!isIntact()) return;
    let key = beside.length === 0 ? this.key : await this.keyBeside(beside, changes.before);
    const holder = call.restoresAnywhere ? undefined : await findCheckoutPath(paths, this.checkoutPaths);
    if (holder !== undefined) {
      key = narrowedKey(key, this.checkoutPaths);
      const wayOut = 'if that does no harm, write `"jr:restore", "anywhere"`';
      call.report({
        kind: 'stored for this checkout',
        reason: `\`${files.nameOf(holder)}\` holds its path; ${wayOut}`,
      });
    }
    await (await state.context.store()).save(key, this.origin, { ...outputs, list: () => paths }, call.log(), isIntact);
  }

  /** Drops every local archive that a restore could have found in place of this run. */
  async discard({ before }: OutputChanges): Promise<void> {
    const beside = this.filesThatStay(before);
    const narrowed = beside.length === 0 ? [] : this.variantsOf(await this.keyBeside(beside, before));
    (await this.state.context.store()).discard([
      ...this.variantsOf(this.key),
      ...(await this.fallbackKeys()),
      ...narrowed,
    ]);
  }

  /** Whether the outputs that go into the archive are still as the run left them. If not, jr says which is not. */
  private isAsLeft({ after }: OutputChanges, besidePaths: ReadonlySet<string>): boolean {
    const outputs = after.all.filter(({ path }) => !besidePaths.has(path));
    const now = Stamps.take(foldersOf(outputs.map(({ path }) => path)), false);
    const changed = outputs.find(({ index }, at) => !after.snapshot.stamps.isSame(index, now, at));
    if (changed)
      this.state.call.report({ kind: 'not stored', reason: `output \`${changed.name}\` changed after the run` });
    return !changed;
  }

  private async restoreOver(found: FoundOutputs): Promise<Restored> {
    const store = await this.state.context.store();
    const beside = this.filesThatStay(found);
    const lookupsOf = (keys: readonly string[], kept: readonly FoundOutput[]): Lookup[] => {
      const destination = this.destinationOf(found, new Set(kept));
      return keys.map((key) => ({ key, destination }));
    };
    // A source among the outputs is an input, so an archive that was made without that source is of no use.
    const hasSources = beside.some((output) => found.isSource(output));
    const plainKeys = hasSources ? [] : this.variantsOf(this.key);
    const narrowedKeys = beside.length === 0 ? [] : this.variantsOf(await this.keyBeside(beside, found));
    const result = await store.restore([...lookupsOf(plainKeys, []), ...lookupsOf(narrowedKeys, beside)], this.origin);
    if (result.restored || hasSources) return result;

    const otherKeys = (await this.fallbackKeys()).filter((key) => key !== this.key);
    const fallback = await store.restore(lookupsOf([...new Set(otherKeys)], []), this.origin);
    return fallback.restored || result.foundNoArchive ? fallback : result;
  }

  private variantsOf(key: string): string[] {
    return this.state.call.restoresAnywhere ? [key] : [key, narrowedKey(key, this.checkoutPaths)];
  }

  private async keyBeside(outputs: readonly FoundOutput[], { snapshot }: FoundOutputs): Promise<string> {
    const paths = outputs.map(({ path }) => path);
    const { digest, unreadDigest } = (await this.state.files.surveyAsOutputs(paths, snapshot)).summary;
    return narrowedKey(this.key, [digest, unreadDigest]);
  }

  private filesThatStay(found: FoundOutputs): FoundOutput[] {
    return found.files.filter((output) => !this.mayRemove(found, output));
  }

  /** Outputs that were made with other arguments stay, as they would after a run, unless the recipe has `jr:clean`. */
  private mayRemove(found: FoundOutputs, output: FoundOutput): boolean {
    const { call, fingerprint } = this.state;
    return (
      found.isEarlierOutput(output) && (call.cleans || output.writers.every((each) => each === fingerprint.arguments))
    );
  }

  private destinationOf(found: FoundOutputs, kept: ReadonlySet<FoundOutput>): RestoreTarget {
    const { files, inputs } = this.state;
    const standingOf = (path: string, stats: Stats): Standing => {
      const output = found.get(files.nameOf(path));
      // A download takes time, in which a user may have saved the file.
      if (!output || !found.snapshot.stamps.describes(output.index, stats)) return 'foreign';
      if (kept.has(output)) return 'kept';
      if (this.mayRemove(found, output)) return 'removable';
      return output.writers.length > 0 ? 'replaceable' : 'foreign';
    };
    return { ...files.forStore(inputs), standingOf };
  }
}
