import { JrError } from '../diagnostics/error.js';
import { RESET, SGR, sgrSequence } from '../system/style.js';

/** Every value is a flat list of strings. Without `set lists` it always has exactly one. */
export type Value = readonly string[];

const TRUE: Value = ['true'];
export const FALSE: Value = [];

export function fromBoolean(condition: boolean): Value {
  return condition ? TRUE : FALSE;
}

export function isTrue(value: Value): boolean {
  return value.length > 0;
}

export function joined(value: Value): string {
  return value.length === 1 ? value[0]! : value.join(' ');
}

/** The one string in `value`. `role` completes "… is used as". */
export function single(value: Value, role: string): string {
  if (value.length === 1) return value[0]!;
  throw new JrError(`the list ${showValue(value)} is used as ${role}, which takes one string`, {
    help: '`join_list()` turns a list into one string',
  });
}

const ESCAPES: Readonly<Record<string, string>> = { '\n': '\\n', '\r': '\\r', '\t': '\\t', '"': '\\"', '\\': '\\\\' };

function showString(text: string, colored: boolean): string {
  const [string, escape, reset] = colored ? [sgrSequence(SGR.green), sgrSequence(SGR.cyan), RESET] : ['', '', ''];
  const escaped = text.replace(
    /[\n\r\t"\\]+/g,
    (run) => escape + Array.from(run, (character) => ESCAPES[character]).join('') + string,
  );
  return `${string}"${escaped}"${reset}`;
}

/** The value as it would be written in a justfile. */
export function showValue(value: Value, colored: boolean = false): string {
  const strings = value.map((text) => showString(text, colored));
  return strings.length === 1 ? strings[0]! : `[${strings.join(', ')}]`;
}
