import { JrError } from '../diagnostics/error.js';
import { ticked } from '../diagnostics/phrases.js';
import { capture } from '../evaluate/capture.js';
import { childEnvironment } from '../evaluate/environment.js';
import type { Config } from '../model/config.js';
import type { Module } from '../model/justfile.js';
import { shellOf } from '../model/settings.js';
import { statOf } from '../system/files/files.js';
import { ancestors, joinPath } from '../system/files/paths.js';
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
function isThere(path: string): boolean {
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
  if (filenames.length === 0 || searched.some(isThere)) return searched;
  for (const ancestor of ancestors(directory)) {
    const here = filenames.map((name) => joinPath(ancestor, name));
    searched.push(...here);
    if (here.some(isThere)) break;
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
  const found = searchedPaths(directory, wanted).filter(isThere);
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

/** A FIFO may keep its reader waiting for ever. Where the run must be able to stop, that reader is a process. */
async function fileValues(path: string, supervisor: Supervisor): Promise<Values> {
  const program = supervisor.options.marksProcesses && statOf(path)?.isFIFO() ? findSystemTool('cat') : undefined;
  if (program === undefined) return parseDotenv(readText(path).text, path);
  const reader = { program, args: [path], cwd: '/', env: {}, stderr: 'inherit' } as const;
  return parseDotenv(await capture(`reading \`${path}\``, reader, supervisor), path);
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
  const dotenv: Dotenv = { values: new Map(), overridden: [] };
  for (const [name, value] of loaded.flatMap((values) => [...values])) {
    if (module.settings['dotenv-override'] || readVariable(name) === undefined) dotenv.values.set(name, value);
    else dotenv.overridden.push(name);
  }
  return dotenv;
}
