const MILLISECONDS: Readonly<Record<string, number>> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000 };

/** The longest that a timer can be set for: a little over 596 hours. */
const LONGEST_MS = 2 ** 31 - 1;

/** Reads `30s`, `1.5h` or `1m30s` as milliseconds. */
export function parseDuration(text: string): number | undefined {
  const parts = [...text.matchAll(/(\d+(?:\.\d+)?)(ms|s|m|h)/gy)];
  if (text === '' || parts.map(([part]) => part).join('') !== text) return undefined;
  return parts.reduce((total, [, amount, unit]) => total + Number(amount) * MILLISECONDS[unit!]!, 0);
}

export function durationProblem(text: string): string | undefined {
  const milliseconds = parseDuration(text);
  if (milliseconds === undefined) return 'a duration is a number and a unit: ms, s, m or h, as in 30s';
  return milliseconds > 0 && milliseconds <= LONGEST_MS
    ? undefined
    : 'a duration must be more than zero and at most 596h';
}

export function jobsProblem(text: string): string | undefined {
  return /^\+?\d+$/.test(text) && Number(text) > 0 && BigInt(text) < 2n ** 64n
    ? undefined
    : 'it must be a whole number, and more than zero';
}
