import type { Config } from '../../model/config.js';
import type { Recipe } from '../../model/justfile.js';
import { log } from '../../system/output.js';
import type { Destination } from '../../system/process/command.js';

/** Where the output of one run of one recipe goes. */
export interface Channel {
  readonly stdout: Destination;
  readonly stderr: Destination;
  /** Writes a line of jr's own to standard error, in order with the recipe's. */
  log(line: string): void;
  /** As `log`, for a line that must be seen even if the recipe's output is dropped. */
  warn(line: string): void;
  /** Ends the recipe's output. `error` is what the recipe failed or was stopped with. Only the first call counts. */
  close(error?: unknown): void;
}

export type ChannelOpener = (recipe: Recipe) => Channel;

export const DIRECT_CHANNEL: Channel = { stdout: 'inherit', stderr: 'inherit', log, warn: log, close: () => undefined };

export async function channelsFor({ output, color }: Config): Promise<ChannelOpener> {
  if (output === 'prefixed') return (await import('./prefixed.js')).prefixedChannels(color);
  return output === 'grouped' ? (await import('./grouped.js')).groupedChannel : () => DIRECT_CHANNEL;
}
