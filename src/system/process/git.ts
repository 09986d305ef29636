import { childProcessModule } from '../builtin.js';
import { findProgram } from './which.js';

const GIT_TIMEOUT_MS = 10_000;
/** A hook's environment names one repository, whichever git is asked about. */
export const REPOSITORY_VARIABLES = { GIT_DIR: undefined, GIT_WORK_TREE: undefined, GIT_INDEX_FILE: undefined };

/** The records that git prints, or none if it fails or is not installed. */
export function askGit(directory: string, args: readonly string[], encoding: 'latin1' | 'utf8'): string[] {
  const git = findProgram('git', process.env, directory);
  if (git === undefined) return [];
  const { stdout } = childProcessModule().spawnSync(git, ['-c', 'core.fsmonitor=false', ...args], {
    cwd: directory,
    env: { ...process.env, ...REPOSITORY_VARIABLES },
    stdio: ['ignore', 'pipe', 'ignore'],
    maxBuffer: 2 ** 30,
    timeout: GIT_TIMEOUT_MS,
  });
  return (stdout?.toString(encoding) ?? '').split('\0').slice(0, -1);
}
