// What the outputs of a cached recipe were made from, for its dependants.
import { isInPackages } from '../../fileset/paths.js';
import { UNREAD } from '../../fileset/snapshot.js';
import type { Provenance } from '../recipe/dependency-result.js';
import {
  digestOfRun,
  type Facts,
  fingerprintOf,
  listedIn,
  type NamedHash,
  narrowedKey,
  storeKeyOf,
} from '../recipe/fingerprint.js';
import { OWNERSHIP, type Run } from '../record/record.js';

/**
 * Large outputs are known by their stamps and never read, so a dependant's key lacks their contents, and has this
 * recipe's key in their place. That is right only for files that this run wrote, and for installed packages, which
 * every install brings up to date. This function says whether there are any other unread files.
 */
function hasUnreadLeftovers({ outputs, own }: Run): boolean {
  if (outputs.summary.unreadDigest === '') return false;
  return outputs.names.some((name, index) => {
    if (outputs.hashAt(index) !== UNREAD || own[index] === OWNERSHIP.written || isInPackages(name)) return false;
    return outputs.stamps.kind(index) !== 'directory';
  });
}

function keyOfRun(facts: Facts, run: Run): string | undefined {
  const key = storeKeyOf(facts);
  return key !== undefined && hasUnreadLeftovers(run) ? narrowedKey(key, [run.outputs.summary.unreadDigest]) : key;
}

export class RunProvenance implements Provenance {
  readonly digest: string;
  readonly listed: readonly NamedHash[];
  /** The key is worked out on first use, since an unchanged run needs no key. */
  private known: { readonly key: string | undefined } | undefined;

  /** If `isTrusted` is false, the digest matches no dependant's record. */
  constructor(
    readonly facts: Facts,
    readonly run: Run,
    readonly salt: string,
    readonly isTrusted: boolean = true,
  ) {
    this.digest = isTrusted ? digestOfRun(facts.inputs, run.fingerprint) : crypto.randomUUID();
    this.listed = listedIn(run.fingerprint);
  }

  /** A key is made from the keys of the dependencies. The walk uses a stack, so that a chain may have any length. */
  key(): string | undefined {
    const pending: RunProvenance[] = [this];
    for (let next = pending.at(-1); next; next = pending.at(-1)) {
      const earlier = next.known ? [] : dependenciesOf(next.facts).filter(({ known }) => !known);
      pending.push(...earlier);
      if (earlier.length > 0) continue;
      next.known ??= { key: keyOfRun(next.facts, next.run) };
      pending.pop();
    }
    return this.known!.key;
  }
}

function dependenciesOf({ dependencies }: Facts): RunProvenance[] {
  return dependencies.map(({ result }) => result.provenance).filter((each) => each instanceof RunProvenance);
}

/** A service is never skipped and has no record, so it is described only by what it is started with. */
export class ServiceProvenance implements Provenance {
  readonly digest: string;

  constructor(readonly facts: Facts) {
    // These hashes are stored only as part of a dependant's salted hash, so they need no salt of their own.
    this.digest = digestOfRun(facts.inputs, fingerprintOf(facts, ''));
  }

  key(): string | undefined {
    return storeKeyOf(this.facts);
  }
}
