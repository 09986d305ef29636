// What takes the place of a `{{…}}` while shell text is parsed. This file does not load the parser.

/** It passes for a command, an argument, a variable's name or a part of any of them. */
export const STAND_IN = 'JR_VALUE_';

/** Offsets in the shell's text, named as unbash names them. */
export interface Range {
  readonly pos: number;
  readonly end: number;
}
