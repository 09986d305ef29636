import { STDERR, STDOUT, type Stream, write } from '../../../system/output.js';
import type { Exit } from '../../../system/process/api.js';
import type { Command, Consumer, Destination } from '../../../system/process/command.js';
import { Supervisor } from '../../../system/process/supervisor.js';

/** Makes a listener for one stream of one command. */
export type Tap = () => (chunk: Buffer) => void;

function tapped(stream: Stream, destination: Destination, tap: Tap): Consumer {
  const listen = tap();
  return (chunk) => {
    listen(chunk);
    if (destination === 'ignore') return true;
    return destination === 'inherit' ? write(stream, chunk) : destination(chunk);
  };
}

/** Lets the output of commands be overheard on its way, even where `--quiet` drops it. */
export class TappedSupervisor extends Supervisor {
  tap: Tap | undefined;

  override run(command: Command, owner?: number): Promise<Exit> {
    const isBacktick = command.awaitsEndOfOutput;
    if (!this.tap || isBacktick) return super.run(command, owner);
    // Python would hold its lines back, now that they go to a pipe.
    const env = { PYTHONUNBUFFERED: '1', ...command.env };
    const stdout = tapped(STDOUT, command.stdout, this.tap);
    const stderr = tapped(STDERR, command.stderr, this.tap);
    return super.run({ ...command, env, stdout, stderr }, owner);
  }
}
