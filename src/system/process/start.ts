import { type Environment, HOST, variableOf } from '../platform.js';
import { PROCESSES } from '../runtime.js';
import type { Exit, ProcessCall, Spawned, SpawnRequest, Stdio } from './api.js';
import type { Call, Command } from './command.js';
import { windowsProcessCall } from './windows/process-call.js';
import { thisMachine } from './windows/machine.js';

/** What the runtime is asked to start for `call`. */
export function processCallFor(call: Call, env: Environment): ProcessCall {
  if (HOST === 'windows') return windowsProcessCall(call, env, thisMachine());
  return { program: call.program, args: call.args, env };
}

/** Windows has 32-bit exit codes, which Node reads as unsigned and just as signed. */
function signedExit(exit: Exit): Exit {
  return exit.code === undefined ? exit : { code: exit.code | 0 };
}

/** The runtime gives a child `USERNAME`, `TEMP` and others from jr's own environment, unless they are gone there too. */
function spawnOnWindows(request: SpawnRequest): Spawned {
  const unexported = Object.entries(process.env).filter(
    ([name]) => (request.env[name] ?? variableOf(request.env, name, 'windows')) === undefined,
  );
  for (const [name] of unexported) delete process.env[name];
  // It refuses to start anything without a PATH, even an empty one.
  process.env['PATH'] ??= '';
  try {
    const spawned = PROCESSES.spawn(request);
    return { ...spawned, exited: spawned.exited.then(signedExit) };
  } finally {
    for (const [name, value] of unexported) process.env[name] = value;
  }
}

/** No Unix takes this much for a command and its environment. Linux takes the most, with 6 MiB. */
const NEVER_ACCEPTED = 8 * 1024 * 1024;

/** Gives the system's own refusal early, because the runtime would first make several copies of all the text. */
function rejectOversized({ args, env }: ProcessCall): void {
  let length = 0;
  for (const argument of args) length += argument.length;
  for (const name in env) length += env[name]?.length ?? 0;
  if (length > NEVER_ACCEPTED) throw Object.assign(new Error('argument list too long'), { code: 'E2BIG' });
}

export function start(command: Omit<Command, 'stdout' | 'stderr'>, stdio: Stdio[]): Spawned {
  try {
    const request = { ...processCallFor(command, command.env), cwd: command.cwd, stdio };
    if (HOST === 'windows') return spawnOnWindows(request);
    rejectOversized(request);
    return PROCESSES.spawn(request);
  } catch (error) {
    return { pid: undefined, exited: Promise.reject(error), outputs: [] };
  }
}
