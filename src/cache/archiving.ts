// Between a task with `jr:restore` and the store: which key, and whose files.
import type { Snapshot } from '../fileset/snapshot.js';
import type { Findings } from './check.js';
import { type Claimed, Claims } from './claims.js';
import type { DeclaredFiles } from './declared-files.js';
import { narrowedKey, placesLeftOut } from './key.js';
import type { Sharing } from './record.js';
import { anyHoldsText } from './store/holds-text.js';
import type { Origin, Outputs } from './store/outputs.js';
import type { Hit, Miss, Restored } from './store/store.js';
import type { Session, Task } from './task.js';

type Body = readonly string[];

/**
 * What a run makes beside files that are not its own may depend on them, as a build tool keeps what is there. So it
 * is stored without them, under a key that holds them.
 */
export class Archiving {
  private readonly claims: Claims;
  private claimedBeforeRun: Claimed | undefined;

  constructor(
    private readonly origin: Origin,
    private readonly task: Task,
    private readonly session: Session,
    private readonly files: DeclaredFiles,
    private readonly findings: Findings,
  ) {
    this.claims = new Claims(task, session, files, findings);
  }

  async restore(key: string, body: Body): Promise<Miss | (Hit & { readonly sharing: Sharing })> {
    const { claims } = this;
    const outputs = this.files.forStore(this.findings.inputs);
    const alone = await this.lookUp(key, body, { ...outputs, reasonToKeep: (path) => claims.reasonToKeep(path) });
    if (alone.restored) return { ...alone, sharing: claims.afterRestore() };

    const claimed = await claims.survey();
    if (claimed.paths.size === 0) return alone;
    const keeps = (path: string): boolean => claimed.paths.has(path);
    const beside = await this.lookUp(narrowedKey(key, claimed.digests), body, { ...outputs, keeps });
    return beside.restored ? { ...beside, sharing: claimed.aftermath().sharing } : alone;
  }

  async beforeRun(): Promise<void> {
    this.claimedBeforeRun = await this.claims.survey();
  }

  /** Stores the outputs, if there is a key. */
  async afterRun(key: string | undefined, body: Body, inputs: Snapshot): Promise<Sharing> {
    const { digests, aftermath } = this.claimedBeforeRun!;
    const { sharing, left, hasRemoved } = aftermath();
    if (key === undefined) return sharing;
    const outputs = this.files.forStore(inputs);
    if (left.size === 0) await this.save(key, body, outputs);
    else if (hasRemoved) {
      const reason = `it removed some files that were not its own, and left \`${sharing.foreign[0]}\``;
      this.task.report({ kind: 'not stored', reason });
    } else {
      const list = (): string[] => outputs.list().filter((path) => !left.has(path));
      await this.save(narrowedKey(key, digests), body, { ...outputs, list });
    }
    return sharing;
  }

  private async lookUp(key: string, body: Body, outputs: Outputs): Promise<Restored> {
    const { origin, task, session } = this;
    const store = await session.store();
    const result = await store.restore(key, origin, outputs);
    if (result.restored || result.isFinal) return result;
    const places = placesLeftOut(task, session, body);
    return places.length === 0 ? result : store.restore(narrowedKey(key, places), origin, outputs);
  }

  /** Outputs that hold the checkout's path are right only there. */
  private async save(key: string, body: Body, outputs: Outputs): Promise<void> {
    const { origin, task, session } = this;
    const places = placesLeftOut(task, session, body);
    const isTied = places.length > 0 && (await anyHoldsText(outputs.list(), places));
    await (await session.store()).save(isTied ? narrowedKey(key, places) : key, origin, outputs);
  }
}
