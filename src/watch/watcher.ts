import { posix } from 'node:path';
import { watch } from 'chokidar';
import { JrError } from '../diagnostics/error.js';
import { isDirectory } from '../system/files/files.js';
import { causeOf, errorCode } from '../system/os-error.js';
import { ancestors } from '../system/files/paths.js';
import { gitIgnores } from '../fileset/git-ignore.js';
import { isBookkeeping, isWithin, PatternSet, slashed } from '../fileset/patterns.js';

export interface Patterns {
  readonly directory: string;
  readonly texts: readonly string[];
}

/** What to watch, as plain data, so that two plans can be compared. */
export interface WatchPlan {
  /** The justfile and the files that it loads. */
  readonly sources: readonly string[];
  readonly inputs: readonly Patterns[];
  readonly outputs: readonly Patterns[];
  /** Watched, less what git ignores, if there are no inputs. */
  readonly directory: string;
}

export interface Watcher {
  close(): Promise<void>;
}

/** Reports changed files until it is closed. Settles once it is watching. */
export async function startWatcher(
  plan: WatchPlan,
  onChange: (path: string) => void,
  onError: (error: JrError) => void,
): Promise<Watcher> {
  const compile = ({ texts, directory }: Patterns): PatternSet => new PatternSet(texts, directory);
  const [inputs, outputs] = [plan.inputs.map(compile), plan.outputs.map(compile)];
  const sources = plan.sources.map(slashed);
  const project = slashed(plan.directory);
  const ignoredByGit = inputs.length === 0 ? await gitIgnores(project) : undefined;
  const bases = [
    ...sources,
    ...(ignoredByGit ? [project] : inputs.flatMap(({ included }) => included.map(({ base }) => base))),
  ];

  const inProject = (path: string, directory: boolean): boolean =>
    ignoredByGit !== undefined && isWithin(path, project) && !ignoredByGit(path, directory);
  const wantsFile = (path: string): boolean =>
    sources.includes(path) ||
    (!outputs.some((set) => set.matches(path)) && (inProject(path, false) || inputs.some((set) => set.matches(path))));
  const wantsDirectory = (path: string): boolean =>
    bases.some((base) => isWithin(base, path)) ||
    (!isBookkeeping(posix.basename(path)) &&
      (inProject(path, true) ||
        inputs.some((set) => set.included.some(({ base }) => isWithin(path, base)) && !set.excludes(path))));

  // Watching the directory above a target also catches the target being replaced or created.
  const above = [
    ...new Set(bases.map((base) => [...ancestors(base === project ? base : posix.dirname(base))].find(isDirectory)!)),
  ];
  const roots = above.filter((root) => !above.some((other) => other !== root && isWithin(root, other)));
  const watcher = watch(roots, {
    ignoreInitial: true,
    ignorePermissionErrors: true,
    // chokidar's own handling of atomic saves would hide every file whose name looks like an editor's.
    atomic: false,
    ignored: (path, stats) =>
      stats !== undefined &&
      !stats.isSymbolicLink() &&
      !(stats.isDirectory() ? wantsDirectory : wantsFile)(slashed(path)),
  });
  watcher.on('all', (event, path) => {
    if (event !== 'addDir' && event !== 'unlinkDir' && wantsFile(slashed(path))) onChange(path);
  });
  watcher.on('error', (error) => {
    const isLimit = errorCode(error) === 'ENOSPC' || errorCode(error) === 'EMFILE';
    if (isLimit)
      onError(
        new JrError("cannot watch so many files: the system's limit is reached", {
          help: 'narrow it down with `--watch-path`',
        }),
      );
    else if (errorCode(error) !== 'ENOENT' && errorCode(error) !== 'ELOOP')
      onError(new JrError(`cannot watch for changes: ${causeOf(error)}`));
  });
  await new Promise<void>((resolve) => watcher.once('ready', resolve));
  return watcher;
}
