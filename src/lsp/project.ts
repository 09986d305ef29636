import { type Range, TextDocument } from 'vscode-languageserver-textdocument';
import type { Source, Span } from '../diagnostics/source.js';
import type { Finding } from '../lint/finding.js';
import { inspectedModules, type Inspection } from '../load/inspect.js';
import type { Module } from '../model/justfile.js';
import type { Ast } from '../syntax/ast.js';
import { type Occurrence, occurrencesIn } from './occurrences.js';

/** A justfile with all that it loads, as it was at one moment. */
export class Project {
  /** Those of the linter, once they have been asked for. */
  findings: readonly Finding[] | undefined;
  private readonly lines = new Map<Source, TextDocument>();
  private found: readonly Occurrence[] | undefined;

  constructor(
    readonly inspection: Inspection,
    /** The files whose text came from the editor. */
    private readonly unsaved: ReadonlySet<string>,
    /** The files that were left unread because of their size. */
    readonly tooLarge: ReadonlySet<string>,
  ) {}

  get root(): string {
    return this.inspection.root.ast.source.path;
  }

  get paths(): string[] {
    return this.inspection.files.map(({ ast }) => ast.source.path);
  }

  get occurrences(): readonly Occurrence[] {
    return (this.found ??= occurrencesIn(this.inspection));
  }

  astOf(path: string): Ast | undefined {
    return this.inspection.files.find(({ ast }) => ast.source.path === path)?.ast;
  }

  /** The first module that the file is part of. */
  moduleOf(path: string): Module {
    return inspectedModules(this.inspection).find(({ files }) => files.includes(path)) ?? this.inspection.root;
  }

  /** Columns count UTF-16 units, as offsets do. */
  rangeOf({ source, start, end }: Span): Range {
    // An editor that opens a file hides its byte order mark.
    const hidden = source.text.startsWith('\uFEFF') && !this.unsaved.has(source.path) ? 1 : 0;
    const lines = this.linesOf(source, hidden);
    return { start: lines.positionAt(start - hidden), end: lines.positionAt(end - hidden) };
  }

  /** For a file that is open. */
  offsetAt(source: Source, position: Range['start']): number {
    return this.linesOf(source, 0).offsetAt(position);
  }

  private linesOf(source: Source, from: number): TextDocument {
    const lines = this.lines.get(source) ?? TextDocument.create(source.path, 'just', 0, source.text.slice(from));
    this.lines.set(source, lines);
    return lines;
  }
}
