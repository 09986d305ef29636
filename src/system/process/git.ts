// Runs git. Every call gets the same safeguards, whether or not its caller can wait for the answer.
import { childProcessModule } from '../builtin.js';
import { findProgram } from './which.js';

const BLOCKING_TIMEOUT_MS = 10_000;

export interface GitAnswer {
  readonly failed: boolean;
  readonly stdout: Uint8Array;
  /** The first line of git's error, or else the reason why git did not start. */
  readonly complaint: string;
}

interface GitCall {
  readonly program: string;
  readonly args: readonly string[];
  readonly options: { readonly cwd: string; readonly env: NodeJS.ProcessEnv; readonly maxBuffer: number };
}

/** Undefined if git is not installed. */
function gitCall(directory: string, args: readonly string[]): GitCall | undefined {
  const program = findProgram('git', process.env, directory);
  if (program === undefined) return undefined;
  // In a git hook, these variables name the hook's repository, whichever directory git is asked about.
  const env = { ...process.env, GIT_DIR: undefined, GIT_WORK_TREE: undefined, GIT_INDEX_FILE: undefined };
  // A repository's `core.fsmonitor` may name any program, or start a daemon that outlives jr.
  return {
    program,
    args: ['-c', 'core.fsmonitor=false', ...args],
    options: { cwd: directory, env, maxBuffer: 2 ** 30 },
  };
}

/** The NUL-terminated records that git prints. There are none if git fails or is not installed. */
export function askGit(directory: string, args: readonly string[], encoding: 'latin1' | 'utf8'): string[] {
  const call = gitCall(directory, args);
  if (!call) return [];
  const { stdout } = childProcessModule().spawnSync(call.program, call.args, {
    ...call.options,
    stdio: ['ignore', 'pipe', 'ignore'],
    timeout: BLOCKING_TIMEOUT_MS,
  });
  return recordsIn(stdout?.toString(encoding) ?? '');
}

/** For a caller that must tell a failure from an empty answer. Undefined if git is not installed. */
export async function runGit(
  directory: string,
  args: readonly string[],
  input?: string,
): Promise<GitAnswer | undefined> {
  const call = gitCall(directory, args);
  if (!call) return undefined;
  const { execa } = await import('execa');
  const { failed, stdout, stderr, shortMessage } = await execa(call.program, call.args, {
    ...call.options,
    ...(input === undefined ? { stdin: 'ignore' } : { input }),
    encoding: 'buffer',
    stripFinalNewline: false,
    reject: false,
    cleanup: false,
  });
  const [complaint] = Buffer.from(stderr ?? [])
    .toString()
    .split('\n');
  return { failed, stdout: stdout ?? new Uint8Array(), complaint: complaint || (shortMessage ?? '') };
}

/** Splits what git prints under `-z`. */
export function recordsIn(output: string): string[] {
  return output.split('\0').slice(0, -1);
}
