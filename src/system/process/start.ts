import { HOST } from '../platform.js';
import { PROCESSES } from '../runtime.js';
import type { Spawned, Stdio } from './api.js';
import type { Command } from './command.js';
import { windowsInvocation } from './interpreters.js';
import { findProgram } from './which.js';

export function start({ program, args, cwd, env }: Command, stdio: Stdio[]): Spawned {
  const invocation =
    HOST === 'windows'
      ? windowsInvocation(findProgram(program, env, cwd) ?? program, args)
      : { program, args, verbatim: false };
  try {
    return PROCESSES.spawn({ ...invocation, cwd, env, stdio });
  } catch (error) {
    return { pid: undefined, exited: Promise.reject(error), outputs: [] };
  }
}
