// The evaluated text of recipe lines, as pieces, so that what a person has typed can be told from the rest.
import { variablesIn } from '../../evaluate/references.js';
import type { Expression, Line } from '../../syntax/ast.js';
import { typedPiecesOf } from '../invoke/typed.js';
import type { Job } from './job.js';
import { type CommandPiece, quotedLines, type Reader } from './quoting.js';

/** `text` is the expression's value. */
export async function piecesOfValue(job: Job, expression: Expression, text: string): Promise<CommandPiece[]> {
  const { invocation, evaluator, recipe } = job;
  const typed = invocation.typed && (await typedPiecesOf(expression, text, invocation, evaluator));
  if (!typed) return [{ text, isTyped: false }];
  const at = variablesIn(expression, new Map()).find((name) =>
    recipe.parameters.some((each) => each.name === name.text),
  )!;
  return typed.map((piece) => ({ ...piece, at }));
}

export async function piecesOfLine(job: Job, line: Line, isContinuation: boolean = false): Promise<CommandPiece[]> {
  const texts = await job.evaluator.fragments(line, isContinuation);
  const pieces: CommandPiece[] = [];
  for (const [index, fragment] of line.fragments.entries()) {
    const text = texts[index]!;
    if (typeof fragment === 'string' || !job.invocation.typed) pieces.push({ text, isTyped: false });
    else for (const piece of await piecesOfValue(job, fragment, text)) pieces.push(piece);
  }
  return pieces;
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
