// The label of one run of a recipe: the recipe's path, with the arguments if the recipe may also run with other
// arguments.
import { printable } from '../../diagnostics/text.js';
import type { Dependency, Recipe } from '../../model/justfile.js';
import type { Value } from '../../model/value.js';
import { remembered } from '../../system/remembered.js';
import { hideSecrets } from '../../system/secrets.js';
import type { Invocation } from '../invoke/arguments.js';
import { invocationWith } from '../invoke/parameters.js';
import type { RunGraph } from './graph.js';

const LONGEST_ARGUMENTS = 24;

/**
 * The calls that a dependency is expected to make. An argument that needs evaluating gets a placeholder that equals no
 * value.
 */
function expectedCalls({ recipe, node }: Dependency, caller: Invocation): Invocation[] {
  const values = node.args.map((argument, index): Value => {
    if (argument.kind === 'string') return [argument.value];
    if (argument.kind !== 'variable') return [`\0${caller.recipe.path} ${index}`, ...caller.args.flat()];
    const given = caller.args[caller.recipe.parameters.findIndex(({ name }) => name === argument.name.text)];
    return given?.length ? given : [`\0${argument.name.text}`];
  });
  const lists = node.starred === undefined ? [values] : [values, values.with(node.starred, ['\0'])];
  return lists.map((given) => invocationWith(recipe, given));
}

/** For each recipe, up to two of the argument lists with which it is expected to run. */
function expectedArguments(graph: RunGraph): Map<Recipe, Set<string>> {
  const lists = new Map<Recipe, Set<string>>();
  const calls = [...graph.selection.invocations];
  // An array's iterator also visits what is added on the way.
  for (const call of calls) {
    const known = remembered(lists, call.recipe, () => new Set<string>());
    const key = JSON.stringify(call.args);
    if (known.has(key) || known.size > 1) continue;
    known.add(key);
    for (const each of graph.dependenciesOf(call.recipe)) calls.push(...expectedCalls(each, call));
  }
  return lists;
}

/** Keeps both ends, since paths differ at their end and options at their start. */
function shortened(text: string): string {
  const characters = [...text];
  if (characters.length <= LONGEST_ARGUMENTS) return text;
  const half = LONGEST_ARGUMENTS / 2;
  return `${characters.slice(0, half - 1).join('')}…${characters.slice(-half).join('')}`;
}

export class Labels {
  private expected: Map<Recipe, Set<string>> | undefined;
  /** The labels that have been given, by recipe and then by arguments. */
  private readonly given = new Map<Recipe, Map<string, string>>();
  private readonly taken = new Set<string>();

  constructor(private readonly graph: RunGraph) {}

  of(invocation: Invocation): string {
    const { recipe, args } = invocation;
    if (args.length === (recipe.value ? 1 : 0)) return recipe.path;
    const labels = remembered(this.given, recipe, () => new Map<string, string>());
    return remembered(labels, JSON.stringify(args), () => this.newLabel(invocation, labels.size > 0));
  }

  private newLabel({ recipe, args }: Invocation, hasOtherRun: boolean): string {
    this.expected ??= expectedArguments(this.graph);
    const isShared = hasOtherRun || (this.expected.get(recipe)?.size ?? 0) > 1;
    const words = isShared
      ? args
          .slice(recipe.value ? 1 : 0)
          .flat()
          .map((word) => (word === '' ? "''" : word))
      : [];
    const plain =
      words.length === 0 ? recipe.path : `${recipe.path} ${shortened(printable(hideSecrets(words.join(' '))))}`;
    let label = plain;
    for (let number = 2; this.taken.has(label); number++) label = `${plain} #${number}`;
    this.taken.add(label);
    return label;
  }
}
