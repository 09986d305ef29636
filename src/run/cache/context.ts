// What the cache is told about the run as a whole.
import { resolve } from 'node:path';
import type { CacheContext } from '../../cache/recipe/context.js';
import { Rechecks } from '../../cache/recipe/rechecks.js';
import { ResultTracker } from '../../cache/recipe/result-tracker.js';
import type { Store } from '../../cache/store/store.js';
import { IgnoredFiles } from '../../fileset/git/ignored-files.js';
import { log } from '../../system/output.js';
import { readVariable } from '../../system/platform.js';
import { remembered } from '../../system/remembered.js';
import type { Job } from '../execute/job.js';
import type { RunMemory } from './memory.js';

/**
 * This variable tells a nested call which locks the outer recipes hold. Its value is their claims, joined by spaces.
 */
export const CLAIMS_VARIABLE = 'JR_CLAIMS';

type Settings = Pick<CacheContext, 'storeDirectory' | 'outerClaims'>;

/** Each read of the environment is a call into the runtime, so the variables are read once. */
let settings: Settings | undefined;

function readSettings(): Settings {
  const store = readVariable('JR_CACHE_DIR');
  return {
    storeDirectory: store ? resolve(store) : undefined,
    outerClaims: readVariable(CLAIMS_VARIABLE)?.split(' ') ?? [],
  };
}

async function openStore({ supervisor, config }: Job): Promise<Store> {
  const stop = new AbortController();
  supervisor.unlessStopped(new Promise(() => undefined)).catch(() => stop.abort());
  // An upload may fail long after its recipe's channel has closed.
  const warn = (message: string): void => log(`warning: ${message}`);
  return (await import('../../cache/store/store.js')).openStore({
    environment: process.env,
    warn,
    signal: stop.signal,
    onlyLooks: config.plans,
  });
}

export function contextOf(job: Job, memory: RunMemory): CacheContext {
  const { root } = job.live;
  const { noCache, verbosity, plans, reports, reportFile } = job.config;
  const { storeDirectory, outerClaims } = (settings ??= readSettings());
  return {
    justfile: root.ast.source.path,
    root: root.directory,
    noCache,
    showsReasons: verbosity > 0 || plans || reports || reportFile !== undefined,
    storeDirectory,
    writes: memory.writes,
    results: (memory.results ??= new ResultTracker(memory.writes)),
    rechecks: (memory.rechecks ??= new Rechecks()),
    requested: memory.requested,
    recordedOutputs: memory.recordedOutputs,
    outerClaims,
    wait: (work) => job.supervisor.unlessStopped(work),
    ignoredFiles(top) {
      const known = remembered(memory.ignoredFiles, top, () => ({ files: new IgnoredFiles(top), clock: 0 }));
      const { files } = known;
      for (; known.clock < memory.writes.clock; known.clock++) {
        const { isRestore, outputs } = memory.writes.endedAt(known.clock);
        if (isRestore && !outputs!.bases.some((base) => files.dependsOn(base))) continue;
        files.forget();
        known.clock = memory.writes.clock;
        break;
      }
      return files;
    },
    store: () => (memory.store ??= openStore(job)),
  };
}
