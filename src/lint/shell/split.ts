// Finds the lines that one shell command is spread over, so that it is reported once and not for each of them.
import type { ParseError } from 'unbash';
import type { ShellTree } from '../../syntax/shell-tree.js';
import type { ShellText } from './text.js';
import { parseShell } from './tree.js';

const MOST_LINES = 100;

const MAY_CLOSE = /\b(?:fi|done|esac)\b|[})'"`]|^\s*[\w.-]+\s*$/;
const ENDS_IN_OPERATOR = /(?:&&|\|)\s*$/;

export const OPEN_HEREDOC = 'unterminated here-document';

/** Shells accept a here-document that has no end, and so does unbash. */
export function openHeredoc({ nodes }: ShellTree): ParseError | undefined {
  const open = nodes.find(({ node }) => node.type === 'HereDoc' && !node.closing);
  return open && { message: OPEN_HEREDOC, pos: open.node.pos };
}

/** How many lines after the one at `index` it takes to finish what that one starts. Zero if none do. */
export function linesSplitFrom(lines: readonly { readonly code: ShellText }[], index: number): number {
  let text = lines[index]!.code.text;
  for (let count = 1; count <= MOST_LINES && index + count < lines.length; count++) {
    const line = lines[index + count]!.code.text;
    const mayClose = MAY_CLOSE.test(line) || ENDS_IN_OPERATOR.test(lines[index + count - 1]!.code.text);
    text += `\n${line}`;
    if (!mayClose) continue;
    const tree = parseShell(text);
    if (!tree) break;
    if (tree.errors.length === 0 && !openHeredoc(tree)) return count;
    if (tree.errors[0]?.message.startsWith('unexpected') && tree.errors[0].pos < text.length - line.length) break;
  }
  return 0;
}
