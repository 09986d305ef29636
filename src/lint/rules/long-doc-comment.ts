import { isPrivateItem } from '../../model/queries.js';
import { commentsAbove } from '../../present/comment.js';
import type { Problem } from '../finding.js';
import type { Subject } from '../subject.js';

export function* longDocComment({ recipes }: Subject): Iterable<Problem> {
  for (const { node } of recipes) {
    if (!node.docComment || isPrivateItem(node)) continue;
    const comments = commentsAbove(node.span).filter(({ text }) => text !== '');
    if (comments.length < 2) continue;
    yield {
      at: { source: node.span.source, start: comments[0]!.start, end: comments.at(-1)!.end },
      message: `\`--list\` shows only the last line of this comment: "${node.docComment}"`,
      help: "put a blank line above a one-line summary, or give the summary in `[doc('…')]`",
    };
  }
}
