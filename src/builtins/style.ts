import { JrError } from '../diagnostics/error.js';
import type { Config } from '../model/config.js';
import type { Value } from '../model/value.js';
import { STDERR, STDOUT } from '../system/output.js';
import { COLOR_NAMES, colorful, commandColorCode, isColored, sgrSequence } from '../system/style.js';

const EFFECTS = new Map([
  ['bold', 1],
  ['dim', 2],
  ['italic', 3],
  ['underline', 4],
  ['blink', 5],
  ['reverse', 7],
  ['hidden', 8],
  ['strikethrough', 9],
]);

/** What follows the 3 of a foreground code or the 4 of a background code. */
function colorCode(color: string): string | undefined {
  const named = COLOR_NAMES.findIndex((name) => name === color);
  if (named >= 0) return String(named);
  if (/^(?:0|[1-9]\d{0,2})$/.test(color) && Number(color) <= 255) return `8;5;${color}`;
  if (!/^#(?:[\da-f]{3}){1,2}$/i.test(color)) return undefined;
  const digits = color.length === 4 ? color.slice(1).replace(/./g, '$&$&') : color.slice(1);
  return `8;2;${[...Buffer.from(digits, 'hex')].join(';')}`;
}

/** The escape sequence for the named styles, or `text` wrapped in it. Of two colours, the later wins. */
export function style({ color, commandColor }: Config, names: Value, text: string | undefined): string {
  const effects = new Set<number>();
  let foreground = '';
  let background = '';
  let applies = true;
  for (const name of names) {
    const code = colorCode(name.replace(/^[fb]g:/, ''));
    if (code !== undefined && name.startsWith('bg:')) background = `4${code}`;
    else if (code !== undefined) foreground = `3${code}`;
    else if (EFFECTS.has(name)) effects.add(EFFECTS.get(name)!);
    else if (name === 'stdout' || name === 'stderr') applies &&= isColored(color, name === 'stdout' ? STDOUT : STDERR);
    else if (name === 'command' || name === 'error' || name === 'warning') {
      effects.add(1);
      foreground = { command: commandColorCode(commandColor) || foreground, error: '31', warning: '33' }[name];
    } else throw new JrError(`there is no style \`${name}\``);
  }
  const sgr = applies ? [...[...effects].sort(), background, foreground].filter((code) => code !== '').join(';') : '';
  return text === undefined ? sgrSequence(sgr) : colorful(sgr, text);
}
