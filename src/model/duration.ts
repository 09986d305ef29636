const MILLISECONDS: Readonly<Record<string, number>> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000 };

/** The longest that a timer can be set for: a little over 596 hours. */
const LONGEST_MS = 2 ** 31 - 1;

export interface Duration {
  /** The duration as the user wrote it. */
  readonly text: string;
  readonly milliseconds: number;
}

/** Reads `30s`, `1.5h` or `1m30s`. */
export function parseDuration(text: string): Duration | undefined {
  const parts = [...text.matchAll(/(\d+(?:\.\d+)?)(ms|s|m|h)/gy)];
  if (text === '' || parts.map(([part]) => part).join('') !== text) return undefined;
  const milliseconds = parts.reduce((total, [, amount, unit]) => total + Number(amount) * MILLISECONDS[unit!]!, 0);
  return { text, milliseconds };
}

export function durationProblem(text: string): string | undefined {
  const duration = parseDuration(text);
  if (!duration) return 'a duration is a number and a unit: ms, s, m or h, as in 30s';
  if (duration.milliseconds <= 0 || duration.milliseconds > LONGEST_MS)
    return 'a duration must be more than zero and at most 596h';
  return undefined;
}
