import { isTerminal, type Stream } from './output.js';

export type ColorChoice = 'always' | 'auto' | 'never';

const terminals = new Map<Stream, boolean>();

export function isColored(choice: ColorChoice, stream: Stream): boolean {
  if (choice !== 'auto') return choice === 'always';
  if (!terminals.has(stream)) terminals.set(stream, isTerminal(stream));
  return terminals.get(stream)!;
}

/** The parameters of a Select Graphic Rendition sequence, such as `1;31`. */
export type Sgr = string;

export const RESET = '\x1b[0m';

export const SGR = {
  bold: '1',
  red: '31',
  green: '32',
  blue: '34',
  magenta: '35',
  cyan: '36',
  boldYellow: '1;33',
  boldCyan: '1;36',
} as const;

/** The eight terminal colours, in the order of their codes. */
export const COLOR_NAMES = ['black', 'red', 'green', 'yellow', 'blue', 'magenta', 'cyan', 'white'] as const;

export function sgrSequence(sgr: Sgr): string {
  return sgr === '' ? '' : `\x1b[${sgr}m`;
}

export type Paint = (sgr: Sgr, text: string) => string;

/** Colours with the same bytes as just, for output that scripts and recordings compare. */
export const colorful: Paint = (sgr, text) => (sgr === '' ? text : `${sgrSequence(sgr)}${text}${RESET}`);
export const plain: Paint = (_sgr, text) => text;

export function painter(choice: ColorChoice, stream: Stream): Paint {
  return isColored(choice, stream) ? colorful : plain;
}

/** The foreground code for a `--command-color` name. */
export function commandColorCode(name: string | undefined): Sgr {
  return name === undefined
    ? ''
    : String(30 + COLOR_NAMES.findIndex((color) => color === (name === 'purple' ? 'magenta' : name)));
}
