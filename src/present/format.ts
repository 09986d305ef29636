// The canonical text of a justfile, for `--fmt`, `--dump` and `--show`.
import { compareText, trimEnd } from '../diagnostics/text.js';
import type { Recipe } from '../model/justfile.js';
import {
  type Ast,
  type Attribute,
  type DependencyNode,
  type Item,
  type Line,
  type ParameterNode,
  pathText,
  type RecipeNode,
} from '../syntax/ast.js';
import { ATTRIBUTES, countOf, isEnabledOn, textsOf } from '../syntax/attribute-table.js';
import { printExpression } from '../syntax/print-expression.js';
import { HOST } from '../system/platform.js';
import { type Paint, plain, SGR } from '../system/style.js';

export const DEFAULT_INDENTATION = '    ';

export function signalsOf(attribute: Attribute): string[] {
  return [...new Set(textsOf(attribute))].sort();
}

/** Once a recipe has been analyzed, just orders its `[arg]` attributes by their evaluated help as well. */
export function resolvedAttributes({ node, parameters }: Recipe): Attribute[] {
  const helpOf = (attribute: Attribute): string => {
    const help = parameters.find(({ name }) => name === textsOf(attribute)[0])!.help;
    return help === undefined ? '' : `+${help}`;
  };
  const sortsByHelp = ({ name, keys }: Attribute): boolean => name === 'arg' && !keys.has('flag');
  const sorted = node.attributes.filter(sortsByHelp).sort((a, b) => compareText(helpOf(a), helpOf(b)));
  return node.attributes.map((attribute) => (sortsByHelp(attribute) ? sorted.shift()! : attribute));
}

function formatAttribute(attribute: Attribute): string {
  const { name, args, keys } = attribute;
  const parts = name === 'continue' ? signalsOf(attribute).map((signal) => `"${signal}"`) : args.map(printExpression);
  for (const key of Object.keys(ATTRIBUTES[name].keys ?? {})) {
    const value = keys.get(key)?.value;
    if (value)
      parts.push(`${key}=${key === 'min' || key === 'max' ? `'${countOf(attribute, key)}'` : printExpression(value)}`);
    else if (keys.has(key)) parts.push(key);
  }
  return parts.length === 0 ? `[${name}]` : `[${name}(${parts.join(', ')})]`;
}

export function formatParameter(
  name: string,
  { kind, exported, default: value }: Omit<ParameterNode, 'name'>,
  paint: Paint,
): string {
  const sigil = kind === 'singular' ? '' : paint(SGR.magenta, kind === 'plus' ? '+' : '*');
  return `${sigil}${exported ? '$' : ''}${paint(SGR.cyan, name)}${value ? `=${paint(SGR.green, printExpression(value))}` : ''}`;
}

function formatDependency({ path, args, starred }: DependencyNode): string {
  if (args.length === 0) return pathText(path);
  const printed = args.map((argument, index) => (index === starred ? '*' : '') + printExpression(argument));
  return `${starred === undefined ? '' : '*'}(${pathText(path)} ${printed.join(' ')})`;
}

function formatLine({ fragments }: Line, indentation: string): string {
  if (fragments.length === 0) return '';
  return (
    indentation +
    fragments
      .map((fragment) => (typeof fragment === 'string' ? fragment : `{{ ${printExpression(fragment)} }}`))
      .join('')
  );
}

function formatHeader({ quiet, name, parameters, dependencies, priorCount }: RecipeNode, paint: Paint): string {
  const signature = [
    name.text,
    ...parameters.map((parameter) => formatParameter(parameter.name.text, parameter, paint)),
  ].join(' ');
  const after = dependencies
    .map((dependency, index) => `${index === priorCount ? ' &&' : ''} ${formatDependency(dependency)}`)
    .join('');
  return `${quiet ? '@' : ''}${signature}:${after}`;
}

/** The item's own line, without what is above, beside or below it. */
function formatBare(item: Item, paint: Paint): string {
  switch (item.kind) {
    case 'alias':
      return `alias ${item.name.text} := ${pathText(item.target)}`;
    case 'assignment':
      return `${item.modifier ? `${item.modifier} ` : ''}${item.name.text} := ${printExpression(item.value)}`;
    case 'comment':
      return item.text;
    case 'function':
      return `${item.name.text}(${item.parameters.map(({ text }) => text).join(', ')}) := ${printExpression(item.body)}`;
    case 'import':
      return `import${item.optional ? '?' : ''} ${printExpression(item.path)}`;
    case 'module':
      return `mod${item.optional ? '?' : ''} ${item.name.text}${item.path ? ` ${printExpression(item.path)}` : ''}`;
    case 'recipe':
      return formatHeader(item, paint);
    case 'setting':
      return `set ${item.setting}${item.value === true ? '' : ` := ${item.value === false ? 'false' : printExpression(item.value)}`}`;
    case 'unexport':
      return `unexport ${item.name.text}`;
  }
}

/** Which comments at the ends of lines are printed. `--dump` has only those that end an item, as in just. */
type LineComments = 'all' | 'last' | 'none';

function beside(comment: string | undefined): string {
  return comment === undefined ? '' : ` ${trimEnd(comment)}`;
}

/** An item with its doc comment and attributes, and no final line end. */
export function formatItem(item: Item, indentation: string, paint: Paint, comments: LineComments = 'none'): string {
  const doc = item.kind === 'recipe' || item.kind === 'module' ? item.docComment : undefined;
  const body = item.kind === 'recipe' ? item.body : [];
  const keepsOwn = comments === 'all' || (comments === 'last' && body.length === 0);
  return [
    ...(doc === undefined ? [] : [doc === '' ? '#' : `# ${doc}`]),
    ...item.attributes.map((each) => formatAttribute(each) + (comments === 'all' ? beside(each.comment) : '')),
    formatBare(item, paint) + (keepsOwn ? beside(item.trailingComment) : ''),
    ...body.map((line) => formatLine(line, indentation)),
  ].join('\n');
}

/** Formatting only parses, so that it works on a file that is not yet whole. */
export function indentationSetting({ items }: Ast): string | undefined {
  const setting = items.find(
    (item) => item.kind === 'setting' && item.setting === 'indentation' && isEnabledOn(item, HOST),
  );
  return setting?.kind === 'setting' && typeof setting.value === 'object' && setting.value.kind === 'string'
    ? setting.value.value
    : undefined;
}

function formatItems({ items, source }: Ast, indentation: string, comments: LineComments): string {
  if (items.length === 0) return /(?<!\\\r?)\n/.test(source.text) ? '\n' : '';
  return items
    .map((item, index) => {
      const gap = '\n'.repeat(Math.min(item.blankLinesBefore, index === 0 ? 2 : 1));
      return `${gap}${formatItem(item, indentation, plain, comments)}\n`;
    })
    .join('');
}

/** What `--fmt` writes. `indentation` is the choice made on the command line or by the module's settings. */
export function formatJustfile(ast: Ast, indentation: string = DEFAULT_INDENTATION): string {
  return formatItems(ast, indentation, 'all');
}

/** What `--dump` prints. */
export function dumpJustfile(ast: Ast, indentation: string = DEFAULT_INDENTATION): string {
  return formatItems(ast, indentation, 'last');
}
