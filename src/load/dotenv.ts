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
import { parseDotenv } from './dotenv-parse.js';
import { readText } from './read-source.js';

type Values = Map<string, string>;

function flagOrSetting(flag: readonly string[], setting: readonly string[]): readonly string[] {
  return flag.length > 0 ? flag : setting;
}

/** A FIFO counts, since secret managers serve `.env` through one. A directory, such as a virtualenv, does not. */
function existingFiles(directory: string, names: readonly string[]): string[] {
  return names.map((name) => joinPath(directory, name)).filter((path) => statOf(path)?.isDirectory() === false);
}

/** The files to read, later ones taking precedence. */
function dotenvFiles({ settings, directory }: Module, { dotenv }: Config): string[] {
  if (!settings.lists && (dotenv.dotenvFilenames.length > 1 || dotenv.dotenvPaths.length > 1)) {
    throw new JrError('giving `--dotenv-filename` or `--dotenv-path` more than once needs `set lists`');
  }
  const paths = flagOrSetting(dotenv.dotenvPaths, settings['dotenv-path']);
  const filenames = flagOrSetting(dotenv.dotenvFilenames, settings['dotenv-filename']);
  if (
    paths.length + filenames.length === 0 &&
    !settings['dotenv-load'] &&
    !settings['dotenv-override'] &&
    !settings['dotenv-required']
  )
    return [];
  const named = existingFiles(directory, paths);
  if (named.length > 0) return named;
  const searched = flagOrSetting(filenames, ['.env']);
  for (const ancestor of ancestors(directory)) {
    const found = existingFiles(ancestor, searched);
    if (found.length > 0) return found;
  }
  if (settings['dotenv-required'])
    throw new JrError(`\`dotenv-required\` is set, but there is no ${ticked([...paths, ...searched], 'or')}`);
  return [];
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

/** The variables that a module's `.env` files or commands add to the environment. */
export async function loadDotenv(module: Module, config: Config, supervisor: Supervisor): Promise<Values> {
  if (config.dotenv.noDotenv) return new Map();
  const commands = flagOrSetting(
    module.path.length === 0 ? config.dotenv.dotenvCommands : [],
    module.settings['dotenv-command'],
  );
  const loaded: Values[] = [];
  if (commands.length === 0)
    for (const path of dotenvFiles(module, config)) loaded.push(await parseDotenv(readText(path).text, path));
  else if (!config.dryRun)
    for (const command of commands) loaded.push(await commandValues(command, module, config, supervisor));
  return new Map(
    loaded
      .flatMap((values) => [...values])
      .filter(([name]) => module.settings['dotenv-override'] || readVariable(name) === undefined),
  );
}
