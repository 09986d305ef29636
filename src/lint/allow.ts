// Turning a rule off: `[metadata("jr:allow", "RULE")]` for a recipe, `# jr:allow RULE` for a file.
import { valuesOf } from '../analyze/declarations.js';
import { type Span, textOf } from '../diagnostics/source.js';
import type { Inspection } from '../load/inspect.js';
import type { RecipeNode } from '../syntax/ast.js';
import type { ParsedFile } from '../syntax/recover.js';
import { metadataAttribute, soundDeclarations } from './declarations.js';
import { addedAttribute, insertion, lineEndOf } from './edits.js';
import type { Finding, Fix } from './finding.js';

export interface Allowance {
  readonly rule: string;
  readonly at: Span;
  /** Undefined if it is for the whole file. */
  readonly recipe: RecipeNode | undefined;
}

/** What follows ` -- ` is the reason. */
const FILE_COMMENT = /^(#\s*jr:allow:?)(\s.*?)(?:\s--\s(.*))?$/;

export function isShellCheckCode(rule: string): boolean {
  return /^SC\d{4}$/.test(rule);
}

export function reasonIn(comment: Span): string {
  return FILE_COMMENT.exec(textOf(comment))?.[3]?.trim() ?? '';
}

export function allowancesInComment(comment: Span): Allowance[] {
  const [, prefix = '', names = ''] = FILE_COMMENT.exec(textOf(comment)) ?? [];
  return Array.from(names.matchAll(/[^\s,]+/g), ({ 0: rule, index }) => {
    const start = comment.start + prefix.length + index;
    return { rule, at: { source: comment.source, start, end: start + rule.length }, recipe: undefined };
  });
}

function onRecipe(recipe: RecipeNode): Allowance[] {
  return valuesOf(soundDeclarations(recipe), 'jr:allow').map(({ value, span }) => {
    const start = span.start + textOf(span).indexOf(value);
    return { rule: value, at: start < span.start ? span : { ...span, start, end: start + value.length }, recipe };
  });
}

export function allowancesIn({ ast, tokens }: ParsedFile): Allowance[] {
  if (!ast.source.text.includes('jr:allow')) return [];
  return [
    ...tokens.filter(({ kind }) => kind === 'comment').flatMap(allowancesInComment),
    ...ast.items.filter((item) => item.kind === 'recipe').flatMap(onRecipe),
  ];
}

/** A recipe owns the comments above it too. */
function recipeAt({ ast }: ParsedFile, { start }: Span): RecipeNode | undefined {
  const item = ast.items.find(({ kind, span }) => kind !== 'comment' && span.end >= start);
  return item?.kind === 'recipe' ? item : undefined;
}

export function withoutAllowed({ files }: Inspection, findings: readonly Finding[]): Finding[] {
  const bySource = new Map(files.map((file) => [file.ast.source, { file, allowances: allowancesIn(file) }]));
  return findings.filter(({ rule, at }) => {
    const { file, allowances } = bySource.get(at.source)!;
    return !allowances.some(
      (allowance) =>
        (allowance.rule === rule || (allowance.rule === 'shellcheck' && isShellCheckCode(rule))) &&
        (allowance.recipe === undefined || allowance.recipe === recipeAt(file, at)),
    );
  });
}

export function allowAttribute(rules: readonly string[]): string {
  return metadataAttribute(['jr:allow', ...rules]);
}

/** Edits that turn off the rule behind a finding. */
export function allowFixes({ files }: Inspection, { rule, at }: Finding): Fix[] {
  const { source } = at;
  const file = files.find(({ ast }) => ast.source === source);
  if (!file) return [];
  const lineEnd = lineEndOf(source);
  const recipe = recipeAt(file, at);
  // Below a shebang, and in Markdown inside the first block. The blank line parts it from a recipe below.
  const top = /^\uFEFF?(?:#!.*\r?\n)?(?:\r?\n)*/.exec(source.text)![0].length;
  const inFile = {
    title: `Allow \`${rule}\` in this file`,
    edits: [insertion(source, top, `# jr:allow ${rule}${lineEnd}${lineEnd}`)],
  };
  if (!recipe) return [inFile];
  const attribute = addedAttribute(recipe, allowAttribute([rule]));
  return [{ title: `Allow \`${rule}\` in this recipe`, edits: [attribute] }, inFile];
}
