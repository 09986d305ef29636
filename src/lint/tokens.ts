// The places that the tree leaves out, found among the tokens.
import type { Span } from '../diagnostics/source.js';
import type { Line } from '../syntax/ast.js';
import type { Token } from '../syntax/token.js';

/** The index of the first token that starts at or after `offset`. */
export function firstTokenAt(tokens: readonly Token[], offset: number): number {
  let low = 0;
  let high = tokens.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (tokens[middle]!.start < offset) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The span of each fragment of a line. */
export function fragmentSpans({ source, start, fragments }: Line, tokens: readonly Token[]): Span[] {
  let offset = start;
  return fragments.map((fragment) => {
    const from = offset;
    if (typeof fragment === 'string') offset += fragment.length;
    else {
      let index = firstTokenAt(tokens, from);
      while (tokens[index]!.kind !== '}}') index++;
      offset = tokens[index]!.end;
    }
    return { source, start: from, end: offset };
  });
}
