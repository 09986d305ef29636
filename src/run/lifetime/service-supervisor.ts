import { STDERR, STDOUT, type Stream, writeTo } from '../../system/output.js';
import type { Exit } from '../../system/process/api.js';
import type { Command, Consumer, Destination, Owner } from '../../system/process/command.js';
import { Supervisor } from '../../system/process/supervisor.js';

/** Makes a listener for one stream of one command. */
export type Tap = () => (chunk: Buffer) => void;

function tapped(stream: Stream, destination: Destination, tap: Tap): Consumer {
  const listen = tap();
  return (chunk) => {
    listen(chunk);
    return writeTo(destination, stream, chunk);
  };
}

/** Runs the commands of one service. */
export class ServiceSupervisor extends Supervisor {
  /** Sees the output of the service's commands, even where `--quiet` drops that output. */
  tap: Tap | undefined;
  /** Whether the service runs in the background, so that what the user types is meant for its dependants. */
  isInBackground = false;

  override run(given: Command, owner?: Owner): Promise<Exit> {
    const isBacktick = given.awaitsEndOfOutput;
    if (isBacktick) return super.run(given, owner);
    // The service's input stays open, because watchers such as esbuild's exit when their input ends.
    const command: Command = this.isInBackground ? { stdin: 'pipe', ...given } : given;
    if (!this.tap) return super.run(command, owner);
    // Python would hold its lines back, since they now go to a pipe.
    const env = { PYTHONUNBUFFERED: '1', ...command.env };
    const stdout = tapped(STDOUT, command.stdout, this.tap);
    const stderr = tapped(STDERR, command.stderr, this.tap);
    return super.run({ ...command, env, stdout, stderr }, owner);
  }

  /** A service is stopped after its dependants, which may need it to save their work. */
  protected override passOn(): void {}
}
