// `--quote-arguments`: which parts of a recipe's arguments a person has typed.
import { partsCoveredBy } from '../../diagnostics/text.js';
import type { Evaluator } from '../../evaluate/evaluator.js';
import type { Parameter } from '../../model/justfile.js';
import { isVariadic, parameterIndexOf } from '../../model/queries.js';
import type { Value } from '../../model/value.js';
import type { Expression } from '../../syntax/ast.js';
import { wordsTypedForOuterCall } from '../../system/process/typed-arguments.js';
import { hasValuePieces, type Invocation, isPlainWord, type Piece } from './arguments.js';

const SPACE: Piece = { text: ' ', isTyped: false };

function joinedPieces(words: readonly (readonly Piece[])[]): Piece[] | undefined {
  const pieces = words.flatMap((word, index) => (index === 0 ? word : [SPACE, ...word]));
  return pieces.some(({ isTyped }) => isTyped) ? pieces : undefined;
}

/** In a nested call, a word is typed as far as it is made of what was typed for the outer call. */
function piecesOfWord(word: string, outer: readonly string[] | undefined): Piece[] {
  if (!outer || outer.some((each) => each === word || each.endsWith(`=${word}`)))
    return [{ text: word, isTyped: true }];
  const wanted = outer.filter((each) => !isPlainWord(each));
  return partsCoveredBy(word, wanted).map(({ text, isCovered }) => ({ text, isTyped: isCovered }));
}

/** Marks the arguments of a recipe that the command line names. */
export function asTyped(invocation: Invocation): Invocation {
  const { recipe, args, switched } = invocation;
  const outer = wordsTypedForOuterCall();
  const typed = recipe.parameters.map((parameter, index) =>
    switched?.has(parameter) ? undefined : joinedPieces(args[index]!.map((word) => piecesOfWord(word, outer))),
  );
  return { ...invocation, typed };
}

/**
 * The pieces of `text`, the expression's value, if some are typed. What a person has typed counts only in a parameter
 * that stands alone. A value of `jr:each` is followed through operators and functions too.
 */
export async function typedPiecesOf(
  expression: Expression,
  text: string,
  invocation: Invocation,
  evaluator: Evaluator,
): Promise<readonly Piece[] | undefined> {
  const pieces = invocation.typed?.[parameterIndexOf(expression, invocation.recipe)];
  if (pieces || !hasValuePieces(invocation)) return pieces;
  return new (await import('./value-pieces.js')).ValuePieces(invocation, evaluator).of(expression, text);
}

export function typedWordsOf({ typed = [] }: Invocation): string[] {
  return typed.flatMap((pieces = []) => pieces.filter(({ isTyped }) => isTyped).map(({ text }) => text));
}

/**
 * What is typed among the arguments of a dependency. `values` are those of its expressions, and `pieces` what is typed
 * in each. The value at `starred` is a single element of its list.
 */
export function typedForDependency(
  parameters: readonly Parameter[],
  pieces: readonly (readonly Piece[] | undefined)[],
  starred: number | undefined,
  values: readonly Value[],
): Invocation['typed'] {
  const words = pieces.map((typed, index): (readonly Piece[])[] => {
    if (typed && index !== starred) return [typed];
    const model = typed?.find(({ isTyped }) => isTyped);
    return values[index]!.map((text) => [{ isTyped: false, ...model, text }]);
  });
  return parameters.map((parameter, index) =>
    joinedPieces(isVariadic(parameter) ? words.slice(index).flat() : (words[index] ?? [])),
  );
}
