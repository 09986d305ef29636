import type { Problem } from '../finding.js';
import type { BrokenScript } from '../shell/scripts.js';
import { EXTGLOB_IS_OFF } from '../shell/syntax-error.js';
import { STAND_IN } from '../shell/text.js';
import type { Subject } from '../subject.js';

function helpFor({ error: { message }, lines, recipe }: BrokenScript): string {
  if (message === EXTGLOB_IS_OFF)
    return 'start bash with `-O extglob`, or run `shopt -s extglob` on an earlier line of a script';
  if (message.startsWith('unterminated')) return 'close it, or put a `\\` before the character if it is meant as text';
  if (/'[()]'|redirect/.test(message)) return 'put quotes around text that has `(`, `)`, `<` or `>` in it';
  if (!recipe.isScript && lines.length > 1)
    return 'continued lines are joined into one, so each command among them needs a `;` before its `\\`, and none may be a comment';
  return recipe.isScript ? 'complete the command' : 'each line has its own shell, so it must be a whole command';
}

export function* shellSyntax({ brokenScripts }: Subject): Iterable<Problem> {
  for (const script of brokenScripts) {
    const { code, error, shell, rest, recipe } = script;
    if (rest.length > 0) continue;
    const text = code.text.trimEnd();
    // What is missing at the end is shown at the last word.
    const lastWord = text.length - /\w+$|[^]$/.exec(text.slice(-80))![0].length;
    const pos = error.pos < text.length ? error.pos : lastWord;
    const length = /^\w+/.exec(code.text.slice(pos))?.[0].length ?? 1;
    const reason = error.message.replaceAll(STAND_IN, '{{…}}').replaceAll("'", '`');
    yield {
      at: code.spanOf({ pos, end: pos + length }),
      message: `\`${shell.name}\` cannot parse this ${recipe.isScript ? 'script' : 'line'}: ${reason}`,
      help: helpFor(script),
    };
  }
}
