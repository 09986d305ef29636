import { errorAt } from '../diagnostics/error.js';
import type { Span } from '../diagnostics/source.js';
import { userDirectory } from '../system/files/directories.js';
import { HOST, readVariable } from '../system/platform.js';

const ESCAPES = new Map([
  ['n', '\n'],
  ['r', '\r'],
  ['t', '\t'],
  ['\\', '\\'],
  ['"', '"'],
  ['\n', ''],
  ['\r\n', ''],
]);

function isBlank(line: string): boolean {
  return /^[ \t\r\n]*$/.test(line);
}

/** Strips the indentation that all lines share, and a blank first and last line. */
export function unindent(text: string): string {
  const lines = text.split(/(?<=\n)/);
  let common: string | undefined;
  for (const line of lines) {
    if (isBlank(line)) continue;
    const indentation = /^[ \t]*/.exec(line)![0];
    let shared = 0;
    while (common !== undefined && shared < common.length && common[shared] === indentation[shared]) shared++;
    common = common === undefined ? indentation : common.slice(0, shared);
  }
  return lines
    .map((line, index) => {
      if (!isBlank(line)) return line.slice(common!.length);
      return index === 0 || index === lines.length - 1 ? '' : line.endsWith('\r\n') ? '\r\n' : '\n';
    })
    .join('');
}

function unicodeEscape(rest: string, at: Span): string {
  const fail = (problem: string): Error =>
    errorAt(at, `invalid unicode escape: ${problem}`, 'write one to six hex digits in braces, as in `\\u{1F916}`');
  if (rest !== '' && rest[0] !== '{') throw fail(`expected \`{\` but found \`${[...rest][0]}\``);
  const [, digits = '', after = ''] = /^\{([\da-fA-F]{0,7})(.?)/su.exec(rest) ?? [];
  if (digits.length > 6) throw fail(`\`\\u{${digits}}\` has too many digits`);
  if (after !== '}') throw fail(after === '' ? 'it is never closed' : `\`${after}\` is not a hex digit`);
  if (digits === '') throw fail('it is empty');
  const code = parseInt(digits, 16);
  if (code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff))
    throw fail(`\`${digits}\` is not a character; they end at \`10FFFF\` and exclude surrogates`);
  return String.fromCodePoint(code);
}

export function processEscapes(text: string, at: Span): string {
  if (!text.includes('\\')) return text;
  return text.replace(/\\(u(?:\{[\da-fA-F]*\})?|\r\n|.)/gsu, (_escape, body: string, offset: number) => {
    if (body[0] === 'u') return unicodeEscape(text.slice(offset + 2, offset + 14), at);
    const replacement = ESCAPES.get(body);
    if (replacement === undefined)
      throw errorAt(
        at,
        `\`\\${body}\` is not an escape sequence`,
        'write `\\\\` for a backslash, or use single quotes, which take text as it is',
      );
    return replacement;
  });
}

/** What an `x` prefix does: expands `$NAME`, `${NAME}`, `${NAME:-default}` and a leading `~`. */
export function expandShellString(text: string, at: Span): string {
  const expanded = text.replace(
    /\$(?:\{([^}]*)\}|([\p{Alphabetic}\p{N}_]+)|\$)/gu,
    (_match, braced?: string, bare?: string) => {
      if (braced === undefined && bare === undefined) return '$';
      const split = braced?.indexOf(':-') ?? -1;
      const name = bare ?? (split > 0 ? braced!.slice(0, split) : braced!);
      const value = readVariable(name) ?? (split > 0 ? braced!.slice(split + 2) : undefined);
      if (value === undefined)
        throw errorAt(
          at,
          `cannot expand this string: environment variable '${name}' is not set`,
          `\`\${${name}:-default}\` gives it a default`,
        );
      return value;
    },
  );
  const tilde = HOST === 'windows' ? /^~(?:[\\/]|$)/ : /^~(?:\/|$)/;
  const home = text.startsWith('~') && tilde.test(expanded) ? userDirectory('home') : undefined;
  return home === undefined ? expanded : home + expanded.slice(1);
}
