// Puts typed pieces into a command so that each reaches the command as one word, or says why that cannot be done.
import { inDoubleQuotes, inSingleQuotes, quote } from '../../builtins/strings.js';
import { JrError } from '../../diagnostics/error.js';
import { printable, words } from '../../diagnostics/text.js';
import type { Name } from '../../syntax/ast.js';
import { type Range, STAND_IN } from '../../syntax/stand-in.js';
import type { Interpreter } from '../../system/process/interpreters.js';
import { posixShellIn, runsTheLine } from '../../system/process/shells.js';
import { hideSecrets } from '../../system/secrets.js';
import { isPlainWord, type Piece } from '../invoke/arguments.js';
import type { ShellContext } from './shell-context.js';

/** A piece of a command. A typed piece has the name of its parameter, as it is written in the interpolation. */
export interface CommandPiece extends Piece {
  readonly at?: Name;
}

/** The program that reads the command. A `script` is read from a file, and a `line` is the last argument. */
export interface Reader extends Interpreter {
  readonly reads: 'line' | 'script';
  /** Whether the first line is for the system, which knows no quotes. */
  readonly hasShebang?: boolean;
}

const BARE: ShellContext = { kind: 'bare' };
const IN_SHEBANG: ShellContext = { kind: 'unsure', place: 'in the shebang' };

function shellNameOf({ program, args, reads }: Reader): string | undefined {
  // A shebang has all its arguments in one.
  const shell = posixShellIn([program, ...(reads === 'script' ? args.flatMap(words) : args)]);
  const isRead = shell && (reads === 'line' ? runsTheLine(shell) : !shell.args.some((arg) => /^-\w*c/.test(arg)));
  return isRead ? shell.name : undefined;
}

function looksLikeOption({ text, from, isQuoted }: Piece): boolean {
  return from === 'path' && text.startsWith(isQuoted ? "'-" : '-');
}

/** Even a plain word changes its meaning as the `2` of `2>file`, or as the `a,b` of `{x,a,b}`. */
function mayNeedQuotes(piece: Piece, before: string, after: string): boolean {
  const { text } = piece;
  if (!isPlainWord(text) || looksLikeOption(piece)) return true;
  return (/^\d+$/.test(text) && /^[<>]/.test(after)) || (/,|\.\./.test(text) && /\{[^\s}]*$/.test(before));
}

/** `problem` completes "cannot keep the argument …". */
function refusal({ text, at, from }: CommandPiece, problem: string, help: string): JrError {
  const shown = printable(hideSecrets(text));
  return new JrError(`cannot keep ${from ? '' : 'the argument '}\`${shown}\` ${problem}`, {
    at,
    kind: 'bad-call',
    help,
  });
}

/** Throws if quotes would not make a piece of a `jr:each` value safe. */
function checkValuePiece(piece: CommandPiece, context: ShellContext, before: string): void {
  const { text, madeBy } = piece;
  const startsWord = (context.kind === 'bare' ? /(?:^|\s)$/ : /(?:^|\s)["']$/).test(before);
  if (looksLikeOption(piece) && startsWord && context.kind !== 'comment')
    throw refusal(piece, 'from being read as an option', 'write `./` before the `{{`, or rename the file');
  if (madeBy && !isPlainWord(text))
    throw refusal(piece, `as one word, because it comes from ${madeBy}`, 'put `quote(…)` around the whole expression');
}

function quoted(piece: CommandPiece, context: ShellContext, before: string): string {
  const { text, at, from, isQuoted } = piece;
  if (from) checkValuePiece(piece, context, before);
  switch (context.kind) {
    case 'bare':
      return isQuoted ? text : quote(text);
    case 'single':
      return inSingleQuotes(text);
    case 'double':
      // The empty quotes keep the text from becoming a part of the variable before it.
      return (/\$\w+:?$/.test(before) && !isPlainWord(text) ? '""' : '') + inDoubleQuotes(text);
    case 'comment':
      return quote(text.replaceAll('\n', '\\n'));
    case 'unsure':
      if (isPlainWord(isQuoted ? text.slice(1, -1) : text)) return text;
      throw refusal(
        piece,
        `as one word, because \`{{${at!.text}}}\` stands ${context.place}`,
        `export the parameter as \`$${at!.text}\` and read it from the environment${from ? '' : ', or pass a plain word'}`,
      );
  }
}

/** The text of each line. `lines` are one command, or one whole script. */
export async function quotedLines(lines: readonly (readonly CommandPiece[])[], reader: Reader): Promise<string[]> {
  let text = '';
  const ranges = new Map<CommandPiece, Range>();
  for (const line of lines) {
    for (const piece of line) {
      if (piece.isTyped) ranges.set(piece, { pos: text.length, end: text.length + STAND_IN.length });
      text += piece.isTyped ? STAND_IN : piece.text;
    }
    text += '\n';
  }
  const before = ({ pos }: Range): string => text.slice(Math.max(0, pos - 256), pos);
  const doubtful = [...ranges].filter(([piece, range]) => mayNeedQuotes(piece, before(range), text[range.end]!));
  const shell = shellNameOf(reader);
  const foreign: ShellContext = {
    kind: 'unsure',
    place: `in text for \`${[reader.program, ...reader.args].join(' ')}\``,
  };
  const contexts =
    shell === undefined || doubtful.length === 0
      ? []
      : (await import('./shell-context.js')).contextsOf(
          text,
          doubtful.map(([, range]) => range),
          shell,
        );
  const texts = new Map<CommandPiece, string>();
  for (const [index, [piece, range]] of doubtful.entries()) {
    const context = reader.hasShebang && lines[0]!.includes(piece) ? IN_SHEBANG : (contexts[index] ?? foreign);
    // jr does not know how another program reads quotes, and so trusts an author who has called `quote()`.
    texts.set(piece, quoted(piece, piece.isQuoted && context === foreign ? BARE : context, before(range)));
  }
  return lines.map((line) => line.map((piece) => texts.get(piece) ?? piece.text).join(''));
}
