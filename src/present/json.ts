// The JSON dump. Editor plug-ins parse it, so the keys and their order are just's.
import { compareNames } from '../diagnostics/text.js';
import type { Module, Parameter, Recipe } from '../model/justfile.js';
import { isPrivateItem } from '../model/queries.js';
import type { Settings } from '../model/settings.js';
import { type Attribute, type Expression, pathText } from '../syntax/ast.js';
import { ATTRIBUTES, hasAttribute, textsOf } from '../syntax/attribute-table.js';
import { isShebang } from '../syntax/line.js';
import { type SettingName, SETTINGS } from '../syntax/setting-table.js';
import type { Interpreter } from '../system/process/interpreters.js';
import { resolvedAttributes, signalsOf } from './format.js';
import { type Json, RawJson, toJson } from './json-text.js';

const OPERATORS = { '+': 'concatenate', '/': 'join', '++': 'list-concatenate', '&&': 'and', '||': 'or' } as const;
const UNDUMPED: readonly string[] = ['minimum-version', 'script-interpreter'];

/** Nests to the right as text, so that a long run of operators costs no stack. */
function nested(heads: readonly (readonly Json[])[], last: Expression | undefined): Json {
  const openings = heads.map((head) => `${toJson(head).slice(0, -1)},`);
  return new RawJson(openings.join('') + toJson(expressionJson(last)) + ']'.repeat(heads.length));
}

function expressionJson(expression: Expression | undefined): Json {
  switch (expression?.kind) {
    case undefined:
      return null;
    case 'string':
      return expression.value;
    case 'backtick':
      return ['evaluate', expression.command];
    case 'variable':
      return ['variable', expression.name.text];
    case 'format':
      return [
        'format',
        ...expression.pieces.flatMap((piece, index) =>
          index === 0 ? [piece.value] : [expressionJson(expression.interpolations[index - 1]), piece.value],
        ),
      ];
    case 'call':
      return ['call', expression.name.text, ...expression.args.map(expressionJson)];
    case 'chain':
      return nested(
        expression.operators.map(({ kind }, index) => [OPERATORS[kind], expressionJson(expression.operands[index])]),
        expression.operands.at(-1),
      );
    case 'logical':
      return nested(
        expression.operands.slice(0, -1).map((operand) => [OPERATORS[expression.operator], expressionJson(operand)]),
        expression.operands.at(-1),
      );
    case 'comparison':
      return [expression.operator.kind, expressionJson(expression.left), expressionJson(expression.right)];
    case 'conditional':
      return nested(
        expression.branches.map(({ condition, result }) => ['if', expressionJson(condition), expressionJson(result)]),
        expression.otherwise,
      );
    case 'assert':
      return ['assert', expressionJson(expression.condition), expressionJson(expression.message)];
    case 'group':
      return expressionJson(expression.inner);
    case 'not':
      return ['not', expressionJson(expression.inner)];
    case 'list':
      return ['list', ...expression.elements.map(expressionJson)];
  }
}

function interpreterJson(interpreter: Interpreter | undefined): Json {
  return interpreter && { command: interpreter.program, arguments: interpreter.args };
}

function attributeValue(attribute: Attribute, parameters: readonly Parameter[]): Json {
  const { name, args, keys } = attribute;
  switch (name) {
    case 'arg': {
      const {
        help,
        long,
        max,
        min,
        name: parameter,
        patterns,
        value,
      } = parameters.find((candidate) => candidate.name === textsOf(attribute)[0])!;
      // A bare `short` is dumped as the parameter's whole name.
      const short = keys.has('short') ? expressionJson(keys.get('short')!.value ?? args[0]) : null;
      return { help, long, max, min, name: parameter, pattern: patterns, short, value: expressionJson(value) };
    }
    case 'cache':
      return new Map(Object.keys(ATTRIBUTES.cache.keys!).map((key) => [key, expressionJson(keys.get(key)?.value)]));
    case 'continue':
      return signalsOf(attribute);
    case 'script': {
      const [program, ...rest] = textsOf(attribute);
      return program === undefined ? null : interpreterJson({ program, args: rest });
    }
    default:
      return ATTRIBUTES[name].arity[1] > 1 ? args.map(expressionJson) : expressionJson(args[0]);
  }
}

function attributesJson(attributes: readonly Attribute[], parameters: readonly Parameter[] = []): Json {
  return attributes.map((attribute) => {
    const { arity, keys } = ATTRIBUTES[attribute.name];
    return arity[1] === 0 && !keys ? attribute.name : { [attribute.name]: attributeValue(attribute, parameters) };
  });
}

function parameterJson({
  default: fallback,
  exported,
  flag,
  help,
  kind,
  long,
  max,
  min,
  multiple,
  name,
  patterns,
  short,
  value,
}: Parameter): Json {
  return {
    default: expressionJson(fallback),
    export: exported,
    flag,
    help,
    kind,
    long,
    max,
    min,
    multiple,
    name,
    pattern: patterns,
    short,
    value: expressionJson(value),
  };
}

function recipeJson(recipe: Recipe): Json {
  const { node, name, doc, parameters, path } = recipe;
  return {
    attributes: attributesJson(resolvedAttributes(recipe), parameters),
    body: node.body.map(({ fragments }) =>
      fragments.map((fragment) => (typeof fragment === 'string' ? fragment : [expressionJson(fragment)])),
    ),
    dependencies: node.dependencies.map(({ args, path: target, starred }) => ({
      arguments: args.map(expressionJson),
      recipe: pathText(target),
      star: starred,
    })),
    doc,
    name,
    parameters: parameters.map(parameterJson),
    priors: node.priorCount,
    private: isPrivateItem(node),
    quiet: node.quiet,
    namepath: path,
    shebang: isShebang(node.body[0]) || hasAttribute(node, 'script'),
  };
}

function settingJson(settings: Settings, name: SettingName): Json {
  const value = settings[name];
  if (SETTINGS[name] === 'interpreter') return interpreterJson(value as Interpreter | undefined);
  return Array.isArray(value) && name !== 'dotenv-command' && value.length <= 1 ? value[0] : (value as Json);
}

function table<T>(members: ReadonlyMap<string, T>, json: (member: T) => Json): Json {
  return new Map([...members].sort(([a], [b]) => compareNames(a, b)).map(([name, member]) => [name, json(member)]));
}

function moduleJson(module: Module): Json {
  const settings = (Object.keys(SETTINGS) as SettingName[]).filter((name) => !UNDUMPED.includes(name));
  return {
    assignments: table(module.assignments, (node) => ({
      eager: node.modifier === 'eager',
      export: node.modifier === 'export',
      name: node.name.text,
      private: isPrivateItem(node),
      value: expressionJson(node.value),
    })),
    first: module.defaultRecipe?.name,
    doc: module.doc,
    groups: module.groups,
    module_path: module.path.join('::'),
    modules: table(module.modules, moduleJson),
    aliases: table(module.aliases, ({ node, name, target }) => ({
      attributes: attributesJson(node.attributes),
      name,
      target: target.name,
    })),
    recipes: table(module.recipes, recipeJson),
    settings: new Map(settings.map((name) => [name.replaceAll('-', '_'), settingJson(module.settings, name)])),
    source: module.ast.source.path,
    unexports: [...module.unexports].sort(),
    warnings: [],
  };
}

export function dumpJson(root: Module): string {
  return `${toJson(moduleJson(root))}\n`;
}
