import { existsSync, readdirSync } from 'node:fs';
import { JrError } from '../diagnostics/error.js';
import { ticked } from '../diagnostics/phrases.js';
import type { SearchConfig } from '../model/config.js';
import { userDirectory } from '../system/files/directories.js';
import { attempt, orUndefined } from '../system/os-error.js';
import { ancestors, cleanPath, joinPath, parentOf } from '../system/files/paths.js';
import { invokedAs } from '../system/runtime.js';

export const JUSTFILE_NAMES: readonly string[] = ['justfile', '.justfile'];
const PROJECT_MARKERS = ['.bzr', '.git', '.hg', '.svn', '_darcs'];

export interface Location {
  /** An absolute path, or undefined for standard input. */
  readonly justfile: string | undefined;
  readonly workingDirectory: string;
}

function absolute({ invocationDirectory }: SearchConfig, path: string = ''): string {
  return cleanPath(joinPath(invocationDirectory, path));
}

/** The entries that have one of `names`, in any letter case. */
export function entriesNamed(entries: readonly string[], names: readonly string[]): string[] {
  const wanted = names.map((name) => name.toLowerCase());
  return entries.filter((entry) => wanted.includes(entry.toLowerCase())).sort();
}

function isCeiling(directory: string, { ceiling }: SearchConfig): boolean {
  return ceiling !== undefined && cleanPath(ceiling) === directory;
}

function searchUpwards(start: string, config: SearchConfig): string | undefined {
  for (const directory of ancestors(start)) {
    const found = entriesNamed(
      attempt(`search \`${directory}\` for a justfile`, () => readdirSync(directory)),
      config.justfileNames ?? JUSTFILE_NAMES,
    );
    if (found.length > 1)
      throw new JrError(`\`${directory}\` has more than one justfile: ${ticked(found, 'and')}`, {
        help: 'remove one, or pick one with `--justfile`',
      });
    if (found.length === 1) return joinPath(directory, found[0]!);
    if (isCeiling(directory, config)) break;
  }
  return undefined;
}

function projectRoot(start: string, config: SearchConfig): string {
  for (const directory of ancestors(start)) {
    if (PROJECT_MARKERS.some((marker) => existsSync(joinPath(directory, marker)))) return directory;
    if (isCeiling(directory, config)) break;
  }
  return start;
}

function globalJustfile(): string {
  const [config, home] = [userDirectory('config'), userDirectory('home')];
  const places: [string | undefined, string][] = [
    [config && joinPath(config, 'just'), 'justfile'],
    [home && joinPath(home, '.config/just'), 'justfile'],
    [home, 'justfile'],
    [home, '.justfile'],
  ];
  for (const [directory, name] of places) {
    const [found] = entriesNamed(orUndefined(() => readdirSync(directory!)) ?? [], [name]);
    if (found !== undefined) return joinPath(directory!, found);
  }
  throw new JrError('there is no global justfile', { help: 'create `~/.justfile` or `~/.config/just/justfile`' });
}

function beside(justfile: string, config: SearchConfig): Location {
  const workingDirectory =
    config.workingDirectory === undefined ? parentOf(justfile) : absolute(config, config.workingDirectory);
  if (workingDirectory === undefined)
    throw new JrError(`\`${justfile}\` cannot be a justfile, because it is in no directory`);
  return { justfile, workingDirectory };
}

export function findJustfile(config: SearchConfig): Location {
  if (config.globalJustfile)
    return { justfile: globalJustfile(), workingDirectory: projectRoot(config.invocationDirectory, config) };
  if (config.justfile === '-')
    return { justfile: undefined, workingDirectory: absolute(config, config.workingDirectory) };
  if (config.justfile !== undefined) return beside(absolute(config, config.justfile), config);
  const found = searchUpwards(absolute(config, config.searchDirectory ?? config.workingDirectory), config);
  if (found === undefined)
    throw new JrError('no justfile found here or in any directory above', {
      kind: 'no-justfile',
      help: `\`${invokedAs()} --init\` creates one`,
    });
  return beside(found, config);
}

/** The next justfile further up, for `set fallback`. Only a justfile that was searched for has one. */
export function findFallback({ justfile }: Location, config: SearchConfig): Location | undefined {
  if (config.globalJustfile || config.justfile !== undefined || config.workingDirectory !== undefined) return undefined;
  const above = parentOf(parentOf(justfile!)!);
  const found = above === undefined ? undefined : searchUpwards(above, config);
  return found === undefined ? undefined : beside(found, config);
}

/** Where `--init` puts a new justfile. */
export function newJustfilePath(config: SearchConfig): string {
  if (config.globalJustfile) throw new JrError('`--init` cannot create the global justfile');
  if (config.justfile === '-') throw new JrError('`--init` cannot write to standard input');
  if (config.justfile !== undefined) return absolute(config, config.justfile);
  return joinPath(
    projectRoot(absolute(config, config.searchDirectory ?? config.workingDirectory), config),
    (config.justfileNames ?? JUSTFILE_NAMES)[0]!,
  );
}
