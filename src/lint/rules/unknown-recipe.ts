import { nearest } from '../../diagnostics/suggest.js';
import { printable } from '../../diagnostics/text.js';
import { firstFew } from '../../model/each.js';
import { type CalledName, calledNames, firstWordIn } from '../called-names.js';
import { replacement } from '../edits.js';
import type { Problem } from '../finding.js';
import { isProbe, type NestedCall } from '../nested-call.js';
import { hasNamesake, type LintedModule } from '../project.js';
import { literalOf } from '../shell/tree.js';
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

/** Only packages and words are certain, since an earlier command may create a file or a directory. */
function unknownValue({ recipe, rest: [word] }: CalledName, call: NestedCall, subject: Subject): Problem | undefined {
  const [values, text] = [recipe && subject.valuesOf(recipe), literalOf(word)];
  if (!values || text === undefined || firstWordIn(text, values, call.target.model)) return undefined;
  if (values.all.some(({ kind, name }) => kind === 'file' || kind === 'directory' || name === text)) return undefined;
  if (mayDefine(call.target, text.split('::')[0]!) || hasNamesake(recipe!, subject)) return undefined;
  const texts = values.all.map((value) => value.text);
  const near = nearest(text, [...texts, ...values.all.flatMap(({ name }) => name ?? [])]);
  return {
    at: call.script.code.spanOf(word!),
    message: `recipe \`${recipe!.name}\` has no value \`${printable(text)}\``,
    help: near === undefined ? `its values are ${firstFew(texts, 5)}` : `did you mean \`${printable(near)}\`?`,
  };
}

export function* unknownRecipe(subject: Subject): Iterable<Problem> {
  for (const call of subject.calls) {
    const last = calledNames(call, subject).at(-1);
    if (!last || call.mayFallBack || isProbe(call)) continue;
    const aboutValue = unknownValue(last, call, subject);
    if (aboutValue) yield aboutValue;
    if (last.meaning !== 'unknown' || mayDefine(last.module, last.names[last.index]!)) continue;
    yield unknownName(last, call.script.code.spanOf(last.word));
  }
}
