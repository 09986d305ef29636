// A Windows program gets one string, and splits it itself. These are the strings that just makes.
import { JrError } from '../../../diagnostics/error.js';

/** Quotes for the C runtime, where backslashes are special only before a quotation mark. */
export function quoteArgument(text: string): string {
  const escaped = text.replace(/\\+"?|"/g, (run) => (run.endsWith('"') ? `${run.slice(0, -1)}\\${run}` : run));
  return text === '' || /[ \t]/.test(text) ? enclose(escaped) : escaped;
}

/** Quotes for a batch file, so that cmd finds no operator or variable in the text. */
export function quoteBatchArgument(text: string): string {
  if (/[\r\n]/.test(text)) throw new JrError('a batch file cannot take an argument that holds a line end');
  const isPlain = /^[\w#$*+\-./:?@\\\u00a0-\uffff]+$/.test(text) && !text.endsWith('\\');
  if (isPlain) return text;
  const escaped = text.replace(/\\+"?|"/g, (run) => (run.endsWith('"') ? run.slice(0, -1) + run + '"' : run));
  // `%cd:~,%` expands to nothing, and keeps cmd from reading `%NAME%` as a variable.
  return enclose(escaped.replaceAll('%', '%%cd:~,%'));
}

/** Final backslashes are doubled, or they would escape the closing mark. */
function enclose(text: string): string {
  let end = text.length;
  while (text[end - 1] === '\\') end--;
  return `"${text}${text.slice(end)}"`;
}

/** What follows `cmd.exe` to make it run a batch file. cmd drops the outer pair of quotation marks. */
export function batchArguments(path: string, args: readonly string[]): string[] {
  const command = [`"${path}"`, ...args.map(quoteBatchArgument)].join(' ');
  return ['/e:ON', '/v:OFF', '/d', '/c', `"${command}"`];
}
