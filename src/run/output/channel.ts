import type { Config } from '../../model/config.js';
import { log } from '../../system/output.js';
import type { Destination } from '../../system/process/command.js';

/** Where the output of one run of one recipe goes. */
export interface Channel {
  readonly stdout: Destination;
  readonly stderr: Destination;
  /** Writes a line of jr's own to standard error, in order with the recipe's. */
  log(line: string): void;
  /** Like `log`, but the line is shown even if the recipe's output is dropped. */
  warn(line: string): void;
  /** Ends the recipe's output. `error` is what the recipe failed or was stopped with. Only the first call counts. */
  close(error?: unknown): void;
}

export type ChannelOpener = (label: string) => Channel;

export const DIRECT_CHANNEL: Channel = { stdout: 'inherit', stderr: 'inherit', log, warn: log, close: () => undefined };

export async function channelsFor({ output, color, dryRun }: Config): Promise<ChannelOpener> {
  if (output === 'interleaved') return () => DIRECT_CHANNEL;
  const isOnActions = process.env['GITHUB_ACTIONS'] === 'true';
  if (output === 'prefixed') return (await import('./prefixed.js')).prefixedChannels(color, isOnActions);
  const { GroupedChannel } = await import('./grouped.js');
  // Nothing fails in a dry run, so `--output failures` would hide all that the user has asked to see.
  const onlyFailures = output === 'failures' && !dryRun;
  return (label) => new GroupedChannel(label, { onlyFailures, isOnActions });
}
