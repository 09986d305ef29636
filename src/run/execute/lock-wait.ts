import { log } from '../../system/output.js';
import type { Job } from './job.js';

/** The message bypasses the recipe's channel, which might hold it back until the wait is over. */
export function reportWait({ config, label }: Job, pid: number): void {
  if (!config.quiet) log(`waiting for process ${pid}, which is running \`${label}\``);
}
