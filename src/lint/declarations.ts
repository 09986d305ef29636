import { type Declaration, declarationsOf } from '../analyze/extensions.js';
import { JrError } from '../diagnostics/error.js';
import type { RecipeNode } from '../syntax/ast.js';

/** The recipe's `jr:` keys. None if one is malformed, which is the analyzer's to report. */
export function soundDeclarations(node: RecipeNode): readonly Declaration[] {
  try {
    return declarationsOf(node);
  } catch (error) {
    if (error instanceof JrError) return [];
    throw error;
  }
}
