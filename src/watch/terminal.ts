// A program that is killed leaves the terminal as it had it: raw, without echo, or on its alternate screen.
import { isTerminal, STDERR, STDIN, STDOUT, type Stream, write } from '../system/output.js';
import { HOST } from '../system/platform.js';
import { findSystemTool } from '../system/process/which.js';
import { PROCESSES } from '../system/runtime.js';

const SCREEN_RESET = [
  // Entering the alternate screen first keeps the cursor in place if it was not in use. So does the scroll region.
  '\x1b[?1049h\x1b[r\x1b[?1049l',
  // Colours, the cursor and line wrapping.
  '\x1b[0m\x1b[?25h\x1b[?7h',
  // Reports of the mouse, of focus and of pastes, and the application modes of the arrow keys and the keypad.
  '\x1b[?1000l\x1b[?1002l\x1b[?1003l\x1b[?1006l\x1b[?1004l\x1b[?2004l\x1b[?1l\x1b>',
].join('');

function stty(argument: string): string {
  const [shell, tool] = [findSystemTool('sh'), findSystemTool('stty')];
  if (shell === undefined || tool === undefined) return '';
  return PROCESSES.runTool(shell, ['-c', 'exec "$0" "$1" </dev/tty', tool, argument]).trim();
}

/** A background job that changes the terminal is stopped for it. Without `ps`, the foreground is the better guess. */
function isInForeground(): boolean {
  const ps = findSystemTool('ps');
  const groups = ps && PROCESSES.runTool(ps, ['-o', 'pgid=', '-o', 'tpgid=', '-p', String(process.pid)]);
  const [own, foreground] = groups?.trim().split(/\s+/) ?? [];
  return foreground === undefined || own === foreground;
}

/** The terminal's state before a run. */
export class SavedTerminal {
  private readonly screen = ([STDOUT, STDERR] as Stream[]).find(isTerminal);
  private readonly modes = HOST !== 'windows' && (this.screen || isTerminal(STDIN)) ? stty('-g') : '';

  /** A program that ended by itself has had its chance to tidy the screen, and meant what it left there. */
  restore(wasCutShort: boolean): void {
    const hasOtherModes = this.modes !== '' && stty('-g') !== this.modes;
    const resetsScreen = wasCutShort && this.screen !== undefined && process.env['TERM'] !== 'dumb';
    if (!hasOtherModes && !resetsScreen) return;
    if (HOST !== 'windows' && !isInForeground()) return;
    if (hasOtherModes) stty(this.modes);
    if (resetsScreen) write(this.screen!, SCREEN_RESET);
  }
}
