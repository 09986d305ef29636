// A script as ShellCheck gets it, and the way back from ShellCheck's places.
import { printExpression } from '../../syntax/print-expression.js';
import type { Range } from '../../syntax/stand-in.js';
import { remembered } from '../../system/remembered.js';
import { setsErrexit } from '../shell/dialect.js';
import { isComment, type Script } from '../shell/scripts.js';
import type { Stretch } from './process.js';

/**
 * The text with a variable for each interpolation. Different expressions get different variables, or ShellCheck would
 * take them for one file or pattern. Each is as long as `STAND_IN`, so that offsets agree.
 */
function textWithVariables({ code, tree }: Script): string {
  const numbers = new Map<string, number>();
  return code.textWith(({ pos, end, expression }) => {
    const number = remembered(numbers, printExpression(expression), () => numbers.size);
    const suffix = number.toString(36).toUpperCase().padStart(3, '0').slice(-3);
    // Single quotes are closed around the variable, or it would be a constant.
    const isQuoted = tree.nodes.some(({ node }) => node.type === 'SingleQuoted' && node.pos < pos && end < node.end);
    return isQuoted ? `'"$J${suffix}"'` : `\${JR_${suffix}}`;
  });
}

export interface Document {
  readonly script: Script;
  readonly text: string;
  /** How much comes before the script's own text. */
  readonly preamble: number;
}

/** In a recipe of separate lines, a directive goes on the comment line above its command. */
function directivesAbove({ siblings, index }: Script): string[] {
  const directives: string[] = [];
  for (const above of siblings.slice(0, index).reverse()) {
    if (!isComment(above)) break;
    if (/^#\s*shellcheck\s/.test(above.code.text)) directives.push(above.code.text);
  }
  return directives;
}

/** A directive before the first command holds for the whole file, so whatever jr adds must be no command. */
function preambleOf(script: Script): string {
  const { dialect, args } = script.shell;
  return [`#!/bin/${dialect}${setsErrexit(args) ? ' -e' : ''}`, ...directivesAbove(script), ''].join('\n');
}

/**
 * A `{{…}}` is neither the plain word nor the variable that stands in for it, and each stand-in causes findings of
 * its own. So a script with interpolations is checked with both, and only what both versions have is true of it.
 */
export function documentsOf(script: Script): Document[] {
  const { code } = script;
  const preamble = preambleOf(script);
  const texts = code.holes.length === 0 ? [code.text] : [code.text, textWithVariables(script)];
  return texts.map((text) => ({
    script,
    text: `${preamble}${text.replace(/^#!/, '##')}\n`,
    preamble: preamble.length,
  }));
}

/** Undefined if it is in the preamble. */
export function rangeIn({ text, preamble }: Document, stretch: Stretch): Range | undefined {
  const offsetOf = (line: number, column: number): number => {
    let offset = 0;
    for (let count = 1; count < line; count++) offset = text.indexOf('\n', offset) + 1;
    for (let count = 1; count < column && offset < text.length; count++)
      offset += text.codePointAt(offset)! > 0xffff ? 2 : 1;
    return offset - preamble;
  };
  const pos = offsetOf(stretch.line, stretch.column);
  return pos < 0 ? undefined : { pos, end: Math.max(pos + 1, offsetOf(stretch.endLine, stretch.endColumn)) };
}
