import type { Problem } from '../finding.js';
import { showsFailure } from '../shell/failure.js';
import type { Subject } from '../subject.js';

/** `@scope/tool` may be the path of a program. */
const NAMES_NO_PROGRAM = /^@(?:[\w.-]+$|\.{0,2}\/)/;

export function* misplacedAt({ scripts }: Subject): Iterable<Problem> {
  for (const script of scripts) {
    const { code, tree, recipe } = script;
    if (!code.text.includes('@')) continue;
    for (const { node } of tree.commands) {
      const { name } = node;
      if (!name || !/^@[\w./$]/.test(name.text) || tree.functions.has(name.text)) continue;
      const at = code.spanOf({ pos: name.pos, end: name.pos + 1 });
      yield {
        at: code.spanOf(name),
        message: 'the shell takes this `@` for a part of the name of a command',
        help: recipe.isScript
          ? 'remove it; the lines of a script are not echoed anyway'
          : 'remove it; only an `@` at the very start of a command hides it',
        fix: {
          title: 'Remove the `@`',
          edits: [{ at, text: '' }],
          isSafe: NAMES_NO_PROGRAM.test(name.text) && showsFailure(name, script),
          effect: 'runs a command that does not run now',
        },
      };
    }
  }
}
