import { type Range, STAND_IN } from '../../syntax/stand-in.js';
import type { Problem } from '../finding.js';
import type { BrokenScript } from '../shell/scripts.js';
import { EXTGLOB_IS_OFF } from '../shell/syntax-error.js';
import type { Subject } from '../subject.js';

/** As in `[[ grep -q x file ]]`: a word, and then no operator that compares. */
const COMMAND_IN_TEST = /\[\[ +(?:! +)?[a-z][\w-]* +(?!-(?:eq|ne|[lg][te]|[no]t|ef) )[^\s=!<>&|\]]/;

function helpFor({ error: { message }, code, lines, recipe }: BrokenScript): string {
  if (code.text.includes('$$(')) return 'write `$(…)` with a single `$`; only make needs two';
  if (message === EXTGLOB_IS_OFF)
    return 'start bash with `-O extglob`, or run `shopt -s extglob` on an earlier line of a script';
  if (message.includes('[[') && COMMAND_IN_TEST.test(code.text))
    return '`[[ … ]]` does not run a command; to test whether one succeeds, remove the brackets';
  if (message.startsWith('unterminated')) return 'close it, or put a `\\` before the character if it is meant as text';
  if (/'[()]'|redirect/.test(message)) return 'put quotes around text that has `(`, `)`, `<` or `>` in it';
  if (!recipe.isScript && lines.length > 1)
    return 'continued lines are joined into one, so each command among them needs a `;` before its `\\`, and none may be a comment';
  return recipe.isScript ? 'complete the command' : 'each line has its own shell, so it must be a whole command';
}

/** What is missing at the end of a line is shown at the word before. */
function wordAt(text: string, pos: number): Range {
  const here = /^(?:\w+|\S)/u.exec(text.slice(pos))?.[0];
  if (here) return { pos, end: pos + here.length };
  const before = text.slice(0, pos).trimEnd();
  const last = /\w+$|\S$/u.exec(before.slice(-80))?.[0] ?? '';
  return { pos: before.length - last.length, end: before.length };
}

export function* shellSyntax({ brokenScripts }: Subject): Iterable<Problem> {
  for (const script of brokenScripts) {
    const { code, error, shell, rest, recipe } = script;
    if (rest.length > 0) continue;
    const reason = error.message.replaceAll(STAND_IN, '{{…}}').replaceAll("'", '`');
    yield {
      at: code.spanOf(wordAt(code.text, error.pos)),
      message: `\`${shell.name}\` cannot parse this ${recipe.isScript ? 'script' : 'line'}: ${reason}`,
      help: helpFor(script),
    };
  }
}
