// What the option table can say about a flag.

/** What to offer when completing a flag's value. */
export type Completion = 'directory' | 'file' | 'filter' | 'group' | 'module' | 'recipe' | 'variable';

export interface OptionSpec {
  readonly help: string;
  readonly short?: string;
  /** Other long names, which help does not show. */
  readonly aliases?: readonly string[];
  readonly env?: string;
  /** The placeholders of its values. The last may end in `...` for any number, or be `[bracketed]` if optional. */
  readonly values?: readonly string[];
  readonly choices?: readonly string[];
  /** Values that completion offers, beside any others that the flag takes. */
  readonly suggests?: readonly string[];
  readonly default?: string;
  /** Why a value is no good, if it is not. */
  readonly problem?: (value: string) => string | undefined;
  readonly repeatable?: true;
  /** Whether a value may start with a dash. */
  readonly dashedValues?: true;
  /** Flags that cannot be given with this one. */
  readonly conflicts?: readonly string[];
  /** A flag that this one cancels, so that the later of the two holds. */
  readonly cancels?: string;
  /** The command without which this flag means nothing. */
  readonly requires?: string;
  readonly completes?: Completion;
  /** `command`: it says what to do instead of running recipes. `addition`: just has no such flag. */
  readonly command?: true;
  readonly addition?: true;
  readonly hidden?: true;
}

/** The least and most values that a flag takes each time it is given. */
export function arityOf({ values = [] }: OptionSpec): readonly [number, number] {
  return [
    values.filter((value) => !value.startsWith('[')).length,
    values.at(-1)?.includes('...') ? Infinity : values.length,
  ];
}
