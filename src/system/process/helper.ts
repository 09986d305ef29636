// Programs that work for jr and not for a recipe: the chooser, the editor and `cygpath`.
import type { Environment } from '../platform.js';
import type { Exit } from './api.js';
import type { Call } from './command.js';
import { invocationFor, signedExit } from './start.js';

export interface HelperOptions {
  readonly cwd: string;
  readonly env: Environment;
  readonly stdio: readonly [
    input: number | 'inherit' | 'ignore',
    output: number | 'inherit' | 'pipe',
    errors: 'inherit' | 'ignore',
  ];
}

export interface HelperResult {
  readonly exit: Exit;
  /** What it printed into a `pipe`, less one final line end. */
  readonly output: string;
}

/** Runs a program to its end. Rejects only if it cannot be started. */
export async function runHelper(call: Call, { cwd, env, stdio }: HelperOptions): Promise<HelperResult> {
  const { program, verbatimName, args, env: completed } = invocationFor(call, env);
  const { execa } = await import('execa');
  // execa adds `/q` to the arguments of a program that is spelt `cmd.exe`.
  const file = verbatimName === undefined ? program : program.replace(/\.exe$/, '.EXE');
  const result = await execa(file, args, {
    cwd,
    env: completed,
    extendEnv: false,
    // execa takes any descriptor, though its types only list the first few.
    stdio: stdio as readonly [3, 'pipe', 'ignore'],
    reject: false,
    ...(verbatimName === undefined ? {} : { argv0: verbatimName, windowsVerbatimArguments: true }),
  });
  const output = result.stdout ?? '';
  if (result.signal) return { exit: { signal: result.signal }, output };
  if (result.exitCode === undefined) throw result;
  return { exit: signedExit({ code: result.exitCode }), output };
}
