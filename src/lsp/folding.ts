import { type FoldingRange, FoldingRangeKind } from 'vscode-languageserver';
import type { Span } from '../diagnostics/source.js';
import type { Ast } from '../syntax/ast.js';
import type { Project } from './project.js';

/** An item folds below its name, so that its attributes and name stay in view. */
function itemSpans({ items, broken }: Ast): Span[] {
  return [
    ...items.map((item) => ('name' in item ? { ...item.span, start: item.name.start } : item.span)),
    ...broken.map(({ span, header }) => ({ ...span, start: header.start })),
  ];
}

/** One range for each stretch of neighbouring lines. */
function runsOf(lines: readonly number[], kind: FoldingRangeKind): FoldingRange[] {
  const runs: FoldingRange[] = [];
  for (const line of lines) {
    const last = runs.at(-1);
    if (last?.endLine === line - 1) last.endLine = line;
    else runs.push({ startLine: line, endLine: line, kind });
  }
  return runs;
}

export function foldingRanges(project: Project, ast: Ast): FoldingRange[] {
  const { tokens } = project.inspection.files.find((file) => file.ast === ast)!;
  const linesOf = (spans: readonly Span[]): number[] => spans.map((span) => project.rangeOf(span).start.line);
  const startsLine = ({ source, start }: Span): boolean => /^$|[\n\uFEFF]/.test(source.text.charAt(start - 1));
  const comments = tokens.filter((token) => token.kind === 'comment' && startsLine(token));
  const links = ast.items.filter(({ kind }) => kind === 'import' || kind === 'module').map(({ span }) => span);
  const items = itemSpans(ast)
    .map((span) => project.rangeOf(span))
    .map(({ start, end }) => ({ startLine: start.line, endLine: end.line }));
  return [
    ...items,
    ...runsOf(linesOf(comments), FoldingRangeKind.Comment),
    ...runsOf(linesOf(links), FoldingRangeKind.Imports),
  ]
    .filter(({ startLine, endLine }) => startLine < endLine)
    .sort((a, b) => a.startLine - b.startLine);
}
