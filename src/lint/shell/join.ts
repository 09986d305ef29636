// Joins a line with the rest of its recipe, so that they share one shell.
import { textOf } from '../../diagnostics/source.js';
import { isContinued } from '../../syntax/line.js';
import type { ShellTree } from '../../syntax/shell-tree.js';
import { insertion, lineEndOf } from '../edits.js';
import type { Edit, Fix } from '../finding.js';
import { isComment, type Script, type ShellInput } from './scripts.js';
import { parseShell } from './tree.js';

/** After `&&`, the `;` of `a; b` and the `||` of `a || b` would let the recipe go on after a failure. */
function needsBraces({ statements }: ShellTree): boolean {
  const [{ command, background }] = statements as [ShellTree['statements'][number]];
  return statements.length > 1 || Boolean(background) || (command.type === 'AndOr' && command.operators.includes('||'));
}

/** How one command is changed so that another can follow it. */
interface Joined {
  readonly edits: readonly Edit[];
  /** Where its last line ends. */
  readonly end: number;
  readonly comment: string | undefined;
}

/** Undefined if the command cannot be joined safely. */
function joined({ code, lines, sigils }: ShellInput, isFirst: boolean): Joined | undefined {
  const tree = parseShell(code.text);
  const last = tree?.statements.at(-1);
  if (!tree || !last || tree.errors.length > 0 || sigils.includes('?') || code.text.includes('<<')) return undefined;
  // A `\` with nothing below it is in no command's text, so no edit would remove it.
  if (isContinued(lines.at(-1)!) || lines.at(-1)!.fragments.length === 0) return undefined;
  const { source, start } = lines[0]!;
  const end = last.background ? code.text.indexOf('&', last.command.end) + 1 : last.command.end;
  const rest = {
    source,
    start: code.spanOf({ pos: 0, end }).end,
    end: code.spanOf({ pos: 0, end: code.text.length }).end,
  };
  const comment = /#.*/s.exec(textOf(rest))?.[0];
  if (comment?.includes('\n')) return undefined;

  // A line that starts with `-` may fail.
  const mayFail = sigils.includes('-');
  const isWrapped = mayFail || (!isFirst && needsBraces(tree));
  const opening = (isFirst ? sigils.replace('-', '') : '') + (isWrapped ? '{ ' : '');
  const closing = last.background ? ' }' : mayFail ? ' || true; }' : '; }';
  const edits = [
    { at: { source, start, end: start + sigils.length }, text: opening },
    { at: rest, text: isWrapped ? closing : '' },
  ];
  return { edits, end: rest.end, comment };
}

/** Makes one edit of those that touch, since editors disagree on the order of edits at one place. */
function merged(edits: readonly Edit[]): Edit[] {
  const result: Edit[] = [];
  for (const edit of edits.toSorted((a, b) => a.at.start - b.at.start)) {
    const last = result.at(-1);
    if (last?.at.end !== edit.at.start) result.push(edit);
    else result[result.length - 1] = { at: { ...last.at, end: edit.at.end }, text: last.text + edit.text };
  }
  return result.filter(({ at, text }) => text !== '' || at.start < at.end);
}

export function joinFix({ siblings, index, lines }: Script): Fix | undefined {
  const inputs = siblings.slice(index).filter((input) => !isComment(input));
  const { source, start } = lines[0]!;
  const lineEnd = lineEndOf(source);
  const comments: string[] = [];
  const edits: Edit[] = [];
  for (const [position, input] of inputs.entries()) {
    const command = joined(input, position === 0);
    if (!command) return undefined;
    edits.push(...command.edits);
    if (command.comment !== undefined) comments.push(command.comment);
    const next = inputs[position + 1]?.lines[0];
    if (!next) break;
    const gap = { source, start: command.end, end: source.position(next.start).lineStart };
    comments.push(...(textOf(gap).match(/\S.*/g) ?? []));
    edits.push({ at: gap, text: ` && \\${lineEnd}` });
  }
  // A comment would swallow all that is joined after it, so it goes above.
  const indentation = source.text.slice(source.position(start).lineStart, start);
  const above = insertion(source, start, comments.map((comment) => comment + lineEnd + indentation).join(''));
  const effect = 'runs the later lines in the directory and environment that this line leaves';
  return { title: 'Join the lines with `&&`', edits: merged([above, ...edits]), effect };
}
