// Connects a recipe that has `jr:restore` to the store, and decides under which key its outputs go.
import { foldersOf } from '../../fileset/listing.js';
import { isBuildInfo } from '../../fileset/scratch.js';
import type { Snapshot } from '../../fileset/snapshot.js';
import { Stamps } from '../../fileset/stamps.js';
import { expectOutputs } from '../../fileset/survey.js';
import { narrowedKey } from '../recipe/fingerprint.js';
import { type OutputsLeft, OWNERSHIP, type ToolState } from '../record/record.js';
import type { CurrentState } from '../skip/current-state.js';
import type { Origin } from '../store/outputs.js';
import type { Hit, Lookup, Miss, Restored } from '../store/store.js';
import { findCheckoutPath, pathsOfCheckout } from './checkout-path.js';
import { type FoundOutput, FoundOutputs } from './found-outputs.js';
import { filesThatStay, isStoredBuildInfo, Replacement } from './replacement.js';
import { undeclaredStateFile } from './state-files.js';
import { filesBeside, reasonNotToStore, reasonOfStateFile } from './storable.js';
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

  async restore(known: Snapshot | undefined): Promise<Miss | (Hit & { left: OutputsLeft; toolState: ToolState })> {
    const { state } = this;
    const { files, record } = state;
    const found = await FoundOutputs.surveyWithWriters(state, known);
    const replacement = new Replacement(state, found);
    const startedAt = Date.now();
    const result = await this.restoreOver(found, replacement);
    const after = result.restored
      ? await files.surveyOutputs(found.snapshot, { startedAt, hashes: result.hashes })
      : undefined;
    replacement.finish(after);
    if (!result.restored) return result;
    // A file that already matched the archive keeps its owner, since an old archive may hold a user's files.
    const isWritten = (name: string, path: string): boolean =>
      result.paths.has(path) && (found.get(name)?.writers.length !== 0 || files.isExclusive(path));
    const left = found.claim(after!, (name, path) => (isWritten(name, path) ? 'written' : 'foreign'));
    const buildInfo = [...result.paths.keys()].filter((path) => isBuildInfo(path) && !files.outputs.matches(path));
    const undeclared = new Set([...buildInfo.map((path) => files.nameOf(path)), ...(record?.undeclared ?? [])]);
    return { ...result, left, toolState: { undeclared: [...undeclared] } };
  }

  /**
   * Says what `restore` would do, without writing anything. `left` is given only if no other file would stay among the
   * outputs.
   */
  async expect(known: Snapshot | undefined): Promise<Miss | (Hit & { left: OutputsLeft | undefined })> {
    const { state } = this;
    const { files, fingerprint } = state;
    const found = await FoundOutputs.surveyWithWriters(state, known);
    const result = await this.restoreOver(found, new Replacement(state, found));
    if (!result.restored) return result;
    const declared = result.expected!.filter(({ path }) => files.outputs.matches(path));
    const outputs = expectOutputs(declared, (path) => files.nameOf(path));
    const left = { arguments: fingerprint.arguments, outputs, own: OWNERSHIP.written.repeat(outputs.names.length) };
    return {
      ...result,
      left: filesThatStay(found, state).every(({ path }) => result.paths.has(path)) ? left : undefined,
    };
  }

  /** Stores what the run made, or says why not. */
  async save(changes: OutputChanges): Promise<void> {
    const { state } = this;
    const { call, files } = state;
    const reason = reasonNotToStore(changes, state);
    if (reason !== undefined) return call.report({ kind: 'not stored', reason });

    const beside = filesBeside(changes);
    const besidePaths = new Set(beside.map(({ path }) => path));
    const outputs = files.forStore(state.inputs);
    const left = changes.left.outputs;
    const isPacked = (path: string): boolean =>
      left.indexOf(files.nameOf(path)) !== undefined && !besidePaths.has(path) && !outputs.isInput(path);
    const declared = outputs.list().filter(isPacked);
    // The outputs are checked twice, since other recipes go on before the archive is written and while it is written.
    const isIntact = (): boolean => this.isAsLeft(changes, besidePaths);
    if (!isIntact()) return;
    let key = beside.length === 0 ? this.key : await this.keyBeside(beside, changes.before);
    const holder = call.restoresAnywhere ? undefined : await findCheckoutPath(declared, this.checkoutPaths);
    if (holder !== undefined) {
      key = narrowedKey(key, this.checkoutPaths);
      const wayOut = 'if the outputs work in other directories too, write `"jr:restore", "anywhere"`';
      call.report({
        kind: 'stored for this checkout',
        reason: `the output \`${files.nameOf(holder)}\` contains the checkout's absolute path; ${wayOut}`,
      });
    }
    // tsc can do without its notes, so notes that hold the checkout's path are left out.
    const notes = changes.buildInfo.filter((path) => isStoredBuildInfo(path, state));
    const paths =
      (await findCheckoutPath(notes, this.checkoutPaths)) === undefined ? [...declared, ...notes] : declared;
    await (await state.context.store()).save(key, this.origin, { ...outputs, list: () => paths }, call.log(), isIntact);
  }

  /** Drops every local archive that a restore could have found in place of this run. */
  async discard({ before }: OutputChanges): Promise<void> {
    const beside = filesThatStay(before, this.state);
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

  private async restoreOver(found: FoundOutputs, replacement: Replacement): Promise<Restored> {
    const stateFile = undeclaredStateFile(this.state);
    if (stateFile !== undefined) return { restored: false, reason: reasonOfStateFile(stateFile, this.state) };
    const store = await this.state.context.store();
    const beside = filesThatStay(found, this.state);
    const lookupsOf = (keys: readonly string[], kept: readonly FoundOutput[]): Lookup[] => {
      const destination = replacement.targetBeside(new Set(kept));
      return keys.map((key) => ({ key, destination }));
    };
    // A source among the outputs is an input, so an archive that was made without that source is of no use.
    const hasSources = beside.some((output) => found.isSource(output));
    const plainKeys = hasSources ? [] : this.variantsOf(this.key);
    const narrowedKeys = beside.length === 0 ? [] : this.variantsOf(await this.keyBeside(beside, found));
    const result = await store.restore([...lookupsOf(plainKeys, []), ...lookupsOf(narrowedKeys, beside)], this.origin);
    if (result.restored) return result;
    if (hasSources) return this.withAdvice(result);

    const otherKeys = (await this.fallbackKeys()).filter((key) => key !== this.key);
    const fallback = await store.restore(lookupsOf([...new Set(otherKeys)], []), this.origin);
    return fallback.restored || result.foundNoArchive ? fallback : this.withAdvice(result);
  }

  private withAdvice(miss: Miss): Miss {
    const { call, context, files } = this.state;
    const helps = context.showsReasons && !call.exclusiveOutputs && miss.obstacle && files.isIgnored(miss.obstacle);
    return helps
      ? { ...miss, reason: `${miss.reason}; with \`jr:cache\`, jr would move the file aside and restore the outputs` }
      : miss;
  }

  private variantsOf(key: string): string[] {
    return this.state.call.restoresAnywhere ? [key] : [key, narrowedKey(key, this.checkoutPaths)];
  }

  private async keyBeside(outputs: readonly FoundOutput[], { snapshot }: FoundOutputs): Promise<string> {
    const paths = outputs.map(({ path }) => path);
    const { digest, unreadDigest } = (await this.state.files.surveyAsOutputs(paths, snapshot)).summary;
    return narrowedKey(this.key, [digest, unreadDigest]);
  }
}
