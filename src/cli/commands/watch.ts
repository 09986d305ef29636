import { relative } from 'node:path';
import { JrError } from '../../diagnostics/error.js';
import { FileSet } from '../../fileset/file-set.js';
import { slashed } from '../../fileset/paths.js';
import { dotenvCandidates } from '../../load/dotenv.js';
import { findJustfile } from '../../load/search.js';
import type { Module } from '../../model/justfile.js';
import { distinctModules, lineageOf } from '../../model/module-tree.js';
import { reachableFrom } from '../../model/queries.js';
import { declaredPatterns, declaresInputs, withoutOwnInputs } from '../../run/declared-patterns.js';
import type { Selection } from '../../run/invoke/selection.js';
import { parentOf } from '../../system/files/paths.js';
import { log } from '../../system/output.js';
import { HOST } from '../../system/platform.js';
import { interruption, onSignal } from '../../system/process/signals.js';
import type { Supervisor } from '../../system/process/supervisor.js';
import { eventSourceFor } from '../../watch/events.js';
import type { Patterns, WatchPlan } from '../../watch/filters.js';
import { SavedTerminal } from '../../watch/terminal.js';
import { Watcher } from '../../watch/watcher.js';
import { supervisorFor } from '../load.js';
import { report } from '../report.js';
import type { Request } from '../request.js';
import { runSelection, select } from '../select.js';

/** What the command line asks for. Exclusions on their own take files out of what would be watched anyway. */
function requestedPlan({ flags, config, search }: Request, justfile: string, workingDirectory: string): WatchPlan {
  const texts = flags.all('watch-path');
  const patterns = (list: readonly string[]): Patterns[] =>
    list.length === 0 ? [] : [{ directory: config.invocationDirectory, texts: list }];
  // A justfile in the home directory is for the project at hand, not for everything around it.
  const isElsewhere = search.globalJustfile || search.workingDirectory !== undefined;
  const directory = isElsewhere ? workingDirectory : parentOf(justfile)!;
  if (texts.some((text) => !text.startsWith('!'))) return { inputs: patterns(texts), outputs: [] };
  return { inputs: [], outputs: patterns(texts.map((text) => text.slice(1))), directory };
}

/** The root's modules, and those of other justfiles that `jr:needs` leads to. */
function modulesOf({ root, invocations }: Selection): Set<Module> {
  const recipes = [...reachableFrom(invocations.map(({ recipe }) => recipe))];
  return new Set([...distinctModules(root), ...recipes.flatMap(({ module }) => lineageOf(module))]);
}

class Watch {
  private readonly justfile: string;
  private readonly requested: WatchPlan;
  private readonly watcher: Watcher;
  private readonly restart = new JrError('restarting', { kind: 'stopped', silent: true });
  private hasPlan = false;
  private changed = '';
  /** Why the watch is to end, once it is. */
  private ending: JrError | undefined;
  private wake: (() => void) | undefined;

  constructor(private readonly request: Request) {
    const { justfile, workingDirectory } = findJustfile(request.search);
    if (justfile === undefined)
      throw new JrError('`--watch` needs a justfile that it can read again, not standard input');
    this.justfile = justfile;
    this.requested = requestedPlan(request, justfile, workingDirectory);
    this.warnOfUnmatchedPaths();
    this.watcher = new Watcher({
      events: eventSourceFor(HOST),
      onChange: (paths) => {
        this.changed = paths.at(-1)!;
        this.wake?.();
      },
      onNoEvents: (cause) => {
        this.warn(`cannot watch for changes: ${cause}; polling instead, which is slower`);
        const limit = HOST === 'linux' ? ', or raise `fs.inotify.max_user_watches`' : '';
        if (!request.config.quiet) log(`help: narrow it down with \`--watch-path\`${limit}`);
      },
    });
  }

  async loop(): Promise<never> {
    let supervisor: Supervisor | undefined;
    onSignal((signal) => {
      this.ending ??= interruption(signal).with({ silent: true });
      // At once, or the supervisor would pass the signal on as it does in a plain run.
      void supervisor?.stop(this.restart, 'all');
      this.wake?.();
      return true;
    });
    for (;;) {
      this.watcher.beginRun();
      const woken = new Promise<void>((resolve) => (this.wake = resolve));
      supervisor = supervisorFor(this.request, true);
      const terminal = new SavedTerminal();
      let isRunning = true;
      const running = this.runOnce(supervisor, terminal).finally(() => (isRunning = false));
      await woken;
      const isCutShort = isRunning;
      await supervisor.stop(this.restart, 'all');
      await running;
      await supervisor.close();
      terminal.restore(isCutShort);
      if (this.ending) throw this.ending;
      this.say(`${relative(this.request.config.invocationDirectory, this.changed)} changed`);
    }
  }

  private say(text: string): void {
    if (!this.request.config.quiet) log(`[watch] ${text}`);
  }

  private warn(text: string): void {
    if (!this.request.config.quiet) log(`warning: ${text}`);
  }

  /** It is no error, since the files may be still to come. */
  private warnOfUnmatchedPaths(): void {
    for (const { texts, directory } of this.requested.inputs) {
      const files = FileSet.of(texts, slashed(directory));
      const unmatched = files.patternsWithoutFiles();
      for (const text of unmatched) this.warn(`\`--watch-path ${text}\` matches no file yet`);
      if (unmatched.length === 0 && !files.hasFiles())
        this.warn('`--watch-path` matches no file yet, apart from those that it excludes');
    }
  }

  private noteBlindSpots({ invocations }: Selection): void {
    if (this.request.config.quiet) return;
    for (const { path } of withoutOwnInputs(invocations))
      log(
        `note: \`${path}\` has no \`jr:inputs\`, so only those of its dependencies are watched; \`--watch-path\` adds more`,
      );
  }

  private async runOnce(supervisor: Supervisor, terminal: SavedTerminal): Promise<void> {
    let exitCode = 0;
    try {
      await runSelection(await this.reload(supervisor), this.request, supervisor);
    } catch (error) {
      exitCode = report(error, this.request.config);
    }
    await this.watcher.endRun();
    const { stopReason } = supervisor;
    if (stopReason === this.restart) return;
    // Also now, since Ctrl-C does nothing in a terminal that has been left raw.
    terminal.restore(stopReason !== undefined);
    this.say(`${exitCode === 0 ? 'done' : `failed with exit code ${exitCode}`}; waiting for changes`);
  }

  /** If the justfile is broken, what was watched before stays watched, along with the files that were looked for. */
  private async reload(supervisor: Supervisor): Promise<Selection> {
    const { request, requested, watcher } = this;
    const files = new Set<string>();
    // Each is noted before it is read, so that no change falls between.
    const addFile = (path: string): void => {
      files.add(path);
      watcher.addFile(path);
    };
    try {
      addFile(this.justfile);
      const selection = await select(request, addFile);
      for (const module of modulesOf(selection)) dotenvCandidates(module, request.config).forEach(addFile);
      const declared = await declaredPatterns(selection.root, selection.invocations, request.config, supervisor);
      const inputs = [...declared.inputs, ...requested.inputs];
      const outputs = [...declared.outputs, ...requested.outputs];
      const isAllDeclared =
        inputs.length > 0 && selection.invocations.every((each) => declaresInputs(each, request.config));
      watcher.follow({ inputs, outputs, directory: isAllDeclared ? undefined : requested.directory }, files);
      if (isAllDeclared && requested.inputs.length === 0 && !this.hasPlan) this.noteBlindSpots(selection);
      this.hasPlan = true;
      return selection;
    } finally {
      if (!this.hasPlan) watcher.follow(requested);
    }
  }
}

/** Runs the recipes, and again after each change, until a signal ends it. */
export function watch(request: Request): Promise<never> {
  return new Watch(request).loop();
}
