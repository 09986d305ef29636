import { relative } from 'node:path';
import { JrError } from '../../diagnostics/error.js';
import { FileSet } from '../../fileset/file-set.js';
import { slashed } from '../../fileset/paths.js';
import { dotenvCandidates } from '../../load/dotenv.js';
import { findJustfile } from '../../load/search.js';
import type { Module, Recipe } from '../../model/justfile.js';
import { distinctModules, lineageOf } from '../../model/module-tree.js';
import { hasInputs, pathWithoutValue } from '../../model/queries.js';
import { Affected } from '../../run/graph/affected.js';
import { GraphFiles, namesComputedFiles } from '../../run/graph/files.js';
import type { RunGraph } from '../../run/graph/graph.js';
import { withNewValues } from '../../run/restart/command-variables.js';
import { KeptWork, RESTART } from '../../run/restart/kept-work.js';
import { Restarts } from '../../run/restart/restarts.js';
import {
  declaresInputs,
  evaluateWatched,
  patternsOf,
  summaryOf,
  withoutOwnInputs,
} from '../../run/restart/watched-files.js';
import { WatchedInstalls } from '../../run/restart/watched-installs.js';
import { WatchedValues } from '../../run/restart/watched-values.js';
import type { RunHooks } from '../../run/run.js';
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
import { runSelected, select, type Selected, withReport } from '../select.js';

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
function modulesOf({ selection, whole }: RunGraph): Set<Module> {
  return new Set([
    ...distinctModules(selection.root),
    ...[...whole.recipes].flatMap(({ module }) => lineageOf(module)),
  ]);
}

/** The justfile as it was read, with what its runs have left. */
interface Loaded {
  readonly selected: Selected;
  /** A change to one of these makes all of it out of date, unless a manifest has only asked for other versions. */
  readonly files: ReadonlySet<string>;
  /** The files that `jr:` values with `{{…}}` stood for. If those change, all of it is out of date too. */
  readonly computedFiles: string | undefined;
  readonly restarts: Restarts;
  readonly installs: WatchedInstalls;
  /** If the values of `jr:each` change, all of it is out of date too. */
  readonly values: WatchedValues;
  readonly kept: KeptWork;
}

interface Change {
  readonly changed: readonly string[];
  /** The recipes that start again. Undefined for everything. */
  readonly restarted: ReadonlySet<Recipe> | undefined;
}

/** If the evaluation fails, the run that follows will say why. */
async function namesOtherFiles({ computedFiles, selected }: Loaded, supervisor: Supervisor): Promise<boolean> {
  if (computedFiles === undefined) return false;
  return computedFiles !== (await evaluateWatched(selected.graph, supervisor).then(summaryOf, () => undefined));
}

class Watch {
  private readonly justfile: string;
  private readonly requested: WatchPlan;
  private readonly watcher: Watcher;
  private loaded: Loaded | undefined;
  private hasPlan = false;
  private changed: readonly string[] = [];
  /** Why the watch is to end, once it is. */
  private ending: JrError | undefined;
  private wake: (() => void) | undefined;
  private woken: Promise<void> | undefined;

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
        this.changed = paths;
        this.wake?.();
      },
      isBuilding: () => this.loaded?.kept.writes.isBuilding ?? false,
      onNoEvents: (cause) => {
        this.warn(`cannot watch for changes: ${cause}; polling instead, which is slower`);
        const limit = HOST === 'linux' ? ', or raise `fs.inotify.max_user_watches`' : '';
        if (!request.config.quiet) log(`help: watch fewer files with \`--watch-path\`${limit}`);
      },
    });
  }

  async loop(): Promise<never> {
    let supervisor = supervisorFor(this.request, true);
    onSignal((signal) => {
      this.ending ??= interruption(signal).with({ silent: true });
      // At once, or the supervisor would pass the signal on as it does in a plain run.
      void supervisor.stop(this.ending, 'all');
      this.wake?.();
      return true;
    });
    let terminal = new SavedTerminal();
    this.watcher.beginRun();
    this.expectChange();
    for (;;) {
      let isRunning = true;
      const running = this.runOnce(supervisor, terminal).finally(() => (isRunning = false));
      const { changed, restarted } = await this.nextChange(supervisor);
      const isCutShort = isRunning;
      const next = supervisorFor(this.request, true);
      this.loaded?.kept.handOver(restarted, next);
      await supervisor.stop(RESTART, 'all');
      await running;
      // More may have changed while the run was stopping.
      const later = this.watcher.beginRun();
      this.expectChange();
      const known = new Set(changed);
      const isNew = later.some((path) => !known.has(path));
      await this.loaded?.kept.narrow(
        await this.restartedAfter(later, isNew ? this.loaded.restarts.withCommandVariables : []),
      );
      this.loaded?.restarts.noteExistence();
      await supervisor.close();
      supervisor = next;
      if (this.ending) await this.loaded?.kept.narrow(undefined);
      terminal.restore(isCutShort);
      if (this.ending) throw this.ending;
      this.say(`${relative(this.request.config.invocationDirectory, changed.at(-1)!)} changed`);
      if (this.loaded?.kept.isEmpty) this.loaded = undefined;
      if (!this.loaded) terminal = new SavedTerminal();
    }
  }

  private expectChange(): void {
    this.woken = new Promise((resolve) => (this.wake = resolve));
  }

  /** Waits for a change that calls for a run. */
  private async nextChange(supervisor: Supervisor): Promise<Change> {
    for (;;) {
      await this.woken;
      this.expectChange();
      const { changed, loaded } = this;
      if (!loaded || (await this.restartsAll(changed))) return { changed, restarted: undefined };
      const { restarts, installs, kept, selected } = loaded;
      restarts.forgetIgnoreRules();
      const causing: string[] = [];
      const others: string[] = [];
      for (const path of changed) (restarts.causesRun(path) ? causing : others).push(path);
      // The other paths are dismissed first, so that a further edit during the wait below counts as a change again.
      this.watcher.dismiss(others);
      const restarted = causing.length > 0 ? restarts.after(causing) : undefined;
      const unsure = restarts.withCommandVariables.filter((recipe) => !restarted?.has(recipe));
      const alsoChanged = [
        ...(await installs.affectedBy(changed)),
        ...(await withNewValues(unsure, kept.modules, selected.graph, supervisor)),
      ];
      if ((restarted || alsoChanged.length > 0) && (await namesOtherFiles(loaded, supervisor)))
        return { changed, restarted: undefined };
      if (alsoChanged.length > 0) return { changed, restarted: restarts.after(causing, alsoChanged) };
      if (restarted) return { changed: causing, restarted };
    }
  }

  private async restartsAll(paths: readonly string[]): Promise<boolean> {
    if (this.ending) return true;
    const { files, installs, values } = this.loaded!;
    return !(await installs.keepLinks(paths.filter((path) => files.has(path)))) || values.differAfter(paths);
  }

  /** Undefined for everything. */
  private async restartedAfter(
    paths: readonly string[],
    alsoChanged: readonly Recipe[],
  ): Promise<ReadonlySet<Recipe> | undefined> {
    if (await this.restartsAll(paths)) return undefined;
    const { restarts, installs } = this.loaded!;
    return paths.length === 0
      ? new Set()
      : restarts.after(paths, [...alsoChanged, ...(await installs.affectedBy(paths))]);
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
        this.warn('`--watch-path` matches no file yet, because its `!` patterns exclude every match');
    }
  }

  private noteBlindSpots(graph: RunGraph): void {
    if (this.request.config.quiet) return;
    for (const path of new Set(withoutOwnInputs(graph).map(pathWithoutValue)))
      log(
        `note: \`${path}\` has no \`jr:inputs\`, so jr watches only the inputs of its dependencies; ` +
          `add other files with \`--watch-path\``,
      );
  }

  private async runOnce(supervisor: Supervisor, terminal: SavedTerminal): Promise<void> {
    let exitCode = 0;
    try {
      const { selected, kept } = (this.loaded ??= await this.reload(supervisor));
      const run = (hooks: RunHooks): Promise<void> => runSelected(selected, supervisor, { ...hooks, earlier: kept });
      await withReport(this.request.config, supervisor, run, () => supervisor.stopReason === RESTART);
      await kept.stopLeftOver();
    } catch (error) {
      const { config } = this.request;
      exitCode = report(error, config);
      if (config.reportFile !== undefined) (await import('./reported.js')).reportEarlyFailure(error, config.reportFile);
    }
    await this.watcher.endRun();
    const { stopReason } = supervisor;
    if (stopReason === RESTART || this.ending) return;
    // Also now, since Ctrl-C does nothing in a terminal that has been left raw.
    terminal.restore(stopReason !== undefined);
    this.say(`${exitCode === 0 ? 'done' : `failed with exit code ${exitCode}`}; waiting for changes`);
  }

  /** If the justfile is broken, what was watched before stays watched, along with the files that were looked for. */
  private async reload(supervisor: Supervisor): Promise<Loaded> {
    const { request, requested, watcher } = this;
    const files = new Set<string>();
    // Each is noted before it is read, so that no change falls between.
    const addFile = (path: string): void => {
      files.add(path);
      watcher.addFile(path);
    };
    try {
      addFile(this.justfile);
      const selected = await select(request, addFile);
      const { graph } = selected;
      for (const module of modulesOf(graph)) dotenvCandidates(module, request.config).forEach(addFile);
      const evaluated = await evaluateWatched(graph, supervisor);
      const affected = await Affected.of(new GraphFiles(graph, { evaluated }));
      const declared = patternsOf(affected);
      const values = await WatchedValues.of(graph);
      const inputs = [...declared.inputs, ...values.patterns, ...requested.inputs];
      const outputs = [...declared.outputs, ...requested.outputs];
      const hasAnyInputs = requested.inputs.length > 0 || [...graph.recipes].some(hasInputs);
      const isAllDeclared = hasAnyInputs && graph.named.every((each) => declaresInputs(each, graph));
      const directory = isAllDeclared ? undefined : requested.directory;
      const restarts = new Restarts(affected, { inputs: requested.inputs, directory });
      for (const path of restarts.filesRead) watcher.addFile(path);
      const installs = await WatchedInstalls.of(affected, files, (path) => watcher.addFile(path));
      watcher.follow({ inputs, outputs, directory: restarts.hasCommands ? requested.directory : directory }, [
        ...files,
        ...restarts.filesRead,
        ...installs.files,
      ]);
      if (isAllDeclared && requested.inputs.length === 0 && !this.hasPlan) this.noteBlindSpots(graph);
      this.hasPlan = true;
      return {
        selected,
        files: new Set(Array.from(files, slashed)),
        computedFiles: [...graph.recipes].some(namesComputedFiles) ? summaryOf(evaluated) : undefined,
        restarts,
        installs,
        values,
        kept: new KeptWork(graph, restarts),
      };
    } finally {
      if (!this.hasPlan) watcher.follow(requested);
    }
  }
}

/** Runs the recipes, and again after each change, until a signal ends it. */
export function watch(request: Request): Promise<never> {
  return new Watch(request).loop();
}
