// `{{name}}` in a string or backtick, where it is plain text.
import { CONSTANTS } from '../builtins/constants.js';
import { builtinNamed } from '../builtins/table.js';
import { type Span, textOf } from '../diagnostics/source.js';
import { type Backtick, childrenOf, type Expression, type Item, type StringLiteral } from '../syntax/ast.js';
import type { LintedModule } from './project.js';

export interface LiteralBraces {
  readonly literal: StringLiteral | Backtick;
  /** Each `{{…}}` in it. */
  readonly spans: readonly Span[];
  /** The variables and parameters that they would read. */
  readonly names: readonly string[];
}

interface Scoped {
  readonly expression: Expression | undefined;
  readonly locals: readonly string[];
}

/** `${{ x }}` belongs to GitHub Actions. */
const BRACES = /(?<!\$)\{\{([^{}]*)\}\}/g;
const NAME_OR_CALL = /(?<![\w-])([A-Za-z_][\w-]*)(\s*\()?/g;
/** The attributes whose arguments are used as they are. The others are shown to people, or are patterns. */
const VALUE_ATTRIBUTES = ['confirm', 'env', 'working-directory'];

/** Recipe lines are left out, since `{{ "{{x}}" }}` is a way to write the braces themselves. */
function expressionsOf(item: Item): Scoped[] {
  if (item.kind === 'assignment') return [{ expression: item.value, locals: [] }];
  if (item.kind === 'setting') return typeof item.value === 'boolean' ? [] : [{ expression: item.value, locals: [] }];
  if (item.kind === 'function') return [{ expression: item.body, locals: item.parameters.map(({ text }) => text) }];
  if (item.kind !== 'recipe') return [];
  const locals = item.parameters.map(({ name }) => name.text);
  const attributes = item.attributes.filter(({ name }) => VALUE_ATTRIBUTES.includes(name));
  return [
    ...item.parameters.map((parameter, index) => ({ expression: parameter.default, locals: locals.slice(0, index) })),
    ...item.dependencies.flatMap(({ args }) => args.map((expression) => ({ expression, locals }))),
    ...attributes.flatMap(({ name, args }) =>
      args.map((expression) => ({ expression, locals: name === 'env' ? [] : locals })),
    ),
  ];
}

function literalsIn(expression: Expression | undefined): (StringLiteral | Backtick)[] {
  if (expression === undefined) return [];
  if (expression.kind === 'string' || expression.kind === 'backtick') return [expression];
  return childrenOf(expression).flatMap(literalsIn);
}

/** Undefined unless every name in the text is one that the justfile knows. */
function namesIn(inside: string, locals: readonly string[], { model }: LintedModule): string[] | undefined {
  const code = inside.replace(/'[^']*'|\\?"[^"]*"/g, '');
  const found = [...code.matchAll(NAME_OR_CALL)];
  if (found.length === 0 || /[^\w\s(),+/-]/.test(code)) return undefined;
  const isKnown = ([, name = '', call]: RegExpExecArray): boolean =>
    call
      ? model.functions.has(name) || builtinNamed(name) !== undefined
      : locals.includes(name) || model.assignments.has(name) || CONSTANTS.has(name);
  return found.every(isKnown) ? found.flatMap(([, name, call]) => (call ? [] : [name!])) : undefined;
}

/** A string that also has braces around something unknown is a template for another program, and is left out. */
export function literalBracesIn(item: Item, module: LintedModule): LiteralBraces[] {
  const found: LiteralBraces[] = [];
  for (const { expression, locals } of expressionsOf(item)) {
    for (const literal of literalsIn(expression)) {
      const { source, start } = literal.span;
      const text = textOf(literal.span);
      const matches = text.includes('{{{{') ? [] : [...text.matchAll(BRACES)];
      const names = matches.map((match) => namesIn(match[1]!, locals, module));
      if (matches.length === 0 || names.includes(undefined)) continue;
      const spans = matches.map(({ 0: whole, index }) => ({
        source,
        start: start + index,
        end: start + index + whole.length,
      }));
      found.push({ literal, spans, names: names.flatMap((each) => each!) });
    }
  }
  return found;
}
