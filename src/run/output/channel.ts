import type { Span } from '../../diagnostics/source.js';
import type { Config } from '../../model/config.js';
import { isOnActions, workspaceOnActions } from '../../system/actions.js';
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

/** `name` is where the recipe's name is written. */
export type ChannelOpener = (label: string, name: Span) => Channel;

export const DIRECT_CHANNEL: Channel = { stdout: 'inherit', stderr: 'inherit', log, warn: log, close: () => undefined };

export async function channelsFor({ output, color, dryRun, invocationDirectory }: Config): Promise<ChannelOpener> {
  if (output === 'interleaved') return () => DIRECT_CHANNEL;
  if (output === 'prefixed') return (await import('./prefixed.js')).prefixedChannels(color, isOnActions());
  const { GroupedChannel } = await import('./grouped.js');
  // Nothing fails in a dry run, so `--output failures` would hide all that the user has asked to see.
  const onlyFailures = output === 'failures' && !dryRun;
  const actionsRoot = isOnActions() ? (workspaceOnActions() ?? invocationDirectory) : undefined;
  return (label, name) => new GroupedChannel(label, { onlyFailures, actionsRoot, name });
}
