// Where a half-typed `just …` in a recipe's body has got to.
import { Source } from '../diagnostics/source.js';
import { callWordsOf, type CallWords, wordsIn } from '../lint/call-words.js';
import { wordsTakenBy } from '../lint/called-names.js';
import { exportedText, knownText, withExport } from '../lint/known-text.js';
import { subjectOf } from '../lint/subject.js';
import type { Module, Recipe } from '../model/justfile.js';
import { recipeOf, submoduleOf } from '../model/lookup.js';
import { parseLeniently } from '../syntax/recover.js';
import { STAND_IN } from '../syntax/stand-in.js';
import { fileName } from '../system/files/paths.js';
import { hasJustfileName } from './candidates.js';
import { itemBefore, parametersOf, type TypedCall } from './context.js';
import type { Place } from './lookup.js';

/** Either a name in `module` comes next, or an argument of `recipe`, which has the `given` ones so far. */
export type CallState = { readonly module: Module } | { readonly recipe: Recipe; readonly given: readonly string[] };

/** Reads the first word with its variables put in. The item at the cursor may have no tree, so the text is parsed. */
function startOf(program: string, { project, ast, offset }: Place, own: Module): CallWords | undefined {
  const module = subjectOf(project.inspection).modules.find(({ model }) => model.ast === own.ast)!;
  const parameters = parametersOf(itemBefore(ast, offset));
  const interpolated = program.replace(/\{\{(.*)\}\}/, (_, expression: string) => {
    const [item] = parseLeniently(new Source(ast.source.path, ast.source.label, `x := ${expression}`)).ast.items;
    return item?.kind === 'assignment' ? knownText(item.value, module, parameters) : STAND_IN;
  });
  const words = wordsIn(
    withExport(interpolated, (name) => (parameters.includes(name) ? STAND_IN : exportedText(name, module))),
  );
  return words && callWordsOf(words, ({ text }) => text);
}

/** The module at which the names of the call start. */
function rootOf(program: string, place: Place): Module | undefined {
  const { project, ast } = place;
  const own = project.moduleOf(ast.source.path);
  const start = startOf(program, place, own);
  if (start?.purpose !== 'run' || start.directory || start.words.length > 0) return undefined;
  if (start.file !== undefined)
    return [own, project.inspection.root].find((each) => each.ast.source.path === start.file);
  // A search from a module's directory finds the module's own file only if that is called `justfile`.
  return hasJustfileName(fileName(own.ast.source.path)!) ? own : project.inspection.root;
}

export function callStateAt(place: Place, { program, words }: TypedCall): CallState | undefined {
  const root = rootOf(program, place);
  if (!root) return undefined;
  let module: Module = root;
  for (let next = 0; next < words.length; next++) {
    for (const name of words[next]!.split('::').filter(Boolean)) {
      const submodule = submoduleOf(module, name);
      const recipe = submodule ? undefined : recipeOf(module, name);
      if (!submodule && !recipe) return undefined;
      module = submodule ?? root;
      if (!recipe) continue;
      const given = words.slice(next + 1);
      const taken = wordsTakenBy(recipe, given, place.project.inspection.valuesOf(recipe), root);
      if (taken === undefined || given.length < taken) return { recipe, given };
      next += taken;
    }
  }
  return { module };
}
