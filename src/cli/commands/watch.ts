import { relative } from 'node:path';
import { JrError } from '../../diagnostics/error.js';
import { findJustfile } from '../../load/search.js';
import { declaredPatterns } from '../../run/declared-patterns.js';
import { startWatcher, type Watcher, type WatchPlan } from '../../watch/watcher.js';
import { log } from '../../system/output.js';
import { fileName, parentOf } from '../../system/files/paths.js';
import { interruption, onSignal } from '../../system/process/signals.js';
import type { Supervisor } from '../../system/process/supervisor.js';
import { supervisorFor } from '../load.js';
import { report } from '../report.js';
import type { Request } from '../request.js';
import { runPlan, plan, type Plan } from './run.js';

/** An editor's save, or a checkout, is many events. A run starts once they have paused this long. */
const DEBOUNCE_MS = 100;

class Watch {
  private watching: WatchPlan;
  private watcher: { readonly key: string; readonly handle: Watcher } | undefined;
  private debounce: NodeJS.Timeout | undefined;
  private changed: string | undefined;
  /** Why the watch is to end, once it is. */
  private ending: JrError | undefined;
  private wake: (() => void) | undefined;

  constructor(private readonly request: Request) {
    const { justfile, workingDirectory } = findJustfile(request.search);
    if (justfile === undefined)
      throw new JrError('`--watch` needs a justfile that it can read again, not standard input');
    const { globalJustfile, workingDirectory: chosen } = request.search;
    // A justfile in the home directory is for the project at hand, not for everything around it.
    const directory = globalJustfile || chosen !== undefined ? workingDirectory : parentOf(justfile)!;
    this.watching = { sources: [justfile], inputs: this.requestedPaths(), outputs: [], directory };
  }

  async loop(): Promise<never> {
    onSignal((signal) => {
      this.end(interruption(signal).with({ silent: true }));
      return true;
    });
    for (;;) {
      const woken = new Promise<void>((resolve) => (this.wake = resolve));
      const supervisor = supervisorFor(this.request, true);
      const running = this.runOnce(supervisor);
      await woken;
      await supervisor.stop(new JrError('restarting', { kind: 'stopped', silent: true }), 'all');
      await running;
      await supervisor.close();
      if (this.ending) throw this.ending;
      this.say(`${relative(this.request.config.invocationDirectory, this.changed!)} changed`);
    }
  }

  private say(text: string): void {
    if (!this.request.config.quiet) log(`[watch] ${text}`);
  }

  private end(reason: JrError): void {
    this.ending ??= reason;
    this.wake?.();
  }

  private requestedPaths(): WatchPlan['inputs'] {
    const { flags, config } = this.request;
    return flags.has('watch-path') ? [{ directory: config.invocationDirectory, texts: flags.all('watch-path') }] : [];
  }

  private async runOnce(supervisor: Supervisor): Promise<void> {
    let exitCode = 0;
    try {
      await runPlan(await this.reload(supervisor), this.request, supervisor);
    } catch (error) {
      exitCode = report(error, this.request.config);
    }
    if (!supervisor.stopReason?.silent)
      this.say(`${exitCode === 0 ? 'done' : `failed with exit code ${exitCode}`}; waiting for changes`);
  }

  /** If the justfile is broken, what was watched before stays watched, along with the files that were read. */
  private async reload(supervisor: Supervisor): Promise<Plan> {
    const sources = new Set(this.watching.sources);
    try {
      const planned = await plan(this.request, (path) => sources.add(path));
      const { inputs, outputs } = await declaredPatterns(
        planned.root,
        planned.invocations,
        this.request.config,
        supervisor,
      );
      this.watching = { ...this.watching, inputs: [...inputs, ...this.requestedPaths()], outputs };
      return planned;
    } finally {
      this.watching = { ...this.watching, sources: [...sources] };
      await this.refreshWatcher();
    }
  }

  /** The new watcher starts before the old one stops, so that no change falls between them. */
  private async refreshWatcher(): Promise<void> {
    const key = JSON.stringify(this.watching);
    const previous = this.watcher;
    if (previous?.key === key && fileName(this.changed ?? '') !== '.gitignore') return;
    this.watcher = {
      key,
      handle: await startWatcher(
        this.watching,
        (path) => this.onChange(path),
        (error) => this.end(error),
      ),
    };
    await previous?.handle.close();
  }

  private onChange(path: string): void {
    // Of a burst of changes, one to a `.gitignore` is the one to remember.
    if (!this.debounce || fileName(this.changed!) !== '.gitignore') this.changed = path;
    clearTimeout(this.debounce);
    this.debounce = setTimeout(() => {
      this.debounce = undefined;
      this.wake?.();
    }, DEBOUNCE_MS);
  }
}

/** Runs the recipes, and again after each change, until a signal ends it. */
export function watch(request: Request): Promise<never> {
  return new Watch(request).loop();
}
