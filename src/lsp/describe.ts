// What hover and completion say about a name.
import { type MarkupContent, MarkupKind } from 'vscode-languageserver';
import { type Span, textOf } from '../diagnostics/source.js';
import type { Module } from '../model/justfile.js';
import { formatParameter } from '../present/format.js';
import type { BrokenItem, Item } from '../syntax/ast.js';
import { hasAttribute } from '../syntax/attribute-table.js';
import { plain } from '../system/style.js';
import type { Occurrence } from './occurrences.js';
import type { Entry } from '../reference/entry.js';

const MOST_LINES = 12;

/** The user's text goes into a code block, where nothing in it is taken for Markdown. */
export function codeBlock(text: string, language: string = 'just', mostLines: number = MOST_LINES): string {
  const lines = text.split(/\r?\n/);
  const shown = lines.length > mostLines ? [...lines.slice(0, mostLines), '…'] : lines;
  const longestRun = (text.match(/`+/g) ?? []).reduce((longest, run) => Math.max(longest, run.length), 2);
  const fence = '`'.repeat(longestRun + 1);
  return [`${fence}${language}`, ...shown, fence].join('\n');
}

/** A description is code blocks and prose, so without the fences it reads well as plain text. */
export function markup(markdown: string, kind: MarkupKind): MarkupContent {
  const value =
    kind === MarkupKind.Markdown ? markdown : markdown.replace(/^(`{3,})(?:just|text)\n([^]*?)\n\1/gm, '$2');
  return { kind, value };
}

function withDoc(doc: string | undefined, code: string): string {
  return [...(doc ? doc.split('\n').map((line) => `# ${line}`) : []), code].join('\n');
}

/** From the item's attributes to the end of its header. */
export function headOf(item: Item | BrokenItem): Span {
  if ('header' in item) return item.header;
  const { span } = item;
  if (item.kind !== 'recipe' || item.body.length === 0) return span;
  return { ...span, end: span.start + textOf({ ...span, end: item.body[0]!.start }).trimEnd().length };
}

/** The documentation of a recipe or module, or of an alias's target. */
export function docOf(item: Item | BrokenItem, module: Module): string | undefined {
  if ('header' in item) return undefined;
  if (item.kind === 'alias') return module.aliases.get(item.name.text)?.target.doc;
  if (item.kind === 'module') return module.modules.get(item.name.text)?.doc ?? item.docComment;
  if (item.kind !== 'recipe') return undefined;
  const recipe = module.recipes.get(item.name.text);
  return recipe?.node === item ? recipe.doc : item.docComment;
}

function parameterText({ name, item, module }: Occurrence): string {
  const node = 'attributes' in item && item.kind === 'recipe' ? item : undefined;
  const parameter = node?.parameters.find((candidate) => candidate.name === name);
  const help = node && module.recipes.get(node.name.text)?.parameters.find((known) => known.name === name.text)?.help;
  return withDoc(help, parameter ? formatParameter(name.text, parameter, plain) : name.text);
}

export function describeParameter(text: string, owner: string | undefined): string {
  return `${codeBlock(text)}\n\nA parameter${owner === undefined ? '' : ` of \`${owner}\``}`;
}

export function describeDefinition(definition: Occurrence): string {
  const { item, module, namespace } = definition;
  if (namespace === 'parameter')
    return describeParameter(parameterText(definition), 'name' in item ? item.name?.text : undefined);
  const target = item.kind === 'alias' ? module.aliases.get(definition.name.text)?.target.node : undefined;
  const hasDocAttribute = 'attributes' in item && hasAttribute(item, 'doc');
  const own = withDoc(hasDocAttribute ? undefined : docOf(item, module), textOf(headOf(item)));
  return codeBlock(target ? `${own}\n${textOf(headOf(target))}` : own);
}

/** Links lead to other pages of the manual, which an editor does not have. */
export function summaryOf({ description }: Entry): string {
  return description.replace(/\[([^\]]*)\]\([\w-]+\.md[^)]*\)/g, '$1');
}

export function describeEntry(entry: Entry): string {
  return `${codeBlock(entry.forms.join('\n'))}\n\n${summaryOf(entry)}`;
}
