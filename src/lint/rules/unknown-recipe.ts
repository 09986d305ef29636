import { nearest } from '../../diagnostics/suggest.js';
import { printable } from '../../diagnostics/text.js';
import { unknownValueHelp } from '../../model/first-word.js';
import { type CalledName, calledNames, firstWordIn, optionByPosition } from '../called-names.js';
import { guess } from '../edits.js';
import type { Problem } from '../finding.js';
import { isProbe, type NestedCall } from '../nested-call.js';
import { hasNamesake, hasRecipeName, isWhole, mayDefineRecipe } from '../project.js';
import { literalOf } from '../shell/tree.js';
import type { Subject } from '../subject.js';

function unknownName({ word, names, index, module: { model } }: CalledName, call: NestedCall): Problem {
  const at = call.script.code.spanOf(word);
  const kind = call.purpose === 'module' ? 'module' : 'recipe';
  const recipes = kind === 'module' ? [] : [...model.recipes.keys(), ...model.aliases.keys()];
  const near = nearest(names[index]!, [...recipes, ...model.modules.keys()]);
  const meant = near && names.with(index, near).join('::');
  const owner = call.directory ? `\`${call.target.model.ast.source.label}\`` : 'this justfile';
  return {
    at,
    message: `${owner} has no ${kind} \`${names.join('::')}\``,
    help: meant ? `did you mean \`${meant}\`?` : `add the ${kind}, or name its justfile with \`--justfile\``,
    fix: meant ? guess(at, meant) : undefined,
  };
}

/** `--list` takes the path of a module, and `--show` that of one recipe. */
function wrongKind({ word, names, index, module, meaning, rest }: CalledName, call: NestedCall): Problem | undefined {
  const name = names[index]!;
  if (!isWhole(module) || module.items.filter((item) => hasRecipeName(item, name)).length !== 1) return undefined;
  const at = call.script.code.spanOf(word);
  const isLast = index === names.length - 1 && rest.length === 0;
  if (meaning === 'module' && isLast && call.purpose === 'recipe')
    return { at, message: `\`${name}\` is a module, not a recipe`, help: '`--list` shows the recipes of a module' };
  if (meaning !== 'recipe' || (isLast && call.purpose !== 'module')) return undefined;
  const help = isLast ? '`--show` and `--usage` describe a recipe' : 'the words after the flag are one path';
  return { at, message: `\`${name}\` is a recipe, not a module`, help };
}

/** Only packages and words are certain, since an earlier command may create a file or a directory. */
function unknownValue({ recipe, rest: [word] }: CalledName, call: NestedCall, subject: Subject): Problem | undefined {
  const [values, text] = [recipe && subject.valuesOf(recipe), literalOf(word)];
  if (!values || text === undefined || firstWordIn(text, values, call.target.model)) return undefined;
  if (values.all.some(({ kind, name }) => kind === 'file' || kind === 'directory' || name === text)) return undefined;
  if (mayDefineRecipe(call.target, text.split('::')[0]!) || hasNamesake(recipe!, subject)) return undefined;
  return {
    at: call.script.code.spanOf(word!),
    message: `recipe \`${recipe!.name}\` has no value \`${printable(text)}\``,
    help: unknownValueHelp(text, values, call.target.model),
  };
}

function problemIn(call: NestedCall, subject: Subject): Problem | undefined {
  const called = calledNames(call, subject);
  const [before, last] = [called.at(-2), called.at(-1)];
  if (!last || call.mayFallBack || isProbe(call)) return undefined;
  if (last.meaning !== 'unknown')
    return call.purpose === 'run' ? unknownValue(last, call, subject) : wrongKind(last, call);
  if (mayDefineRecipe(last.module, last.names[last.index]!)) return undefined;
  // `missing-argument` reports an option that is passed by position, and a namesake may take the word as an argument.
  if (before?.recipe && (optionByPosition(before, call) || hasNamesake(before.recipe, subject))) return undefined;
  return unknownName(last, call);
}

export function unknownRecipe(subject: Subject): Iterable<Problem> {
  return subject.calls.flatMap((call) => problemIn(call, subject) ?? []);
}
