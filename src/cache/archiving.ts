// Between a task with `jr:restore` and the store: which key, and whose files.
import type { Snapshot } from '../fileset/snapshot.js';
import type { Findings } from './check.js';
import { type Aftermath, Claims } from './claims.js';
import type { DeclaredFiles } from './declared-files.js';
import { keyInPlace, placesLeftOut } from './key.js';
import type { Sharing } from './record.js';
import { anyHoldsText } from './store/holds-text.js';
import type { Origin } from './store/outputs.js';
import type { Restored } from './store/store.js';
import type { Session, Task } from './task.js';

export class Archiving {
  private readonly claims: Claims;
  private aftermath: (() => Aftermath) | undefined;

  constructor(
    private readonly origin: Origin,
    private readonly task: Task,
    private readonly session: Session,
    private readonly files: DeclaredFiles,
    private readonly findings: Findings,
  ) {
    this.claims = new Claims(task, session, files, findings);
  }

  async restore(key: string, body: readonly string[]): Promise<Restored> {
    const { origin, task, session, files, findings, claims } = this;
    const store = await session.store();
    const outputs = { ...files.forStore(findings.inputs), reasonToKeep: (path: string) => claims.reasonToKeep(path) };
    const result = await store.restore(key, origin, outputs);
    if (result.restored || result.isFinal) return result;
    const places = placesLeftOut(task, session, body);
    return places.length === 0 ? result : store.restore(keyInPlace(key, places), origin, outputs);
  }

  afterRestore(): Sharing {
    return this.claims.afterRestore();
  }

  async beforeRun(): Promise<void> {
    this.aftermath = await this.claims.watch();
  }

  /** Stores the outputs, if there is a key and all of them are the recipe's own. */
  async afterRun(key: string | undefined, body: readonly string[], inputs: Snapshot): Promise<Sharing> {
    const { foreign, clears, reason } = this.aftermath!();
    if (reason)
      this.task.report({ kind: 'not stored', reason: `it did not write \`${foreign[0]}\`, which is ${reason}` });
    else if (key !== undefined) await this.save(key, body, inputs);
    return { foreign, clears };
  }

  private async save(key: string, body: readonly string[], inputs: Snapshot): Promise<void> {
    const { origin, task, session, files } = this;
    const outputs = files.forStore(inputs);
    const places = placesLeftOut(task, session, body);
    const isTied = places.length > 0 && (await anyHoldsText(outputs.list(), places));
    await (await session.store()).save(isTied ? keyInPlace(key, places) : key, origin, outputs);
  }
}
