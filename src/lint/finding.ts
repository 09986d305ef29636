import type { Span } from '../diagnostics/source.js';

/** A warning is almost certainly a bug. Advice is a matter of care or taste. */
export type Severity = 'warning' | 'advice';

export interface Edit {
  readonly at: Span;
  readonly text: string;
}

export interface Fix {
  readonly title: string;
  readonly edits: readonly Edit[];
  /**
   * A fix is safe if it is not a guess, and changes only what fails without it. An editor prefers only a safe fix, and
   * `--fix` applies no other.
   */
  readonly isSafe?: boolean | undefined;
  /** What the fix alters where it is not safe. The text follows the title and the word "which". */
  readonly effect?: string | undefined;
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
