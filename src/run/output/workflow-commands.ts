// GitHub Actions obeys lines such as `::add-mask::secret`, on either stream, if only blanks come before them.
import { LONGEST_HELD_LINE } from './text.js';

export interface WorkflowCommand {
  /** The command's name in lower case. The name is empty if the line only starts like a command. */
  readonly name: string;
  /** What follows the second `::`, with the line end. */
  readonly value: string;
  readonly line: string;
}

export const END_GROUP = '::endgroup::\n';

const COMMAND = /^[ \t]*::([^\s:]+)(?: .*?)?::/;
/**
 * Matches a line that starts like a command, or an unfinished line that may become one. A carriage return also starts a
 * line.
 */
const CANDIDATE = /(?<=^|[\r\n])[ \t]*(?:::[^\n]*\n?|:?$)/g;

/** From `::stop-commands::TOKEN` to `::TOKEN::`, the commands in a recipe's output are only text. */
export class CommandPause {
  private token: string | undefined;

  /** The lines that start and end the pause, while there is one. */
  get lines(): { readonly stop: string; readonly resume: string } | undefined {
    const { token } = this;
    return token === undefined ? undefined : { stop: `::stop-commands::${token}\n`, resume: `::${token}::\n` };
  }

  /**
   * Notes the recipe's next command, and says whether it starts the pause, ends the pause, is only text, or is to be
   * obeyed.
   */
  follow({ name, value }: WorkflowCommand): 'command' | 'stop' | 'text' | 'resume' {
    if (this.token !== undefined) {
      if (name !== this.token.toLowerCase()) return 'text';
      this.token = undefined;
      return 'resume';
    }
    if (name !== 'stop-commands' || value.trim() === '') return name === '' ? 'text' : 'command';
    this.token = value.replace(/\r?\n$/, '');
    return 'stop';
  }
}

/**
 * Takes the workflow commands out of a stream, and passes other text on at once. A callback returns false if nobody
 * reads any more.
 */
export class CommandFilter {
  private held = '';
  private isMidLine = false;

  constructor(
    private readonly onText: (text: string) => boolean,
    private readonly onCommand: (command: WorkflowCommand) => boolean,
  ) {}

  take(more: string): boolean {
    const text = this.held + more;
    let isRead = true;
    let done = 0;
    this.held = '';
    for (const { 0: line, index } of text.matchAll(CANDIDATE)) {
      if (line === '' || (index === 0 && this.isMidLine)) continue;
      const isWhole = line.endsWith('\n');
      if (!isWhole && line.length > LONGEST_HELD_LINE) continue;
      if (index > done) isRead = this.onText(text.slice(done, index)) && isRead;
      done = index + line.length;
      if (isWhole) isRead = this.passLine(line) && isRead;
      else this.held = line;
    }
    if (text !== '') this.isMidLine = this.held === '' && !/[\r\n]/.test(text.at(-1)!);
    return (done === text.length || this.onText(text.slice(done))) && isRead;
  }

  /** Passes on the text that is held, and treats the next chunk as the start of a line. */
  endLine(): void {
    const { held } = this;
    this.held = '';
    this.isMidLine = false;
    if (held.includes('::')) this.passLine(`${held}\n`);
    else if (held !== '') this.onText(held);
  }

  private passLine(line: string): boolean {
    const match = COMMAND.exec(line);
    if (match) return this.onCommand({ name: match[1]!.toLowerCase(), value: line.slice(match[0].length), line });
    return line.startsWith('::') ? this.onCommand({ name: '', value: '', line }) : this.onText(line);
  }
}
