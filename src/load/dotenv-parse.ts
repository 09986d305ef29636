import { JrError } from '../diagnostics/error.js';
import { LIMITS } from '../diagnostics/limits.js';
import { trim } from '../diagnostics/text.js';
import { strayBytes } from '../system/files/encoding.js';
import { readVariable } from '../system/platform.js';
import { type Entry, expandKnown, type Lookup, parseStatement, statementAt } from './dotenv-syntax.js';

/** The line itself is never shown, because it may hold a secret. */
function lineError(label: string, index: number, problem: string, help: string): JrError {
  return new JrError(`${label}:${index + 1}: ${problem}`, { help });
}

function tooLongAt(label: string, index: number): JrError {
  const problem = `with this line, the variables are longer than the limit of ${LIMITS.builtLength} characters in all`;
  return lineError(label, index, problem, 'each `$NAME` repeats the whole value of that variable');
}

/** The dotenv package's reading of one assignment. Undefined if it finds none, or would drop part of the text. */
async function parseLeniently(text: string, lookup: Lookup): Promise<Entry | undefined> {
  const { parse } = await import('dotenv');
  const [, head, typed] =
    /^(\s*(?:export\s+)?[\w.-]+\s*(?:=|:\s)\s*)(.*)$/s.exec(text.replaceAll('\r\n', '\n').trimEnd()) ?? [];
  if (head === undefined || typed === undefined) return undefined;
  if (typed.includes('\n') && !/^(["'`])(?:\\.|(?!\1)[^\\])*\1\s*(?:#.*)?$/s.test(typed)) return undefined;
  // In double quotes the package turns `\n` and `\r` into line ends, which would break `"C:\tools\new"`.
  const isWindowsPath = /^"(?:[A-Za-z]:|\.{0,2}|%\w+%)\\[^nr"]|^"[A-Za-z]:\\/.test(typed);
  const [entry] = Object.entries(parse(head + (isWindowsPath ? typed.replaceAll('\\', '\0') : typed)));
  if (!entry) return undefined;
  const value = entry[1].replaceAll('\0', '\\');
  // A quote that is never closed is a mistake, and keeping it in the value would hide that.
  if (/^["']/.test(typed) && !typed.includes(typed[0]!, 1)) return undefined;
  return { name: entry[0], value: typed.startsWith("'") ? value : expandKnown(value, lookup) };
}

/** The assignment that starts at `lines[index]`, if there is one, and the number of its lines. */
async function assignmentAt(
  lines: readonly string[],
  index: number,
  lookup: Lookup,
): Promise<[entry: Entry | undefined, lineCount: number]> {
  const statement = statementAt(lines, index);
  const entry =
    statement &&
    (parseStatement(statement.text, lookup) ??
      (statement.lineCount > 1 ? await parseLeniently(statement.text, lookup) : undefined));
  if (entry) return [entry, statement.lineCount];
  const line = trim(lines[index]!);
  return [line.includes('\0') ? undefined : await parseLeniently(line, lookup), 1];
}

/**
 * Reads a `.env` file by just's rules, and the lines that those refuse with the dotenv package. A value may also refer
 * to the `earlier` values.
 */
export async function parseDotenv(
  text: string,
  label: string,
  earlier?: ReadonlyMap<string, string>,
): Promise<Map<string, string>> {
  const values = new Map<string, string>();
  const lookup: Lookup = (name) => readVariable(name) ?? values.get(name) ?? earlier?.get(name);
  const unmarked = text.replace(/^\uFEFF/, '');
  const lines = (unmarked.includes('\n') ? unmarked : unmarked.replaceAll('\r', '\n')).split(/(?<=\n)/);
  let total = 0;
  for (const value of earlier?.values() ?? []) total += value.length;
  for (let index = 0; index < lines.length;) {
    const line = trim(lines[index]!);
    if (line === '' || line.startsWith('#')) {
      index++;
      continue;
    }
    const [entry, lineCount] = await assignmentAt(lines, index, lookup).catch((error: unknown) =>
      Promise.reject(error instanceof JrError ? tooLongAt(label, index) : error),
    );
    if (!entry)
      throw lineError(
        label,
        index,
        'this line is not a variable assignment',
        'write `NAME=value`, close every quote, and start comments with `#`',
      );
    total += entry.value.length - (values.get(entry.name) ?? earlier?.get(entry.name) ?? '').length;
    if (total > LIMITS.builtLength) throw tooLongAt(label, index);
    // The lines are searched first, because a search of the value makes the runtime copy all that the value refers to.
    if (strayBytes().test(lines.slice(index, index + lineCount).join('')) && strayBytes().test(entry.value))
      throw lineError(label, index, 'this value is not valid UTF-8', 'save the file as UTF-8');
    values.set(entry.name, entry.value);
    index += lineCount;
  }
  return values;
}
