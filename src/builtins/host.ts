import { readFileSync } from 'node:fs';
import { JrError } from '../diagnostics/error.js';
import { ticked } from '../diagnostics/phrases.js';
import type { Value } from '../model/value.js';
import { osModule } from '../system/builtin.js';
import { userDirectory, type UserDirectory } from '../system/files/directories.js';
import { orUndefined } from '../system/os-error.js';
import { HOST, readVariable } from '../system/platform.js';
import type { CallContext } from './context.js';

/** The value of the first of `names` that is set. */
export function environmentValue({ dotenv }: CallContext, names: Value, fallback: Value | undefined): Value {
  for (const name of names) {
    const value = dotenv.get(name) ?? readVariable(name);
    if (value !== undefined) return [value];
  }
  if (fallback) return fallback;
  const help = "a second argument gives a default: `env('NAME', 'default')`";
  if (names.length === 0) throw new JrError('no environment variable is named, and there is no default', { help });
  throw new JrError(
    names.length === 1
      ? `environment variable ${ticked(names, 'and')} is not set`
      : `environment variables ${ticked(names, 'and')} are not set`,
    { help },
  );
}

export function requiredDirectory(which: UserDirectory): string {
  const directory = userDirectory(which);
  if (directory === undefined) throw new JrError(`this system has no ${which.replace('_', ' ')} directory`);
  return directory;
}

export async function invocationDirectory({ config, workingDirectory }: CallContext): Promise<string> {
  if (HOST !== 'windows') return config.invocationDirectory;
  const { unixPath } = await import('../system/process/cygpath.js');
  return unixPath(config.cygpath, config.invocationDirectory, workingDirectory);
}

/** A container's CPU quota counts too, which Node 20 overlooks. */
export function cpuCount(): number {
  const read = (path: string): string | undefined => orUndefined(() => readFileSync(`/sys/fs/cgroup/${path}`, 'utf8'));
  const limit =
    HOST === 'linux' ? (read('cpu.max') ?? `${read('cpu/cpu.cfs_quota_us')} ${read('cpu/cpu.cfs_period_us')}`) : '';
  const [quota = NaN, period = NaN] = limit.trim().split(/\s+/).map(Number);
  return Math.min(
    osModule().availableParallelism(),
    quota > 0 && period > 0 ? Math.max(1, Math.floor(quota / period)) : Infinity,
  );
}
