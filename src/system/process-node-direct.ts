// Starts a process through the handle that `node:child_process` itself uses. Loading that module
// takes longer than the rest of a short run, and it rebuilds the environment for every process.
// The handle is not public, so it is only used on a Node whose own source shows the same call.
import { orUndefined } from './os-error.js';
import { type Environment, HOST } from './platform.js';
import type { Exit, Spawned, SpawnRequest } from './process-api.js';

interface Handle {
  readonly pid: number;
  onexit(code: number, signal: NodeJS.Signals | ''): void;
  /** Zero, or a negative error number. */
  spawn(options: { file: string; args: string[]; cwd: string; envPairs: string[]; stdio: { type: string; fd?: number }[] }): number;
  close(): void;
}

type Binding = ((name: 'natives') => Record<string, string>) & ((name: 'process_wrap') => { Process: new () => Handle });

function findHandleClass(): (new () => Handle) | undefined {
  const { binding } = process as unknown as { binding?: Binding };
  // Under `--pending-deprecation` it is wrapped in a function that prints a warning.
  if (HOST === 'windows' || binding?.name !== 'binding') return undefined;
  const source = binding('natives')['internal/child_process']!;
  const isSameCall = ['this._handle.spawn(options)', 'options.envPairs', 'onexit = (exitCode, signalCode)'].every((text) => source.includes(text));
  return isSameCall ? binding('process_wrap').Process : undefined;
}

let found: { readonly HandleClass: (new () => Handle) | undefined } | undefined;
const pairsByEnvironment = new WeakMap<Environment, string[] | undefined>();

function pairsOf(env: Environment): string[] | undefined {
  if (!pairsByEnvironment.has(env)) {
    const pairs = Object.keys(env).filter((name) => env[name] !== undefined).map((name) => `${name}=${env[name]}`);
    pairsByEnvironment.set(env, pairs.some(hasNul) ? undefined : pairs);
  }
  return pairsByEnvironment.get(env);
}

function hasNul(text: string): boolean {
  return text.includes('\0');
}

/** Undefined for anything out of the ordinary, a failure to start included, which `node:child_process` then deals with. */
export function spawnDirectly({ program, args, cwd, env, stdio }: SpawnRequest): Spawned | undefined {
  const { HandleClass } = (found ??= { HandleClass: orUndefined(findHandleClass) });
  const argv = [program, ...args];
  const envPairs = pairsOf(env);
  if (!HandleClass || !envPairs || program === '' || stdio.includes('pipe') || argv.some(hasNul) || hasNul(cwd)) return undefined;
  const handle = new HandleClass();
  const exited = new Promise<Exit>((resolve) => {
    handle.onexit = (code, signal): void => {
      handle.close();
      resolve(signal ? { signal } : { code });
    };
  });
  const descriptors = stdio.map((target, fd) => (target === 'ignore' ? { type: target } : { type: 'inherit', fd: typeof target === 'number' ? target : fd }));
  if (handle.spawn({ file: program, args: argv, cwd, envPairs, stdio: descriptors }) === 0) return { pid: handle.pid, exited, outputs: [] };
  handle.close();
  return undefined;
}
