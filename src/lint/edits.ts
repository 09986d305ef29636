import { type Source, type Span, textOf } from '../diagnostics/source.js';
import type { RecipeNode } from '../syntax/ast.js';
import type { Edit, Fix } from './finding.js';

export function lineEndOf({ text }: Source): string {
  return text.includes('\r\n') ? '\r\n' : '\n';
}

export function insertion(source: Source, offset: number, text: string): Edit {
  return { at: { source, start: offset, end: offset }, text };
}

export function replacement(at: Span, text: string): Fix {
  return { title: `Write \`${text}\``, edits: [{ at, text }] };
}

/** The fix for a "did you mean". */
export function guess(at: Span, name: string): Fix {
  return { ...replacement(at, name), effect: `is a guess at what \`${textOf(at)}\` means` };
}

/** The title that an editor shows. */
export function fullTitleOf({ title, isSafe, effect = 'may change what the justfile does' }: Fix): string {
  return isSafe ? title : `${title}, which ${effect}`;
}

/** Puts an attribute on a line of its own, below the recipe's doc comment. */
export function addedAttribute({ span: { source, start } }: RecipeNode, attribute: string): Edit {
  return insertion(source, start, attribute + lineEndOf(source));
}
