// The whole comment above a recipe, of which just takes only the last line.
import type { Span } from '../diagnostics/source.js';
import { lines } from '../diagnostics/text.js';
import type { Recipe } from '../model/justfile.js';
import { hasAttribute } from '../syntax/attribute-table.js';

/** Rulers, banners, a shebang and notes to tools are not the start of a description. */
const NOT_PROSE = /^#!|^#\s*(?:jr:allow|shellcheck|vim?:|-\*-|SPDX-)|^#\s*[#=*~_\u2500-\u257f-]{3}|^[^\p{L}\p{N}]*$/u;

/** The comment lines directly above `span`, from the top down. A line may be a bare `#`. */
export function commentsAbove({ source, start }: Span): (Span & { readonly text: string })[] {
  const comments: (Span & { text: string })[] = [];
  for (let at = source.position(start).lineStart; at > 0;) {
    at = source.position(at - 1).lineStart;
    const line = source.lineAt(at).replace(/^\uFEFF/, '');
    if (!line.startsWith('#') || (NOT_PROSE.test(line) && line.trim() !== '#')) break;
    comments.push({ source, start: at, end: at + line.length, text: line.replace(/^# ?/, '').trimEnd() });
  }
  return comments.reverse();
}

/** The lines that describe the recipe in its help. `[doc]` takes the place of the comment, as it does in `--list`. */
export function descriptionOf({ node, doc }: Recipe): string[] {
  const comments = hasAttribute(node, 'doc') ? [] : commentsAbove(node.span).map(({ text }) => text);
  const whole = comments.join('\n').replace(/^\n+|\n+$/g, '');
  return lines(whole.includes('\n') ? whole : (doc ?? whole));
}
