import { nearest } from '../../diagnostics/suggest.js';
import { type CalledName, calledNames } from '../called-names.js';
import { replacement } from '../edits.js';
import type { Problem } from '../finding.js';
import { isProbe } from '../nested-call.js';
import type { LintedModule } from '../project.js';
import type { Subject } from '../subject.js';

/** On any platform, and in any file that cannot be seen from here. */
function mayDefine({ items, gaps, hasUnseenImport }: LintedModule, name: string): boolean {
  if (hasUnseenImport || gaps?.mayDefine('recipe', name)) return true;
  return items.some(
    (item) => (item.kind === 'recipe' || item.kind === 'alias' || item.kind === 'module') && item.name.text === name,
  );
}

function unknownName({ names, index, module: { model } }: CalledName, at: Problem['at']): Problem {
  const near = nearest(names[index]!, [...model.recipes.keys(), ...model.aliases.keys(), ...model.modules.keys()]);
  const meant = near && names.with(index, near).join('::');
  return {
    at,
    message: `this justfile has no recipe \`${names.join('::')}\``,
    help: meant ? `did you mean \`${meant}\`?` : 'add the recipe, or name its justfile with `--justfile`',
    fix: meant ? replacement(at, meant) : undefined,
  };
}

export function* unknownRecipe(subject: Subject): Iterable<Problem> {
  for (const call of subject.calls) {
    const last = calledNames(call, subject.modules).at(-1);
    if (last?.meaning !== 'unknown' || call.mayFallBack || isProbe(call)) continue;
    if (mayDefine(last.module, last.names[last.index]!)) continue;
    yield unknownName(last, call.script.code.spanOf(last.word));
  }
}
