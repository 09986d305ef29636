// Stores a recipe's outputs under a key and puts them back, from this machine or from a server.
// No failure in here fails a run: the recipe runs instead, or is not stored.
import { isWithin, lastName, slashed } from '../../fileset/paths.js';
import { isFolderNote } from '../../fileset/scratch.js';
import type { ExpectedFile } from '../../fileset/survey.js';
import { type TemporaryDirectory, temporaryDirectory } from '../../system/files/temporary.js';
import { freeMemory } from '../../system/free-memory.js';
import { Limiter } from '../../system/limiter.js';
import { causeOf, orUndefined } from '../../system/os-error.js';
import type { Environment } from '../../system/platform.js';
import { pathsThatAreRight } from './compare.js';
import { expectedFilesOf } from './contents.js';
import { type Draft, LocalStore } from './local.js';
import { isLog, type Member } from './member.js';
import { pathOf } from './names.js';
import { OpenFile } from './open-file.js';
import type { Origin, Outputs, RestoreTarget } from './outputs.js';
import { planRestore, stepsOf } from './plan.js';
import { putBack } from './put-back.js';
import { RemoteCache, settingsFault } from './remote.js';
import { BadArchive, BadSignature, checkSeal } from './seal.js';
import { DEFAULT_MAX_BYTES, type StoreSettings, storeSettings } from './settings.js';
import { type Archive, isBulky, readArchive } from './unpack.js';

export interface StoreOptions {
  readonly environment: Environment;
  warn(message: string): void;
  /** This signal ends waits and long copies, without a warning. */
  readonly signal?: AbortSignal;
  /** Whether a restore stops short of writing the outputs, and leaves the store as it was. */
  readonly onlyLooks?: boolean;
}

type Tier = 'local' | 'remote';
export type Miss = {
  readonly restored: false;
  readonly reason: string;
  /** The path of a file that the restore would have had to touch. */
  readonly obstacle?: string;
  readonly isFinal?: boolean;
  readonly foundNoArchive?: boolean;
};
export type Hit = {
  readonly restored: true;
  readonly from: Tier;
  /** What the run printed, if the archive has a log. */
  readonly log: Buffer | undefined;
  /** The paths that the archive has. */
  readonly paths: Pick<ReadonlySet<string>, 'has' | 'keys'>;
  /** The hashes of the files that were written from memory, by path, so that they need not be read back. */
  readonly hashes: ReadonlyMap<string, string>;
  /** With `onlyLooks`, these are the files that a restore would have left. */
  readonly expected?: readonly ExpectedFile[] | undefined;
};
export type Restored = Hit | Miss;

/** One key under which a fitting archive may be stored. */
export interface Lookup {
  readonly key: string;
  readonly destination: RestoreTarget;
}

/** Each run has one store. */
export class Store {
  private readonly settings: StoreSettings;
  private readonly remote: RemoteCache | undefined;
  private readonly local: LocalStore | undefined;
  /** A temporary store takes the place of one that cannot be written, so that the server is still of use. */
  private spare: { readonly store: LocalStore; readonly directory: TemporaryDirectory } | undefined;
  private readonly warned = new Set<string>();
  /** The limit keeps memory from growing with the number of recipes that run at once. */
  private readonly copying = new Limiter(12);
  private readonly holdingBulky = new Limiter(2);
  private readonly uploading = new Limiter(4);
  private readonly uploads: Promise<void>[] = [];
  private hasGrown = false;
  private readonly stop = (): void => this.remote?.close();

  constructor(private readonly options: StoreOptions) {
    this.settings = storeSettings(options.environment);
    const { directory, remote, signingKey } = this.settings;
    this.local = directory === undefined ? undefined : new LocalStore(directory);
    const fault = remote && settingsFault(remote);
    if (fault) this.warn(`going on without the remote cache: ${fault}`);
    else if (remote) this.remote = new RemoteCache(remote, signingKey, (trouble) => this.warn(trouble, 'server'));
    if (options.signal?.aborted) this.stop();
    options.signal?.addEventListener('abort', this.stop);
  }

  /** Restores the first archive that fits. The server is asked only if no local archive fits. */
  async restore(lookups: readonly Lookup[], origin: Origin): Promise<Restored> {
    let miss: Miss | undefined;
    const remaining: Lookup[] = [];
    for (const lookup of lookups) {
      const result = await this.restoreLocal(lookup, origin);
      if (result?.restored) return result;
      miss ??= result;
      if (!result?.isFinal) remaining.push(lookup);
    }
    for (const lookup of remaining) {
      const result = this.remote?.isAvailable ? await this.restoreRemote(this.remote, lookup, origin) : undefined;
      if (result?.restored) return result;
      miss = result ?? miss;
    }
    return miss ?? { restored: false, reason: this.reasonForNone(), foundNoArchive: true };
  }

  /** The archive is dropped unless `isIntact` holds once it is written. The upload goes on in the background, until `finish`. */
  async save(
    key: string,
    origin: Origin,
    outputs: Outputs,
    log?: Buffer,
    isIntact: () => boolean = () => true,
  ): Promise<void> {
    const { signingKey } = this.settings;
    const { signal } = this.options;
    await this.copying.run(async () => {
      const draft = this.draft();
      if (!draft) return;
      try {
        const { writeArchive } = await import('./pack.js');
        await writeArchive(draft.descriptor, key, this.withoutStore(outputs), { signingKey, signal, log });
        if (!isIntact()) return;
        this.add(key, origin, draft);
        this.uploads.push(this.uploading.run(() => this.upload(key, origin)));
      } catch (error) {
        this.warn(`cannot store the outputs of \`${origin.name}\`: ${causeOf(error)}`);
      } finally {
        draft.discard();
      }
    });
  }

  /** Drops archives from the local store. The protocol has no way to drop an archive from a server. */
  discard(keys: readonly string[]): void {
    for (const key of keys) orUndefined(() => this.local?.remove(key));
  }

  async finish(): Promise<void> {
    await Promise.all(this.uploads);
    this.stop();
    this.options.signal?.removeEventListener('abort', this.stop);
    this.spare?.directory.remove();
    if (this.hasGrown) this.local?.shrinkTo(this.settings.maxBytes);
  }

  private async restoreLocal(lookup: Lookup, origin: Origin): Promise<Restored | undefined> {
    return this.copying.run(async () => {
      const file = this.local?.open(lookup.key);
      if (!file) return undefined;
      const result = await this.unpack(file, lookup, origin, 'local').finally(() => file.close());
      if (result.restored && !this.options.onlyLooks) this.local!.markUsed(lookup.key);
      return result;
    });
  }

  private async restoreRemote(remote: RemoteCache, lookup: Lookup, origin: Origin): Promise<Restored | undefined> {
    const { key } = lookup;
    const draft = this.draft();
    if (!draft) return undefined;
    let file: OpenFile | undefined;
    try {
      const found = await remote.download(key, draft.descriptor, Math.max(this.settings.maxBytes, DEFAULT_MAX_BYTES));
      if (!found) return undefined;
      file = new OpenFile(draft.path);
      if (!(await remote.agreesWithTag(file, key, found.tag))) throw new BadSignature('has a wrong signature');
      const result = await this.copying.run(() => this.unpack(file!, lookup, origin, 'remote'));
      if (result.restored && !this.options.onlyLooks) orUndefined(() => this.add(key, origin, draft));
      return result;
    } catch (error) {
      return this.miss(error, origin, 'remote');
    } finally {
      file?.close();
      draft.discard();
    }
  }

  private async unpack(file: OpenFile, lookup: Lookup, origin: Origin, from: Tier): Promise<Restored> {
    const restore = async (): Promise<Restored> => {
      const archive = await readArchive(file, this.options.signal);
      try {
        return await this.restoreFrom(archive, lookup.destination, from);
      } finally {
        if ('tar' in archive) freeMemory(archive.tar);
      }
    };
    try {
      await checkSeal(file, lookup.key, this.settings.signingKey);
      return await (isBulky(file) ? this.holdingBulky.run(restore) : restore());
    } catch (error) {
      return this.miss(error, origin, from);
    }
  }

  private async restoreFrom(archive: Archive, destination: RestoreTarget, from: Tier): Promise<Restored> {
    this.options.signal?.throwIfAborted();
    // Older versions stored a `.DS_Store` like any output.
    const isUnwanted = ({ name }: Member): boolean =>
      isFolderNote(lastName(name)) && !destination.declares(pathOf(name, destination.directory) ?? '');
    const members = archive.members.filter((member) => !isLog(member) && !isUnwanted(member));
    const plan = planRestore(members, this.withoutStore(destination));
    const steps = stepsOf(plan, await pathsThatAreRight(archive, plan), destination);
    if ('obstacle' in steps) return { restored: false, ...steps, isFinal: true };
    const expected = this.options.onlyLooks ? await expectedFilesOf(archive, plan.members) : undefined;
    const hashes = expected ? new Map<string, string>() : await putBack(archive, steps, destination);
    return { restored: true, from, log: archive.log, paths: plan.members, hashes, expected };
  }

  private miss(error: unknown, { name }: Origin, from: Tier): Miss {
    const isBadArchive = error instanceof BadArchive;
    const reason = isBadArchive
      ? `its archive in the ${from === 'remote' ? 'remote ' : ''}cache ${error.message}`
      : causeOf(error);
    // A new signing key, or a proxy that answers with a page of its own, spoils every archive alike.
    const isGeneral = error instanceof BadSignature || (isBadArchive && from === 'remote');
    this.warn(`cannot restore \`${name}\`: ${reason}`, isGeneral ? 'archives' : undefined);
    // Another copy of the archive would meet the same obstacle on disk.
    return { restored: false, reason, isFinal: !isBadArchive };
  }

  private reasonForNone(): string {
    if (!this.settings.remote) return 'the cache has nothing for these inputs';
    return this.remote?.isAvailable
      ? 'neither the local nor the remote cache has anything for these inputs'
      : 'the cache has nothing for these inputs, and the remote cache is not available';
  }

  private async upload(key: string, { name }: Origin): Promise<void> {
    if (!this.remote?.isWritable) return;
    const file = (this.spare?.store ?? this.local)?.open(key);
    if (file) await this.remote.upload(key, file, name).finally(() => file.close());
  }

  private draft(): Draft | undefined {
    try {
      const store = this.spare?.store ?? this.local;
      if (!store) throw new Error('there is no cache directory; set `JR_CACHE_DIR`');
      return store.draft();
    } catch (error) {
      const place = this.local ? ` at \`${this.local.directory}\`` : '';
      this.warn(`cannot write to the cache${place}: ${causeOf(error)}`, 'store');
      if (this.spare || !this.remote?.isAvailable) return undefined;
      const directory = orUndefined(() => temporaryDirectory());
      this.spare = directory && { directory, store: new LocalStore(directory.path) };
      return this.spare && this.draft();
    }
  }

  private add(key: string, origin: Origin, draft: Draft): void {
    (this.spare?.store ?? this.local)!.add(key, origin, draft);
    this.hasGrown = true;
  }

  /** `JR_CACHE_DIR` may lie among the outputs, as in `build/cache`. */
  private withoutStore(outputs: Outputs): Outputs {
    if (!this.local) return outputs;
    const store = slashed(this.local.directory);
    if (!outputs.bases.some((base) => isWithin(store, base))) return outputs;
    return { ...outputs, isInput: (path) => isWithin(path, store) || outputs.isInput(path) };
  }

  /** A run gives only the first warning on each topic. */
  private warn(message: string, topic: string = message): void {
    if (this.warned.has(topic) || this.options.signal?.aborted) return;
    this.warned.add(topic);
    this.options.warn(message);
  }
}

export function openStore(options: StoreOptions): Store {
  return new Store(options);
}
