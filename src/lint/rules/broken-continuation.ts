import type { Command } from 'unbash';
import { lineOf, type Span, textOf } from '../../diagnostics/source.js';
import type { Line } from '../../syntax/ast.js';
import { isContinued } from '../../syntax/line.js';
import type { Fix, Problem } from '../finding.js';
import type { Script } from '../shell/scripts.js';
import type { Subject } from '../subject.js';

const MOVE_COMMENT = 'move the comment above the command, or write it as `` `# comment` \\ ``';

/** The line as it is written, without its indentation. */
function written({ source, start }: Span): Span {
  const { lineStart } = source.position(start);
  const line = source.lineAt(start);
  return { source, start: lineStart + line.length - line.trimStart().length, end: lineStart + line.trimEnd().length };
}

function isCommentLine(line: Line): boolean {
  return /^[@-]*#/.test(textOf(written(line)));
}

function isCode(line: Line): boolean {
  return line.fragments.length > 0 && !isCommentLine(line);
}

function linesBelow(at: Span, { recipe }: Script): Line[] {
  return recipe.node.body.filter(({ start }) => start > at.start);
}

/** `\` and then a blank is an escaped space, which does not continue the line. */
function* blanksAfterBackslash(script: Script): Iterable<Problem> {
  const { code, tree } = script;
  for (const { node } of tree.nodes) {
    if (node.type !== 'Word' || !/^\\[ \t]/.test(node.text)) continue;
    const { source, start } = code.spanOf(node);
    const rest = source.lineAt(start).slice(start - source.position(start).lineStart);
    const at = { source, start, end: start + rest.length };
    if (!/^\\[ \t]+(?:#.*)?$/.test(rest) || !linesBelow(at, script).some(isCode)) continue;
    const message = 'a `\\` continues a line only as its very last character';
    if (rest.includes('#')) yield { at, message, help: MOVE_COMMENT };
    else
      yield {
        at,
        message,
        help: 'remove the blanks after it',
        fix: { title: 'Remove the blanks', edits: [{ at, text: '\\' }], effect: 'joins the next line to this command' },
      };
  }
}

/** Continued lines are joined before the shell sees them, so a comment runs to the end of the last. */
function swallowingComment({ code, tree, lines }: Script): Problem | undefined {
  const pos = code.text.indexOf('#', tree.statements.at(-1)?.end ?? 0);
  if (pos < 0) return undefined;
  const start = code.spanOf({ pos, end: pos + 1 });
  const swallowed = lines.find((line) => line.start > start.start && isCode(line));
  if (!swallowed) return undefined;
  return {
    at: { ...start, end: written(start).end },
    message: `this comment ends in \`\\\`, so line ${lineOf(swallowed)} becomes a part of it and does not run`,
    help: tree.statements.length > 0 ? MOVE_COMMENT : 'remove the `\\`, or put `#` before each line',
  };
}

/** A comment on a continued line ends the command, and what is below it is a command of its own. */
function endingComment(command: Command, script: Script): Problem | undefined {
  const span = script.code.spanOf(command);
  const { body } = script.recipe.node;
  const index = body.findLastIndex(({ start }) => start < span.end);
  const [last, comment] = [body[index]!, body[index + 1]];
  if (!comment || !isContinued(last) || !isCommentLine(comment)) return undefined;
  if (span.source.text.slice(span.end, written(last).end).trim() !== '\\') return undefined;
  const next = body.slice(index + 1).find((line) => line.fragments.length === 0 || isCode(line));
  if (!next || !isCode(next) || (script.lines.includes(next) && !script.recipe.isScript)) return undefined;
  const columnOf = (line: Span): number => line.source.position(written(line).start).column;
  const isMore = columnOf(next) > columnOf(span) || isContinued(comment) || !command.name;
  if (!isMore && !/^--[A-Za-z]|^-[A-Za-z] /.test(textOf(written(next)))) return undefined;
  return {
    at: written(comment),
    message: `this comment ends the continued command, so line ${lineOf(next)} is a command of its own`,
    help: MOVE_COMMENT,
  };
}

/** In a recipe of separate lines, `-name` is a command that may fail, unless it is one letter below continued lines. */
function isFlag(text: string, { recipe, siblings, index }: Script): boolean {
  if (/^--[A-Za-z]/.test(text)) return true;
  return recipe.isScript ? /^-[A-Za-z]/.test(text) : /^-[A-Za-z] /.test(text) && siblings[index - 1]!.lines.length > 1;
}

function continuingFix(above: Line, flag: Span): Fix | undefined {
  const line = written(above);
  if (lineOf(above) + 1 !== lineOf(flag) || /#|[;&|\\]$/.test(textOf(line))) return undefined;
  const { lineStart } = line.source.position(line.start);
  const blanks = { ...line, start: line.end, end: lineStart + line.source.lineAt(line.start).length };
  const effect = 'gives its command more arguments';
  return { title: 'Continue the line above', edits: [{ at: blanks, text: ' \\' }], effect };
}

function leadingFlag({ name }: Command, script: Script): Problem | undefined {
  const { code, recipe, sigils, index } = script;
  if (!name || !(sigils + name.text).startsWith('-') || (!recipe.isScript && index === 0)) return undefined;
  const word = code.spanOf(name);
  const line = written(word);
  const above = recipe.node.body.findLast((each) => lineOf(each) < lineOf(line) && isCode(each));
  if (!above || line.start + sigils.length !== word.start || !isFlag(textOf(line), script)) return undefined;
  // If the line above has its `\`, what undoes that is reported instead.
  if (isContinued(above) || /\s\\\s*(?:#.*)?$/.test(textOf(written(above)))) return undefined;
  const at = { ...word, start: line.start };
  const mayBeCommand = /^-\w\w/.test(textOf(at));
  return {
    at,
    message: `\`${textOf(at)}\` is run as a command, because the line above is not continued`,
    help: `end that line with \`\\\`${mayBeCommand ? ', or write `|| true` after a command that may fail' : ''}`,
    fix: mayBeCommand ? undefined : continuingFix(above, at),
  };
}

export function* brokenContinuation({ scripts }: Subject): Iterable<Problem> {
  for (const script of scripts) {
    const { tree, lines, recipe } = script;
    const isAnyContinued = lines.some(isContinued);
    const problems = [
      isAnyContinued && !recipe.isScript ? swallowingComment(script) : undefined,
      ...(isAnyContinued ? tree.commands.map(({ node }) => endingComment(node, script)) : []),
      ...tree.commands.map(({ node }) => leadingFlag(node, script)),
    ];
    yield* blanksAfterBackslash(script);
    yield* problems.filter((problem) => problem !== undefined);
  }
}
