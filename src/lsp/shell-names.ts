// The justfile's names in shell text: `just build`, `just mode=prod`, and `$who` for an exported name.
import { textOf } from '../diagnostics/source.js';
import { calledNames } from '../lint/called-names.js';
import type { NestedCall } from '../lint/nested-call.js';
import type { Script } from '../lint/shell/scripts.js';
import { parameterOf } from '../lint/shell/tree.js';
import { assigns } from '../lint/shell/variables.js';
import { type Subject, subjectOf } from '../lint/subject.js';
import type { Inspection } from '../load/inspect.js';
import type { Module } from '../model/justfile.js';
import { isExportedVariable } from '../model/queries.js';
import type { Name, RecipeNode } from '../syntax/ast.js';
import { remembered } from '../system/remembered.js';

export interface ShellName {
  readonly script: Script;
  readonly name: Name;
  readonly namespace: 'recipe' | 'variable' | 'parameter';
  /** Where it is looked up. */
  readonly module: Module;
}

/** The name at `index` of a path in a word. None if quotes or a continued line cut through it. */
function nameIn(word: { pos: number; text: string }, path: readonly string[], index: number, { code }: Script): Name[] {
  const offset = word.text.indexOf(path.join('::'));
  const text = path[index]!;
  const pos = word.pos + offset + path.slice(0, index).reduce((sum, name) => sum + name.length + '::'.length, 0);
  const span = code.spanOf({ pos, end: pos + text.length });
  return offset >= 0 && textOf(span) === text ? [{ ...span, text }] : [];
}

function inOverrides({ script, target, overrides }: NestedCall): ShellName[] {
  const found: ShellName[] = [];
  for (const { name: written, word } of overrides) {
    const path = written.split('::');
    let module: Module | undefined = target.model;
    for (let index = 0; module && index < path.length; index++) {
      const namespace = index === path.length - 1 ? 'variable' : 'recipe';
      for (const name of nameIn(word, path, index, script)) found.push({ script, name, namespace, module });
      module = module.modules.get(path[index]!);
    }
  }
  return found;
}

export function namesInCall(call: NestedCall, subject: Subject): ShellName[] {
  const { script } = call;
  const recipes = calledNames(call, subject).flatMap(({ word, names, index, module }) =>
    nameIn(word, names, index, script).map((name): ShellName => ({
      script,
      name,
      namespace: 'recipe',
      module: module.model,
    })),
  );
  return [...inOverrides(call), ...recipes];
}

/** What the justfile exports to the recipe under that name. */
function exportedAs(name: string, { recipe: { node, module, settings } }: Script): ShellName['namespace'] | undefined {
  if (node.parameters.some((each) => each.name.text === name && (each.exported || settings.export))) return 'parameter';
  const assignment = module.model.assignments.get(name);
  return assignment && isExportedVariable(assignment, settings) ? 'variable' : undefined;
}

/** A name that the script also assigns is the script's own. */
function inExpansions(script: Script): ShellName[] {
  const { tree, recipe } = script;
  return tree.nodes.flatMap(({ node }) => {
    const text = parameterOf(node);
    const namespace = text === undefined ? undefined : exportedAs(text, script);
    if (!namespace || !('text' in node) || tree.nodes.some((placed) => assigns(placed, text!, node))) return [];
    const names = nameIn({ pos: node.pos, text: String(node.text) }, [text!], 0, script);
    return names.map((name) => ({ script, name, namespace, module: recipe.module.model }));
  });
}

export function shellNamesIn(inspection: Inspection): Map<RecipeNode, ShellName[]> {
  const subject = subjectOf(inspection);
  const all = [
    ...subject.calls.flatMap((call) => namesInCall(call, subject)),
    ...subject.scripts.flatMap(inExpansions),
  ];
  const byRecipe = new Map<RecipeNode, ShellName[]>();
  for (const found of all) remembered(byRecipe, found.script.recipe.node, () => []).push(found);
  return byRecipe;
}
