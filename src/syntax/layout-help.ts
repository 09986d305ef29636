// A missing colon or indentation shows up as some other error, often a line later. This names the cause.
import { JrError } from '../diagnostics/error.js';
import type { Span } from '../diagnostics/source.js';
import { guessKind } from './guess-header.js';
import { SWAPPED_SHEBANG_HELP } from './hints.js';

/** A name and parameters, as a recipe has them before its colon. Dependencies look the same. */
const HEADER_WORDS = /^@?[A-Za-z_][\w-]*(?: +[+*]?\$?[A-Za-z_][\w-]*(?:=(?:'[^']*'|"[^"]*"|[\w-]+))?)* *(?:#.*)?$/;
/** How many characters from the error the cause is looked for. A file may have thousands of errors. */
const REACH = 4000;

function isIndented(line: string | undefined): boolean {
  return line !== undefined && /^[ \t]+\S/.test(line);
}

function hasCode(line: string): boolean {
  return !/^(?:#|\s*$)/.test(line);
}

function causeOf({ source, start }: Span): string | undefined {
  const { line: errorLine, lineStart } = source.position(start);
  const above = source.text
    .slice(Math.max(0, lineStart - REACH), lineStart)
    .split(/\r?\n/)
    .slice(0, -1);
  const lines = [...above, ...source.text.slice(lineStart, lineStart + REACH).split(/\r?\n/)];
  const index = lines.findLastIndex((line, at) => at <= above.length && hasCode(line) && !isIndented(line));
  const line = lines[index];
  if (line === undefined || line.startsWith('[')) return undefined;
  if (/^\uFEFF?!#/.test(line)) return SWAPPED_SHEBANG_HELP;
  // The colons in strings, URLs and `80:80` do not make a recipe of a command.
  if (guessKind(line.replace(/'[^']*'|"[^"]*"/g, "''").replace(/:(?=[/\d])/g, '')) !== undefined) return undefined;

  const number = errorLine - above.length + index;
  const previous = lines.slice(0, index).findLast(hasCode);
  const owner = lines.slice(0, index).findLast((each) => hasCode(each) && !isIndented(each));
  const followsRecipe = owner !== undefined && guessKind(owner) === 'recipe';
  const hasBody = isIndented(lines.slice(index + 1).find(hasCode));
  const mayBeHeader = HEADER_WORDS.test(line);
  const touchesRecipe = followsRecipe && (hasCode(lines[index - 1]!) || lines[index - 1]!.startsWith('#!'));
  if (mayBeHeader && hasBody && !(touchesRecipe && isIndented(previous)))
    return `line ${number} has no colon; a recipe starts with \`name:\`, or \`name parameter: dependency\``;
  if (mayBeHeader && hasBody) return `line ${number} needs a colon if it starts a recipe, and else it must be indented`;
  if (touchesRecipe || (followsRecipe && !mayBeHeader && previous === owner))
    return `line ${number} is not indented; indent each command of a recipe with spaces or a tab`;
  return mayBeHeader ? `if line ${number} starts a recipe, it needs a colon, as in \`name:\`` : undefined;
}

export function withLayoutHelp(error: unknown): unknown {
  if (!(error instanceof JrError) || !error.at || error.help.length > 0) return error;
  return error.with({ help: causeOf(error.at) });
}
