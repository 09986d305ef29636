import { joinPath } from '../../files/paths.js';
import { type Environment, variableKey } from '../../platform.js';
import { ownCommand } from '../../runtime.js';
import type { ProcessCall } from '../api.js';
import type { Call } from '../command.js';
import { shellKind } from '../interpreters.js';
import { batchArguments, quoteArgument } from './command-line.js';
import { findGitProgram } from './git.js';
import { completeName, locateProgram } from './lookup.js';
import { type Machine, systemDirectory } from './machine.js';

function withLastDirectory(env: Environment, directory: string | undefined): Environment {
  if (directory === undefined) return env;
  const key = variableKey(env, 'PATH', 'windows');
  const path = env[key]?.replace(/;$/, '');
  return { ...env, [key]: path ? `${path};${directory}` : directory };
}

/** `name` is what the program is told that it is called. */
function processCallOf(path: string, name: string, call: Call, env: Environment, machine: Machine): ProcessCall {
  if (/\.(?:bat|cmd)$/i.test(path)) {
    const cmd = joinPath(systemDirectory(machine.env), 'cmd.exe', 'windows');
    return { program: cmd, verbatimName: 'cmd.exe', args: batchArguments(path, call.args), env };
  }
  const raw = shellKind(name) === 'cmd' ? (call.shellWords ?? 0) : 0;
  const args = call.args.map((text, index) => (index < raw ? text : quoteArgument(text)));
  return { program: path, verbatimName: `"${name}"`, args, env };
}

/** Finds the program and writes its command line. Throws as the system would if there is none. */
export function windowsProcessCall(call: Call, env: Environment, machine: Machine): ProcessCall {
  const name = completeName(call.program, machine);
  const path = locateProgram(name, env, machine);
  if (path) return processCallOf(path, name, call, withLastDirectory(env, call.tools), machine);

  const fromGit = findGitProgram(call.program, machine);
  if (fromGit) return processCallOf(fromGit.path, fromGit.path, call, withLastDirectory(env, fromGit.tools), machine);

  // The second round takes only `just.exe`, which the npm package does not have.
  if (/^just(?:\.exe)?$/i.test(call.program)) {
    const [program, ...args] = ownCommand();
    return processCallOf(program, program, { program, args: [...args, ...call.args] }, env, machine);
  }
  throw Object.assign(new Error(`${call.program} was not found`), { code: 'ENOENT' });
}
