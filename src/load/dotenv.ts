import { JrError } from '../diagnostics/error.js';
import { LIMITS } from '../diagnostics/limits.js';
import { ticked } from '../diagnostics/phrases.js';
import { capture } from '../evaluate/capture.js';
import { childEnvironment } from '../evaluate/environment.js';
import type { Config } from '../model/config.js';
import type { Module } from '../model/justfile.js';
import { shellOf } from '../model/settings.js';
import { statOf } from '../system/files/files.js';
import { ancestors, joinPath } from '../system/files/paths.js';
import { pathFrom } from '../system/files/relative.js';
import { HOST, readVariable } from '../system/platform.js';
import { shellCall } from '../system/process/interpreters.js';
import type { Supervisor } from '../system/process/supervisor.js';
import { findSystemTool } from '../system/process/which.js';
import { parseDotenv } from './dotenv-parse.js';
import { readText } from './read-source.js';

type Values = Map<string, string>;

function flagOrSetting(flag: readonly string[], setting: readonly string[]): readonly string[] {
  return flag.length > 0 ? flag : setting;
}

/** A FIFO counts, since secret managers serve `.env` through one. A directory, such as a virtualenv, does not. */
export function isDotenvFile(path: string): boolean {
  return statOf(path)?.isDirectory() === false;
}

interface Wanted {
  readonly paths: readonly string[];
  /** Looked for in the module's directory and upwards, if none of the paths exists. */
  readonly filenames: readonly string[];
}

function wantedBy({ settings }: Module, { dotenv }: Config): Wanted {
  const paths = flagOrSetting(dotenv.dotenvPaths, settings['dotenv-path']);
  const filenames = flagOrSetting(dotenv.dotenvFilenames, settings['dotenv-filename']);
  const isOn =
    paths.length > 0 || settings['dotenv-load'] || settings['dotenv-override'] || settings['dotenv-required'];
  return { paths, filenames: flagOrSetting(filenames, isOn ? ['.env'] : []) };
}

/** Every path that is tried, up to the first directory that has a file. */
function searchedPaths(directory: string, { paths, filenames }: Wanted): string[] {
  const searched = paths.map((path) => joinPath(directory, path));
  if (filenames.length === 0 || searched.some(isDotenvFile)) return searched;
  for (const ancestor of ancestors(directory)) {
    const here = filenames.map((name) => joinPath(ancestor, name));
    searched.push(...here);
    if (here.some(isDotenvFile)) break;
  }
  return searched;
}

/** The files to read, later ones taking precedence. */
function dotenvFiles(module: Module, config: Config): string[] {
  const { settings, directory } = module;
  const { dotenvFilenames, dotenvPaths } = config.dotenv;
  if (!settings.lists && (dotenvFilenames.length > 1 || dotenvPaths.length > 1)) {
    throw new JrError('giving `--dotenv-filename` or `--dotenv-path` more than once needs `set lists`');
  }
  const wanted = wantedBy(module, config);
  const found = searchedPaths(directory, wanted).filter(isDotenvFile);
  if (found.length === 0 && settings['dotenv-required']) {
    const names = ticked([...wanted.paths, ...wanted.filenames], 'or');
    throw new JrError(`\`dotenv-required\` is set, but there is no ${names}`);
  }
  return found;
}

export function dotenvCommands({ path, settings }: Module, { dotenv }: Config): readonly string[] {
  if (dotenv.noDotenv) return [];
  return flagOrSetting(path.length === 0 ? dotenv.dotenvCommands : [], settings['dotenv-command']);
}

/** The files that a module's environment comes from, or would if they existed. */
export function dotenvCandidates(module: Module, config: Config): string[] {
  if (config.dotenv.noDotenv || dotenvCommands(module, config).length > 0) return [];
  return searchedPaths(module.directory, wantedBy(module, config));
}

/** What to tell a person who gave `-E`, if the module does not get that file. just says nothing. */
export function dotenvPathHints(module: Module, config: Config): string[] {
  const { dotenvPaths } = config.dotenv;
  const candidates = dotenvPaths.length === 0 ? [] : dotenvCandidates(module, config);
  const isMissing = (path: string): boolean => !isDotenvFile(joinPath(module.directory, path));
  if (candidates.length === 0 || !dotenvPaths.some(isMissing)) return [];
  const shown = (path: string): string => pathFrom(config.invocationDirectory, path);
  const others = dotenvPaths.every(isMissing) ? candidates.filter(isDotenvFile).map(shown) : [];
  const missing = dotenvPaths.filter(isMissing).map((path) => shown(joinPath(module.directory, path)));
  const absence = `\`-E\` names ${ticked(missing, 'and')}, which ${missing.length > 1 ? 'do' : 'does'} not exist`;
  if (!module.parent)
    return [`warning: ${absence}${others.length > 0 ? `, so ${ticked(others, 'and')} is loaded instead` : ''}`];
  if (others.length === 0) return [];
  return [
    `warning: module \`${module.path.join('::')}\` loads ${ticked(others, 'and')} in place of ${ticked(dotenvPaths, 'and')}`,
    'help: each module looks for the file of `-E` in its own directory, unless the path is absolute',
  ];
}

/** A FIFO may keep its reader waiting for ever. Where the run must be able to stop, that reader is a process. */
async function fileValues(path: string, supervisor: Supervisor, earlier?: Values): Promise<Values> {
  const program = supervisor.options.marksProcesses && statOf(path)?.isFIFO() ? findSystemTool('cat') : undefined;
  if (program === undefined) return parseDotenv(readText(path).text, path, earlier);
  const reader = { program, args: [path], cwd: '/', env: {}, stderr: 'inherit' } as const;
  return parseDotenv(await capture(`reading \`${path}\``, reader, supervisor, LIMITS.fileBytes), path, earlier);
}

async function commandValues(
  command: string,
  { settings, directory }: Module,
  config: Config,
  supervisor: Supervisor,
): Promise<Values> {
  const call = shellCall(shellOf(settings, config, HOST), command);
  const env = childEnvironment(new Map(), directory);
  const subject = `dotenv command \`${command}\``;
  const output = await capture(
    subject,
    { ...call, cwd: directory, env, stderr: config.quiet ? 'ignore' : 'inherit' },
    supervisor,
    LIMITS.fileBytes,
  );
  return parseDotenv(output, `output of ${subject}`);
}

export interface Dotenv {
  /** The variables that a module's `.env` files or commands add to the environment. */
  readonly values: Values;
  /** The names that they would set, but that jr inherited. */
  readonly overridden: string[];
}

export async function loadDotenv(module: Module, config: Config, supervisor: Supervisor): Promise<Dotenv> {
  if (config.dotenv.noDotenv) return { values: new Map(), overridden: [] };
  const commands = dotenvCommands(module, config);
  const loaded: Values[] = [];
  if (commands.length === 0)
    for (const path of dotenvFiles(module, config)) loaded.push(await fileValues(path, supervisor));
  else if (!config.dryRun)
    for (const command of commands) loaded.push(await commandValues(command, module, config, supervisor));
  return dotenvOf(
    loaded.flatMap((values) => [...values]),
    module,
  );
}

/** Loads files on top of a module's `earlier` values. A file may refer to the variables of those before it. */
export async function loadFurtherDotenv(
  paths: readonly string[],
  earlier: ReadonlyMap<string, string>,
  module: Module,
  supervisor: Supervisor,
): Promise<Dotenv> {
  const values = new Map(earlier);
  const added: Values = new Map();
  for (const path of paths) {
    for (const [name, value] of await fileValues(path, supervisor, values)) {
      values.set(name, value);
      added.set(name, value);
    }
  }
  return dotenvOf(added, module);
}

function dotenvOf(loaded: Iterable<readonly [string, string]>, module: Module): Dotenv {
  const dotenv: Dotenv = { values: new Map(), overridden: [] };
  for (const [name, value] of loaded) {
    if (module.settings['dotenv-override'] || readVariable(name) === undefined) dotenv.values.set(name, value);
    else dotenv.overridden.push(name);
  }
  return dotenv;
}
