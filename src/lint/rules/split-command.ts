import { lineOf } from '../../diagnostics/source.js';
import type { Problem } from '../finding.js';
import type { BrokenScript } from '../shell/scripts.js';
import { OPEN_HEREDOC } from '../shell/split.js';
import type { Subject } from '../subject.js';

function whatIsSplit({ error, code }: BrokenScript): string {
  if (error.message === OPEN_HEREDOC) return 'here-document';
  if (error.message.endsWith('quote')) return 'quoted text';
  const keyword = /(?:^|[;&|]\s*)(if|for|while|until|case)\s/.exec(code.text)?.[1];
  return keyword ? `\`${keyword}\`` : 'command';
}

export function* splitCommand({ brokenScripts }: Subject): Iterable<Problem> {
  for (const script of brokenScripts) {
    const { code, rest, error } = script;
    const last = rest.at(-1)?.lines.at(-1);
    if (!last) continue;
    yield {
      at: code.spanOf({ pos: 0, end: code.text.trimEnd().length }),
      message: `this ${whatIsSplit(script)} goes on to line ${lineOf(last)}, but each line has its own shell`,
      help:
        error.message === OPEN_HEREDOC
          ? 'make the recipe a `[script]`'
          : 'make the recipe a `[script]`, or end each line but the last with `\\`, after a `;` where a command ends',
    };
  }
}
