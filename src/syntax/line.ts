// What the first and last characters of a recipe line mean.
import type { Line } from './ast.js';

function leadingText(line: Line): string {
  const first = line.fragments[0];
  return typeof first === 'string' ? first : '';
}

export function isShebang(line: Line | undefined): boolean {
  return line !== undefined && leadingText(line).startsWith('#!');
}

function isComment(line: Line): boolean {
  return leadingText(line).startsWith('#');
}

export function isIndented(line: Line): boolean {
  const first = leadingText(line)[0];
  return first === ' ' || first === '\t';
}

export function isContinued({ fragments }: Line): boolean {
  const last = fragments.at(-1);
  return typeof last === 'string' && last.endsWith('\\');
}

/** The leading `@`, `-` and, with `set guards`, `?`: each at most once, in any order. */
export function sigilsOf(line: Line, guards: boolean): string {
  let sigils = '';
  for (const character of leadingText(line)) {
    if ((character !== '@' && character !== '-' && (character !== '?' || !guards)) || sigils.includes(character)) break;
    sigils += character;
  }
  return sigils;
}

/** Groups the lines of a shell recipe into commands: a line that ends in `\` takes the next along. */
export function commandsOf(body: readonly Line[], ignoreComments: boolean): Line[][] {
  const commands: Line[][] = [];
  let continued = false;
  for (const line of body) {
    if (continued) commands.at(-1)!.push(line);
    else if (ignoreComments && isComment(line)) continue;
    else commands.push([line]);
    continued = isContinued(line);
  }
  return commands;
}
