import type { Span } from '../../diagnostics/source.js';
import { isPrivateItem } from '../../model/queries.js';
import type { Problem } from '../finding.js';
import type { Subject } from '../subject.js';

/** Rulers, banners, a shebang and notes to tools are not the start of a description. */
const NOT_PROSE = /^#!|^#\s*(?:jr:allow|shellcheck|vim?:|-\*-|SPDX-)|^#\s*[#=*~_\u2500-\u257f-]{3}|^[^\p{L}\p{N}]*$/u;

/** The comment lines directly above `span`, nearest first. */
function commentsAbove({ source, start }: Span): Span[] {
  const comments: Span[] = [];
  for (let at = source.position(start).lineStart; at > 0;) {
    at = source.position(at - 1).lineStart;
    const line = source.lineAt(at);
    if (!line.startsWith('#') || (NOT_PROSE.test(line) && line.trim() !== '#')) break;
    if (line.trim() !== '#') comments.push({ source, start: at, end: at + line.length });
  }
  return comments;
}

export function* longDocComment({ recipes }: Subject): Iterable<Problem> {
  for (const { node } of recipes) {
    if (!node.docComment || isPrivateItem(node)) continue;
    const comments = commentsAbove(node.span);
    if (comments.length < 2) continue;
    yield {
      at: { ...comments.at(-1)!, end: comments[0]!.end },
      message: `\`--list\` shows only the last line of this comment: "${node.docComment}"`,
      help: "put a blank line above a one-line summary, or give the summary in `[doc('…')]`",
    };
  }
}
