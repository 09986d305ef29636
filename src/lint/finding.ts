import type { Span } from '../diagnostics/source.js';

/** A warning is almost certainly a bug. Advice is a matter of care or taste. */
export type Severity = 'warning' | 'advice';

export interface Edit {
  readonly at: Span;
  readonly text: string;
}

/** Edits that an editor may apply without asking more. */
export interface Fix {
  readonly title: string;
  readonly edits: readonly Edit[];
}

/** What a rule reports. */
export interface Problem {
  readonly at: Span;
  readonly message: string;
  readonly help: string;
  readonly fix?: Fix | undefined;
}

export interface Finding extends Problem {
  readonly rule: string;
  readonly severity: Severity;
}
