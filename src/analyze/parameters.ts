import { errorAt, placed } from '../diagnostics/error.js';
import { evaluate, type Surroundings } from '../evaluate/expression.js';
import type { Parameter } from '../model/justfile.js';
import { isOption, isRequired } from '../model/queries.js';
import { joined } from '../model/value.js';
import type { Name, ParameterNode, RecipeNode } from '../syntax/ast.js';
import { argAttribute, attributesOf, countOf, optionName, textsOf } from '../syntax/attribute-table.js';
import { compileRegex } from '../system/regex.js';
import type { Problems } from './problems.js';

/** A parameter with all that its `[arg]` attribute says, except for what has to be evaluated. */
export function parameterOf(recipe: RecipeNode, node: ParameterNode): Parameter {
  const attribute = argAttribute(recipe, node.name.text);
  return {
    name: node.name.text,
    kind: node.kind,
    exported: node.exported,
    default: node.default,
    long: optionName(attribute, 'long'),
    short: optionName(attribute, 'short'),
    flag: attribute?.keys.has('flag') ?? false,
    multiple: attribute?.keys.has('multiple') ?? false,
    value: attribute?.keys.get('value')?.value,
    min: countOf(attribute, 'min'),
    max: countOf(attribute, 'max'),
    patterns: undefined,
    help: undefined,
  };
}

export function checkParameters(recipe: RecipeNode, problems: Problems): void {
  if (recipe.parameters.length < 2) return;
  const fail = (at: Name, message: string): void => {
    problems.report(errorAt(at, message));
    problems.gaps.lose('recipe', recipe.name.text);
  };
  const seen = new Set<string>();
  let afterDefault = false;
  for (const node of recipe.parameters) {
    const parameter = parameterOf(recipe, node);
    if (seen.has(parameter.name))
      return fail(node.name, `recipe \`${recipe.name.text}\` has two parameters named \`${parameter.name}\``);
    seen.add(parameter.name);
    if (isOption(parameter)) continue;
    if (afterDefault && isRequired(parameter))
      return fail(node.name, `parameter \`${parameter.name}\` needs a default, because one before it has a default`);
    afterDefault ||= parameter.default !== undefined;
  }
}

/** The recipe's parameters, with the `help` and `pattern` of their `[arg]` attributes evaluated. */
export async function describedParameters(recipe: RecipeNode, constants: Surroundings): Promise<Parameter[]> {
  const parameters = new Map(recipe.parameters.map((node) => [node.name.text, parameterOf(recipe, node)]));
  for (const attribute of attributesOf(recipe, 'arg')) {
    const [helpKey, patternKey] = [attribute.keys.get('help'), attribute.keys.get('pattern')];
    const help = helpKey && (await evaluate(helpKey.value!, constants));
    const patterns = patternKey && (await evaluate(patternKey.value!, constants));
    for (const pattern of patterns ?? [])
      await compileRegex(pattern).catch((error: unknown) => Promise.reject(placed(error, patternKey!.name)));
    const [name] = textsOf(attribute);
    parameters.set(name!, {
      ...parameters.get(name!)!,
      help: help?.length ? joined(help) : undefined,
      patterns: patterns?.length ? patterns : undefined,
    });
  }
  return [...parameters.values()];
}
