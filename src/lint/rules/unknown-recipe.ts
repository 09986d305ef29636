import type { Command } from 'unbash';
import { nearest } from '../../diagnostics/suggest.js';
import type { Recipe } from '../../model/justfile.js';
import { recipeOf, submoduleOf } from '../../model/lookup.js';
import { isOption, isVariadic } from '../../model/queries.js';
import { isName } from '../../syntax/token.js';
import { replacement } from '../edits.js';
import type { Problem } from '../finding.js';
import { type NestedCall, nestedCallOf } from '../nested-call.js';
import { lintedLineageOf, type LintedModule } from '../project.js';
import type { Script } from '../shell/scripts.js';
import { STAND_IN } from '../shell/text.js';
import { isInside, literalOf, type Placed } from '../shell/tree.js';
import type { Subject } from '../subject.js';

const STEERING_VARIABLES = /\bJUST_(?:JUSTFILE|WORKING_DIRECTORY|ALLOW_MISSING|CEILING)/;

/** On any platform, and in any file that cannot be seen from here. */
function mayDefine({ items, gaps, hasUnseenImport }: LintedModule, name: string): boolean {
  if (hasUnseenImport || gaps?.mayDefine('recipe', name)) return true;
  return items.some(
    (item) => (item.kind === 'recipe' || item.kind === 'alias' || item.kind === 'module') && item.name.text === name,
  );
}

const HIDES_ERRORS = /[2&]> *\/dev\/null|\/dev\/null +2>&1/;
const ASKS_FOR_RECIPES = /(?:just|jr)\b.* (?:-[lns]|--dry-run|--dump|--list|--show|--summary)\b/;

/** `! just x`, `just x 2>/dev/null` and `just --show x && just x` expect that the recipe may be missing. */
function isProbe(call: Placed<Command>, { code }: Script): boolean {
  const { node, parent } = call;
  if (parent?.node.type === 'Pipeline' && parent.node.prefixes.some(({ type }) => type === 'Negation')) return true;
  if (HIDES_ERRORS.test(code.text.slice(node.pos, node.end))) return true;
  return (
    isInside(call, 'If', 'AndOr') && ASKS_FOR_RECIPES.test(code.text.slice(0, node.end).replaceAll(STAND_IN, 'just'))
  );
}

/** How many words a recipe takes after its name, if that does not depend on them. */
function wordsTakenBy({ parameters }: Recipe): number | undefined {
  return parameters.some((parameter) => isOption(parameter) || isVariadic(parameter)) ? undefined : parameters.length;
}

function unknownName(names: readonly string[], index: number, { model }: LintedModule, at: Problem['at']): Problem {
  const near = nearest(names[index]!, [...model.recipes.keys(), ...model.aliases.keys(), ...model.modules.keys()]);
  const meant = near && names.with(index, near).join('::');
  return {
    at,
    message: `this justfile has no recipe \`${names.join('::')}\``,
    help: meant ? `did you mean \`${meant}\`?` : 'add the recipe, or name its justfile with `--justfile`',
    fix: meant ? replacement(at, meant) : undefined,
  };
}

function firstUnknown({ target, words }: NestedCall, { code }: Script, { modules }: Subject): Problem | undefined {
  let module = target;
  for (let next = 0; next < words.length; next++) {
    const word = words[next]!;
    const names = literalOf(word)?.split('::');
    if (!names?.every(isName)) return undefined;
    for (const [index, name] of names.entries()) {
      const submodule = submoduleOf(module.model, name);
      if (submodule) {
        module = modules.find(({ model }) => model.ast === submodule.ast)!;
        continue;
      }
      const recipe = recipeOf(module.model, name);
      if (!recipe) return mayDefine(module, name) ? undefined : unknownName(names, index, module, code.spanOf(word));
      const taken = wordsTakenBy(recipe);
      // An argument that expands may become any number of words.
      if (taken === undefined || words.slice(next + 1, next + 1 + taken).some((arg) => literalOf(arg) === undefined))
        return undefined;
      next += taken;
      module = target;
      break;
    }
  }
  return undefined;
}

export function* unknownRecipe(subject: Subject): Iterable<Problem> {
  if (subject.modules.some(({ files }) => files.some(({ ast }) => STEERING_VARIABLES.test(ast.source.text)))) return;
  for (const script of subject.scripts) {
    if (!/just|jr/.test(script.code.text) && script.code.holes.length === 0) continue;
    for (const command of script.tree.commands) {
      const call = nestedCallOf(command, script, lintedLineageOf(script.recipe.module).at(-1)!);
      const problem = call && !isProbe(command, script) ? firstUnknown(call, script, subject) : undefined;
      if (problem) yield problem;
    }
  }
}
