import { Chalk } from 'chalk';
import { isTerminal, STDERR, STDOUT, type Stream, targetOf } from '../../system/output.js';
import type { Consumer } from '../../system/process/command.js';
import { type ColorChoice, isColored } from '../../system/style.js';
import { BarStack } from './bar-stack.js';
import type { ChannelOpener } from './channel.js';
import { CommandRelay } from './command-relay.js';
import { areStreamsJoined, type Line, OpenLine } from './open-line.js';
import { PrefixedWriter } from './prefixed-writer.js';
import { ownLine, textOf } from './text.js';
import { CommandFilter, type WorkflowCommand } from './workflow-commands.js';

const COLORS = [
  'cyan',
  'yellow',
  'green',
  'magenta',
  'blue',
  'red',
  'cyanBright',
  'yellowBright',
  'greenBright',
  'magentaBright',
  'blueBright',
  'redBright',
] as const;

interface Outlet {
  readonly take: Consumer;
  endLine(): void;
  close(): void;
}

function outletTo(writer: PrefixedWriter, onCommand: ((command: WorkflowCommand) => boolean) | undefined): Outlet {
  const filter = onCommand && new CommandFilter((text) => writer.take(text), onCommand);
  return {
    take: (chunk) => (filter ?? writer).take(textOf(chunk)),
    endLine(): void {
      filter?.endLine();
      writer.endLine();
    },
    close(): void {
      filter?.endLine();
      writer.close();
    },
  };
}

function lineOpener(): (stream: Stream) => Line {
  const isJoined = areStreamsJoined();
  const screens = ([STDOUT, STDERR] as Stream[]).filter(
    (stream) => isTerminal(stream) && process.env['TERM'] !== 'dumb',
  );
  const bars = new BarStack(() => (targetOf(screens[0]!) === STDOUT ? process.stdout : process.stderr));
  return (stream) => {
    const line = new OpenLine(stream, isJoined);
    return screens.includes(stream) ? bars.add(line) : line;
  };
}

/** Channels that start each line with `[recipe]`, in a colour that the recipe keeps. */
export function prefixedChannels(color: ColorChoice, isOnActions: boolean): ChannelOpener {
  const colors = new Map<string, (typeof COLORS)[number]>();
  const openLine = lineOpener();
  const relay = new CommandRelay();
  return (label) => {
    if (!colors.has(label)) colors.set(label, COLORS[colors.size % COLORS.length]!);
    const owner = Symbol(label);
    const outlet = (stream: Stream): Outlet => {
      const paint = new Chalk({ level: isColored(color, stream) ? 1 : 0 })[colors.get(label)!];
      const writer = new PrefixedWriter(openLine(stream), textOf(Buffer.from(`${paint(`[${label}]`)} `)));
      return outletTo(writer, isOnActions ? (command) => relay.pass(command, owner, stream) : undefined);
    };
    // jr's own lines have a separate outlet, so that they neither take on nor end the recipe's colour.
    const [out, err, own] = [outlet(STDOUT), outlet(STDERR), outlet(STDERR)];
    const log = (line: string): void => {
      err.endLine();
      own.take(ownLine(line));
    };
    return {
      stdout: out.take,
      stderr: err.take,
      log,
      warn: log,
      close(): void {
        out.close();
        err.close();
        relay.close(owner);
      },
    };
  };
}
