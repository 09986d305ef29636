// Starts a process through the handle that `node:child_process` itself uses. Loading that module
// takes longer than the rest of a short run, and it rebuilds the environment for every process.
// The handle is not public, so it is only used on a Node whose own source shows the same call.
import { orUndefined } from '../os-error.js';
import { type Environment, HOST } from '../platform.js';
import type { Exit, Spawned, SpawnRequest } from './api.js';

interface Handle {
  readonly pid: number;
  onexit(code: number, signal: NodeJS.Signals | ''): void;
  /** Zero, or a negative error number. */
  spawn(...args: unknown[]): number;
  close(): void;
}

type Binding = ((name: 'natives') => Record<string, string>) &
  ((name: 'process_wrap') => { Process: new () => Handle });

interface Access {
  readonly HandleClass: new () => Handle;
  /** Up to Node 22 the handle takes one object, and later separate arguments. */
  readonly takesObject: boolean;
}

const SEPARATE_ARGUMENTS = [
  'options.file',
  'options.args',
  'options.cwd',
  'options.envPairs',
  'options.stdio',
  'spawnFlags',
  'options.uid',
  'options.gid',
];

function findAccess(): Access | undefined {
  const { binding } = process as unknown as { binding?: Binding };
  // Under `--pending-deprecation` it is wrapped in a function that prints a warning.
  if (HOST === 'windows' || binding?.name !== 'binding') return undefined;
  const source = binding('natives')['internal/child_process']!;
  const takesObject = source.includes('this._handle.spawn(options)');
  const isKnownCall =
    takesObject || source.includes(`this._handle.spawn(\n    ${SEPARATE_ARGUMENTS.join(',\n    ')},\n  )`);
  return isKnownCall && source.includes('onexit = (exitCode, signalCode)')
    ? { HandleClass: binding('process_wrap').Process, takesObject }
    : undefined;
}

let found: { readonly access: Access | undefined } | undefined;
const pairsByEnvironment = new WeakMap<Environment, string[] | undefined>();

function pairsOf(env: Environment): string[] | undefined {
  if (!pairsByEnvironment.has(env)) {
    const pairs = Object.keys(env)
      .filter((name) => env[name] !== undefined)
      .map((name) => `${name}=${env[name]}`);
    pairsByEnvironment.set(env, pairs.some(hasNul) ? undefined : pairs);
  }
  return pairsByEnvironment.get(env);
}

function hasNul(text: string): boolean {
  return text.includes('\0');
}

/** Undefined for anything out of the ordinary, a failure to start included, which `node:child_process` then deals with. */
export function spawnDirectly({ program, args, cwd, env, stdio }: SpawnRequest): Spawned | undefined {
  const { access } = (found ??= { access: orUndefined(findAccess) });
  const argv = [program, ...args];
  const envPairs = pairsOf(env);
  if (!access || !envPairs || program === '' || stdio.includes('pipe') || argv.some(hasNul) || hasNul(cwd))
    return undefined;
  const handle = new access.HandleClass();
  const exited = new Promise<Exit>((resolve) => {
    handle.onexit = (code, signal): void => {
      handle.close();
      resolve(signal ? { signal } : { code });
    };
  });
  const descriptors = stdio.map((target, fd) =>
    target === 'ignore' ? { type: target } : { type: 'inherit', fd: typeof target === 'number' ? target : fd },
  );
  const status = access.takesObject
    ? handle.spawn({ file: program, args: argv, cwd, envPairs, stdio: descriptors })
    : handle.spawn(program, argv, cwd, envPairs, descriptors, 0, undefined, undefined);
  if (status === 0) return { pid: handle.pid, exited, outputs: [] };
  handle.close();
  return undefined;
}
