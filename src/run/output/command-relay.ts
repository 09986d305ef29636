import { type Stream, write } from '../../system/output.js';
import { bytesOf } from './text.js';
import { CommandPause, END_GROUP, type WorkflowCommand } from './workflow-commands.js';

interface Pause {
  readonly stream: Stream;
  readonly stop: string;
  readonly resume: string;
}

/**
 * Passes on the GitHub Actions workflow commands of recipes that run at once, so that no recipe's `::stop-commands::`
 * silences another recipe, and their groups do not nest.
 */
export class CommandRelay {
  private group: { readonly owner: symbol; readonly stream: Stream } | undefined;
  private readonly readers = new Map<symbol, CommandPause>();
  /** The recipes that have printed `::stop-commands::`. Only the first recipe's line has been passed on to the log. */
  private readonly pauses = new Map<symbol, Pause>();

  pass(command: WorkflowCommand, owner: symbol, stream: Stream): boolean {
    const reader = this.readers.get(owner) ?? new CommandPause();
    this.readers.set(owner, reader);
    switch (reader.follow(command)) {
      case 'stop':
        return this.startPause(owner, { stream, ...reader.lines! });
      case 'resume':
        return this.endPause(owner);
      case 'text':
        return write(stream, bytesOf(command.line));
      case 'command':
        return this.obey(command, owner, stream);
    }
  }

  /** Ends the group and the pause that the recipe has left open. */
  close(owner: symbol): void {
    this.endPause(owner);
    this.readers.delete(owner);
    this.endGroupOf(owner);
  }

  private get pauseInForce(): Pause | undefined {
    return [...this.pauses.values()][0];
  }

  private startPause(owner: symbol, pause: Pause): boolean {
    this.pauses.set(owner, pause);
    return pause !== this.pauseInForce || write(pause.stream, bytesOf(pause.stop));
  }

  private endPause(owner: symbol): boolean {
    const earlier = this.pauseInForce;
    this.pauses.delete(owner);
    const next = this.pauseInForce;
    if (!earlier || earlier === next) return true;
    return write(earlier.stream, bytesOf(earlier.resume + (next?.stop ?? '')));
  }

  private obey({ name, line }: WorkflowCommand, owner: symbol, stream: Stream): boolean {
    if (name === 'endgroup') return this.endGroupOf(owner);
    if (name === 'group') {
      if (this.group) this.endGroupOf(this.group.owner);
      this.group = { owner, stream };
    }
    return this.send(stream, line);
  }

  private endGroupOf(owner: symbol): boolean {
    const { group } = this;
    if (group?.owner !== owner) return true;
    this.group = undefined;
    return this.send(group.stream, END_GROUP);
  }

  /** Lifts another recipe's pause for this one line, since the line may mask a secret. */
  private send(stream: Stream, line: string): boolean {
    const pause = this.pauseInForce;
    return write(stream, bytesOf(pause ? pause.resume + line + pause.stop : line));
  }
}
