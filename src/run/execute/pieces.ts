// The evaluated text of recipe lines, as pieces, so that what a person has typed can be told from the rest.
import type { Expression, Line, Variable } from '../../syntax/ast.js';
import { typedPiecesOf } from '../invoke/typed.js';
import type { Job } from './job.js';
import { type CommandPiece, quotedLines, type Reader } from './quoting.js';

/** `text` is the expression's value. */
export function piecesOfValue({ invocation }: Job, expression: Expression, text: string): CommandPiece[] {
  const typed = invocation.typed && typedPiecesOf(expression, invocation);
  return typed?.map((piece) => ({ ...piece, at: (expression as Variable).name })) ?? [{ text, isTyped: false }];
}

export async function piecesOfLine(job: Job, line: Line, isContinuation: boolean = false): Promise<CommandPiece[]> {
  const texts = await job.evaluator.fragments(line, isContinuation);
  return line.fragments.flatMap((fragment, index) =>
    typeof fragment === 'string'
      ? { text: texts[index]!, isTyped: false }
      : piecesOfValue(job, fragment, texts[index]!),
  );
}

/** The text of each line, with the typed pieces quoted for the program that `readerOf` finds for the unquoted lines. */
export async function textsOfLines(
  lines: readonly (readonly CommandPiece[])[],
  readerOf: (unquoted: readonly string[]) => Reader,
): Promise<string[]> {
  const unquoted = lines.map((line) => line.map(({ text }) => text).join(''));
  const hasTyped = lines.some((line) => line.some(({ isTyped }) => isTyped));
  return hasTyped ? quotedLines(lines, readerOf(unquoted)) : unquoted;
}
