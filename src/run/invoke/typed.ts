// `--quote-arguments`: which parts of a recipe's arguments a person has typed.
import { partsCoveredBy } from '../../diagnostics/text.js';
import type { Parameter } from '../../model/justfile.js';
import { isVariadic, parameterIndexOf } from '../../model/queries.js';
import type { Value } from '../../model/value.js';
import type { Expression } from '../../syntax/ast.js';
import { wordsTypedForOuterCall } from '../../system/process/typed-arguments.js';
import { type Invocation, isPlainWord, type Piece } from './arguments.js';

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

/** The pieces of the expression's value, if the expression is a parameter alone and some of its value was typed. */
export function typedPiecesOf(expression: Expression, { recipe, typed }: Invocation): readonly Piece[] | undefined {
  return typed?.[parameterIndexOf(expression, recipe)];
}

export function typedWordsOf({ typed = [] }: Invocation): string[] {
  return typed.flatMap((pieces = []) => pieces.filter(({ isTyped }) => isTyped).map(({ text }) => text));
}

/**
 * What is typed among the arguments that `caller` gives a dependency. `values` are those of `expressions`, but the one
 * at `starred` is a single element of its list.
 */
export function typedForDependency(
  caller: Invocation,
  parameters: readonly Parameter[],
  { args: expressions, starred }: { readonly args: readonly Expression[]; readonly starred: number | undefined },
  values: readonly Value[],
): Invocation['typed'] {
  const words = expressions.map((expression, index): (readonly Piece[])[] => {
    const pieces = typedPiecesOf(expression, caller);
    if (pieces && index !== starred) return [pieces];
    return values[index]!.map((text) => [{ text, isTyped: pieces !== undefined }]);
  });
  return parameters.map((parameter, index) =>
    joinedPieces(isVariadic(parameter) ? words.slice(index).flat() : (words[index] ?? [])),
  );
}
