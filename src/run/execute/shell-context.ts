// Where a piece of text stands in a command of the sh family, and so how it has to be quoted.
import type { SyntaxNode } from 'unbash';
import { shellTreeOf } from '../../syntax/shell-tree.js';
import type { Range } from '../../syntax/stand-in.js';

export type ShellContext =
  | { readonly kind: 'bare' | 'single' | 'double' | 'comment' }
  /** `place` completes "it stands …". */
  | { readonly kind: 'unsure'; readonly place: string };

const ARITHMETIC = 'in arithmetic';
const HERE_DOCUMENT = 'in a here-document';

/** The places in which quotes do not protect a text, or mean different things in different shells. */
const UNSURE_PLACES: Partial<Record<SyntaxNode['type'], string>> = {
  AnsiCQuoted: "in `$'…'`",
  ArithmeticCommand: ARITHMETIC,
  ArithmeticExpansion: ARITHMETIC,
  ArithmeticFor: ARITHMETIC,
  ExtendedGlob: 'in an extended glob',
  HereDocBody: HERE_DOCUMENT,
  HereDocDelimiter: HERE_DOCUMENT,
  LocaleString: 'in `$"…"`',
  ParameterExpansion: 'in `${…}`',
};

/** zsh's `*.c(N)` and `=(ls)`, which the parser does not know. They hold no quotes, so letters can take their place. */
const ZSH_PARENTHESES = /(?<=[\w*?=\]])\([^\s"#$'()<\\`]+\)/g;

function holds(node: Range | undefined, { pos, end }: Range): boolean {
  return node !== undefined && node.pos <= pos && end <= node.end;
}

function nodesOf(text: string): SyntaxNode[] | undefined {
  const { nodes, errors } = shellTreeOf(text);
  return errors.length > 0 ? undefined : nodes.map(({ node }) => node);
}

/** `text` is the whole command. */
function unsurePlaceIn(node: SyntaxNode, range: Range, text: string): string | undefined {
  switch (node.type) {
    case 'CommandExpansion':
      return node.text.startsWith('`') ? 'in a backtick' : undefined;
    case 'ArithmeticFor':
      return holds(node.body, range) ? undefined : ARITHMETIC;
    // bash evaluates these words once more, even if they are quoted.
    case 'TestBinary':
      return /^-(?:eq|ne|[lg][te])$/.test(node.operator) ? ARITHMETIC : undefined;
    case 'TestUnary':
      return node.operator === '-v' ? ARITHMETIC : undefined;
    case 'Assignment':
      return holds(node.index, range) ? ARITHMETIC : undefined;
    case 'ArrayValue':
      return /[\s(]\[[^\]]*$/.test(text.slice(node.pos, range.pos)) ? ARITHMETIC : undefined;
    case 'Redirect':
      return node.operator.endsWith('&') ? `after \`${node.operator}\`` : undefined;
    default:
      return UNSURE_PLACES[node.type];
  }
}

/** Whether shells disagree on where the node ends, as they do for `$'it\'s'` in dash and for `"${a:-'}"`. */
function isAmbiguous(node: SyntaxNode, shell: string): boolean {
  if (node.type === 'AnsiCQuoted') return !['bash', 'zsh'].includes(shell) && node.text.includes("\\'");
  return node.type === 'ParameterExpansion' && node.text.replace(/"[^"}]*"|'[^"'}]*'/g, '').includes("'");
}

function contextOf(range: Range, text: string, nodes: readonly SyntaxNode[], shell: string): ShellContext {
  const unsure = (place: string): ShellContext => ({ kind: 'unsure', place });
  if (nodes.some((node) => node.pos < range.pos && !holds(node, range) && isAmbiguous(node, shell)))
    return unsure('after quotes that shells read in different ways');
  const around = nodes.filter((node) => holds(node, range));
  const place = around.map((node) => unsurePlaceIn(node, range, text)).find(Boolean);
  if (place !== undefined) return unsure(place);
  // Quotes start afresh inside `$(…)`.
  const inner = around.slice(around.findLastIndex(({ type }) => type === 'Script')).map(({ type }) => type);
  const before = text.slice(text.lastIndexOf('\n', range.pos) + 1, range.pos);
  if (!inner.includes('Word') && !inner.includes('Assignment'))
    return before.includes('#') ? { kind: 'comment' } : unsure('outside any word');
  if (inner.includes('SingleQuoted')) return { kind: 'single' };
  if (/(?<!\\)(?:\\\\)*[$\\]$/.test(before)) return unsure(`directly after \`${before.at(-1)}\``);
  // zsh reads `$name[…]` as an index, which is arithmetic.
  if (shell === 'zsh' && /\$\w+\[[^\]]*$/.test(before)) return unsure(ARITHMETIC);
  if (
    inner.includes('BraceExpansion') &&
    /["']/.test(/\{[^{]*$/.exec(before)?.[0] ?? '') &&
    !inner.includes('DoubleQuoted')
  )
    return unsure('after quotes in `{…}`');
  return { kind: inner.includes('DoubleQuoted') ? 'double' : 'bare' };
}

/** The context of each range of the text. The text has letters in each range, in place of what is to be put there. */
export function contextsOf(text: string, ranges: readonly Range[], shell: string): ShellContext[] {
  const simplified = (): string => text.replace(ZSH_PARENTHESES, (found) => 'x'.repeat(found.length));
  const nodes = nodesOf(text) ?? (shell === 'zsh' ? nodesOf(simplified()) : undefined);
  return ranges.map((range) =>
    nodes ? contextOf(range, text, nodes, shell) : { kind: 'unsure', place: 'in shell text that jr cannot parse' },
  );
}
