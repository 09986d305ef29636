import { type Span, textOf } from '../../diagnostics/source.js';
import { isPrivateItem } from '../../model/queries.js';
import type { RecipeNode } from '../../syntax/ast.js';
import type { Token } from '../../syntax/token.js';
import { allowancesInComment, allowAttribute, reasonIn } from '../allow.js';
import { addedAttribute, lineEndOf } from '../edits.js';
import type { Edit, Problem } from '../finding.js';
import type { Subject } from '../subject.js';
import { firstTokenAt } from '../tokens.js';

function startsLine({ source, start }: Span): boolean {
  return /^\uFEFF?$/.test(source.text.slice(source.position(start).lineStart, start));
}

/** The comment lines directly above the recipe, from the bottom up. */
function commentsAbove({ span }: RecipeNode, tokens: readonly Token[]): Token[] {
  const comments: Token[] = [];
  for (let index = firstTokenAt(tokens, span.start); ; index -= 2) {
    const comment = tokens[index - 2];
    if (comment?.kind !== 'comment' || !startsLine(comment)) break;
    comments.push(comment);
  }
  // The comments that open a file may well speak for all of it, except the last, which describes the recipe.
  const before = span.source.text.slice(0, comments.at(-1)?.start ?? 0);
  return /^\s*$/.test(before) ? comments.slice(0, 1) : comments;
}

/** The comments at the end of the recipe's attributes and of the line with its name. */
function commentsBeside({ span, name }: RecipeNode, tokens: readonly Token[]): Token[] {
  const comments: Token[] = [];
  for (let index = firstTokenAt(tokens, span.start); ; index++) {
    const token = tokens[index]!;
    if (token.kind === 'eof' || (token.kind === 'eol' && token.start > name.start)) return comments;
    if (token.kind === 'comment') comments.push(token);
  }
}

/** Takes away the comment's whole line, or else the comment with the blanks before it. */
function removal(comment: Span): Edit {
  const { source, start, end } = comment;
  if (startsLine(comment)) return { at: { source, start, end: source.text.indexOf('\n', end) + 1 }, text: '' };
  const before = source.text.slice(source.position(start).lineStart, start);
  return { at: { source, start: start - (before.length - before.trimEnd().length), end }, text: '' };
}

function problemOf(comment: Span, node: RecipeNode): Problem | undefined {
  const rules = allowancesInComment(comment).map(({ rule }) => rule);
  if (rules.length === 0) return undefined;
  const attribute = allowAttribute(rules);
  const reason = reasonIn(comment);
  const line = reason === '' ? attribute : `${attribute} # ${reason}`;
  const removed = removal(comment);
  const isLastAbove = removed.at.end === node.span.start;
  const edits = isLastAbove
    ? [{ at: removed.at, text: line + lineEndOf(comment.source) }]
    : [removed, addedAttribute(node, line)].sort((a, b) => a.at.start - b.at.start);
  const isListed = isLastAbove && node.docComment !== undefined && !isPrivateItem(node);
  const listing = isListed ? ", and `--list` shows it as the recipe's description" : '';
  const moving = 'put the comment at the top, with a blank line below it';
  const turningOff = `turns the ${rules.length === 1 ? 'rule' : 'rules'} off for the whole file`;
  return {
    at: { ...comment, end: comment.start + textOf(comment).trimEnd().length },
    message: `this comment ${turningOff}, not only for \`${node.name.text}\`${listing}`,
    help: `for this recipe alone, write \`${attribute}\`; for the whole file, ${moving}`,
    fix: {
      title: `Allow it only in \`${node.name.text}\``,
      effect: 'turns the rule on again elsewhere, and may change `--list`',
      edits,
    },
  };
}

export function* misplacedAllow({ recipes }: Subject): Iterable<Problem> {
  for (const { node, file } of recipes) {
    for (const comment of [...commentsAbove(node, file.tokens), ...commentsBeside(node, file.tokens)]) {
      const problem = problemOf(comment, node);
      if (problem) yield problem;
    }
  }
}
