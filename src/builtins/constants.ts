import { HOST, pathListSeparator, pathSeparator } from '../system/platform.js';
import { COLOR_NAMES, RESET, sgrSequence } from '../system/style.js';

export const CONSTANTS: ReadonlyMap<string, string> = new Map([
  ['HEX', '0123456789abcdef'],
  ['HEXLOWER', '0123456789abcdef'],
  ['HEXUPPER', '0123456789ABCDEF'],
  ['PATH_SEP', pathSeparator(HOST)],
  ['PATH_VAR_SEP', pathListSeparator(HOST)],
  ['CLEAR', '\x1bc'],
  ['NORMAL', RESET],
  ['BOLD', sgrSequence('1')],
  ['ITALIC', sgrSequence('3')],
  ['UNDERLINE', sgrSequence('4')],
  ['INVERT', sgrSequence('7')],
  ['HIDE', sgrSequence('8')],
  ['STRIKETHROUGH', sgrSequence('9')],
  ...COLOR_NAMES.flatMap((color, index): [string, string][] => [
    [color.toUpperCase(), sgrSequence(`3${index}`)],
    [`BG_${color.toUpperCase()}`, sgrSequence(`4${index}`)],
  ]),
]);
