import { type JrError, placeOfFailure } from '../../diagnostics/error.js';
import { lineOf, type Span } from '../../diagnostics/source.js';
import { isQuietStop, isStop } from '../../diagnostics/stop.js';
import { workflowCommand } from '../../system/actions.js';
import { atExit } from '../../system/exit.js';
import { pathFrom } from '../../system/files/relative.js';
import { causeOf } from '../../system/os-error.js';
import { log, STDERR, STDOUT, type Stream, write } from '../../system/output.js';
import type { Consumer } from '../../system/process/command.js';
import { remembered } from '../../system/remembered.js';
import { hideSecrets } from '../../system/secrets.js';
import { RESET } from '../../system/style.js';
import type { Channel } from './channel.js';
import { ColorState, withoutColors } from './color-state.js';
import { areStreamsJoined, OpenLine } from './open-line.js';
import { Spool } from './spool.js';
import { bytesOf, completeLength, LONGEST_HELD_LINE, ownLine, textOf } from './text.js';
import { CommandFilter, CommandPause, END_GROUP, type WorkflowCommand } from './workflow-commands.js';

export interface GroupOptions {
  readonly onlyFailures: boolean;
  /** On GitHub Actions, the directory from which an annotation's path starts. Elsewhere there is none. */
  readonly actionsRoot: string | undefined;
  /** Where the recipe's name is written. */
  readonly name: Span;
}

/** The dependants of a failed recipe end with its error too. */
const annotated = new WeakSet<JrError>();

/** Follows a stream's text, to know what has to be written to end its last line and switch its colours off. */
class Ending {
  private readonly colors = new ColorState();
  private incomplete = '';
  private isMidLine = false;

  follow(chunk: Buffer): void {
    const text = this.incomplete + textOf(chunk);
    const complete = text.slice(0, completeLength(text));
    this.incomplete = text.slice(complete.length);
    this.colors.follow(complete);
    const lineStart = complete.lastIndexOf('\n') + 1;
    this.isMidLine = (this.isMidLine && lineStart === 0) || withoutColors(complete.slice(lineStart)) !== '';
  }

  get text(): string {
    return (this.colors.isPlain ? '' : RESET) + (this.isMidLine || this.incomplete !== '' ? '\n' : '');
  }
}

/** A recipe that was cut short because another failed, or for a restart, has not failed itself. */
function isFailure(error: unknown): boolean {
  return error !== undefined && !isQuietStop(error);
}

/** Prints a recipe's output in one piece when the recipe ends, or drops it. */
export class GroupedChannel implements Channel {
  readonly stdout: Consumer;
  readonly stderr: Consumer;
  private state: 'holding' | 'shown' | 'dropped' = 'holding';
  /** This stays true if jr exits before the recipe ends, so that the output is printed. */
  private hasFailed = true;
  private readonly output = new Spool();
  /** What is printed even if the output is dropped: warnings and workflow commands. */
  private readonly essentials = new Spool();
  private readonly filters = new Map<Stream, CommandFilter>();
  private readonly pause = new CommandPause();
  /** These lines carry what background processes write after the recipe has ended. */
  private readonly lateLines = new Map<Stream, OpenLine>();
  private readonly finish = atExit(() => this.release());

  constructor(
    private readonly title: string,
    private readonly options: GroupOptions,
  ) {
    this.stdout = this.consumerFor(STDOUT);
    this.stderr = this.consumerFor(STDERR);
  }

  log(line: string): void {
    this.stderr(ownLine(line));
  }

  warn(line: string): void {
    this.takeEssential(STDERR, ownLine(line));
  }

  readonly close = (error?: unknown): void => {
    this.hasFailed = isFailure(error);
    this.finish();
    if (!isStop(error)) this.annotate(error as JrError);
  };

  private get isOnActions(): boolean {
    return this.options.actionsRoot !== undefined;
  }

  private annotate(error: JrError): void {
    const { actionsRoot, name } = this.options;
    if (actionsRoot === undefined || annotated.has(error)) return;
    annotated.add(error);
    const place = placeOfFailure(error, name);
    const properties = { file: pathFrom(actionsRoot, place.source.path), line: lineOf(place), title: this.title };
    write(STDOUT, workflowCommand('error', properties, hideSecrets(error.message)));
  }

  private consumerFor(stream: Stream): Consumer {
    if (!this.isOnActions) return (chunk) => this.take(stream, chunk);
    const filter = new CommandFilter(
      (text) => this.take(stream, bytesOf(text)),
      (command) => this.takeCommand(stream, command),
    );
    this.filters.set(stream, filter);
    return (chunk) => filter.take(textOf(chunk));
  }

  private takeCommand(stream: Stream, command: WorkflowCommand): boolean {
    const { name, value, line } = command;
    if (this.pause.follow(command) !== 'command') return this.take(stream, bytesOf(line));
    // Another recipe may print the secret before this one ends.
    if (name === 'add-mask') return write(stream, bytesOf(line));
    // GitHub's groups do not nest, so a group that the recipe opens becomes a plain line inside jr's group.
    if (name === 'group') return this.take(stream, bytesOf(`> ${value}`));
    if (name === 'endgroup') return true;
    return this.takeEssential(stream, bytesOf(line));
  }

  private takeEssential(stream: Stream, line: Buffer): boolean {
    if (this.state !== 'holding') return write(stream, line);
    this.hold(this.output, stream, line);
    if (this.state === 'holding' && this.options.onlyFailures) this.hold(this.essentials, stream, line);
    return true;
  }

  private take(stream: Stream, chunk: Buffer): boolean {
    if (this.state === 'holding') this.hold(this.output, stream, chunk);
    else if (this.state === 'shown') return this.lateLineOn(stream).write(textOf(chunk));
    return true;
  }

  private lateLineOn(stream: Stream): OpenLine {
    if (!this.lateLines.has(stream)) this.lateLines.set(stream, new OpenLine(stream, areStreamsJoined()));
    return this.lateLines.get(stream)!;
  }

  private hold(spool: Spool, stream: Stream, chunk: Buffer): void {
    try {
      spool.add(stream, chunk);
    } catch (error) {
      this.finish();
      log(`warning: the rest of the output of \`${this.title}\` is not grouped: ${causeOf(error)}`);
    }
  }

  private release(): void {
    for (const filter of this.filters.values()) filter.endLine();
    this.state = this.options.onlyFailures && !this.hasFailed ? 'dropped' : 'shown';
    try {
      if (this.state === 'shown') this.print();
      else this.essentials.replay(write);
    } finally {
      this.output.discard();
      this.essentials.discard();
    }
  }

  private print(): void {
    if (this.output.isEmpty) return;
    if (this.isOnActions) return this.printOnActions();
    const isJoined = areStreamsJoined();
    const endings = new Map<Stream, Ending>();
    this.output.replay((stream, chunk) => {
      remembered(endings, isJoined ? STDOUT : stream, () => new Ending()).follow(chunk);
      write(stream, chunk);
    });
    for (const [stream, { text }] of endings) write(stream, text);
  }

  /** The runner reads the two streams apart, so only one can keep a group together. It takes them line by line. */
  private printOnActions(): void {
    const ending = new Ending();
    const pass = (text: string): void => {
      ending.follow(bytesOf(text));
      write(STDOUT, bytesOf(text));
    };
    const unfinished = new Map<Stream, string>();
    write(STDOUT, `${this.hasFailed ? '> ' : '::group::'}${this.title}\n`);
    this.output.replay((stream, chunk) => {
      const text = (unfinished.get(stream) ?? '') + textOf(chunk);
      const end = text.length > LONGEST_HELD_LINE ? text.length : text.lastIndexOf('\n') + 1;
      pass(text.slice(0, end));
      unfinished.set(stream, text.slice(end));
    });
    for (const text of unfinished.values()) pass(withoutColors(text) === '' ? text : `${text}\n`);
    write(STDOUT, bytesOf(ending.text + (this.pause.lines?.resume ?? '') + (this.hasFailed ? '' : END_GROUP)));
  }
}
