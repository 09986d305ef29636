// Brings a recipe's outputs up to date, while no other run works on them.
import { JrError } from '../diagnostics/error.js';
import { Build } from './build.js';
import type { CacheContext } from './context.js';
import { DeclaredFiles } from './declared-files.js';
import { type BuildResult, DependencyResult } from './dependency-result.js';
import { lockEntry } from './directory.js';
import type { CachedRecipe } from './recipe.js';
import { RecordFile } from './record/file.js';
import { recordPath } from './record/record.js';
import { currentStateOf } from './skip/current-state.js';
import { NO_CACHE, stalenessOf } from './skip/staleness.js';

/** Its own, or else one under a former name. */
export function recordOf(call: CachedRecipe): RecordFile | undefined {
  const own = RecordFile.read(recordPath(call.identity));
  const formerPaths = own ? [] : call.formerNames().map(({ identity }) => recordPath(identity));
  return own ?? formerPaths.map((path) => RecordFile.read(path)).find(Boolean);
}

class Update {
  private readonly path: string;

  constructor(
    private readonly call: CachedRecipe,
    private readonly context: CacheContext,
    private readonly files: DeclaredFiles,
  ) {
    this.path = recordPath(call.identity);
  }

  async perform(): Promise<BuildResult> {
    // A record is replaced in one step, so it can be read without the lock.
    const file = recordOf(this.call);
    if (this.context.noCache && !file) return this.withoutRecord();
    const build = await this.check(file);
    return build.writesNothing ? build.perform() : this.underLock(build, file);
  }

  private async check(file: RecordFile | undefined): Promise<Build> {
    const { clock } = this.context.writes;
    const state = await currentStateOf(this.call, this.context, this.files, this.path, file);
    return new Build(state, await stalenessOf(state), clock);
  }

  /** `--no-cache` starts a record only for a recipe that must know its own files. It needs no inputs to run. */
  private async withoutRecord(): Promise<BuildResult> {
    const { call, context, files } = this;
    const build = await this.check(undefined).catch((error: unknown) => {
      if (!(error instanceof JrError)) throw error;
    });
    if (!build) {
      call.report({ kind: 'runs', reason: NO_CACHE });
      const writer = { name: call.name, outputs: files.outputs, mayWriteAnywhere: true };
      await context.writes.during(writer, () => call.run(undefined));
      return { provenance: undefined, isRemade: true };
    }
    if (call.origin || call.cleans) return this.underLock(build, undefined);
    build.record.isEnabled = false;
    return build.perform();
  }

  /** `build` comes from checking against `file`. It is checked again if another run has had its turn since. */
  private async underLock(build: Build, file: RecordFile | undefined): Promise<BuildResult> {
    let hasWaited = false;
    const wait = (work: Promise<void>): Promise<void> => {
      hasWaited = true;
      return this.context.wait(work);
    };
    let release: () => void;
    try {
      release = await lockEntry(this.path, wait, (pid) => this.call.report({ kind: 'waiting', pid }));
    } catch (error) {
      if (error instanceof JrError) throw error;
      build.record.giveUp(error);
      return build.perform();
    }
    try {
      const latest = recordOf(this.call);
      const isOvertaken = hasWaited || latest?.firstLine !== file?.firstLine;
      return await (isOvertaken ? await this.check(latest) : build).perform();
    } finally {
      release();
    }
  }
}

/** Undefined if the recipe has to run and may not. */
export async function bringUpToDate(call: CachedRecipe, context: CacheContext): Promise<DependencyResult | undefined> {
  const files = new DeclaredFiles(call, context);
  const result = await new Update(call, context, files).perform();
  return result.isLeftAlone ? undefined : new DependencyResult(call, files, context.writes, result);
}
