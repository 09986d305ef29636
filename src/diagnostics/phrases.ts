export function count(amount: number, singular: string, plural: string = `${singular}s`): string {
  return `${amount} ${amount === 1 ? singular : plural}`;
}

/** "a", "a or b", "a, b, or c". */
export function series(items: readonly string[], conjunction: 'and' | 'or'): string {
  if (items.length <= 2) return items.join(` ${conjunction} `);
  return `${items.slice(0, -1).join(', ')}, ${conjunction} ${items.at(-1)}`;
}

export function ticked(items: Iterable<string>, conjunction: 'and' | 'or'): string {
  return series(
    Array.from(items, (item) => `\`${item}\``),
    conjunction,
  );
}

/** Names the bound of `min` to `max` that `given` misses, such as "at least 2 arguments". */
export function missedBound(given: number, min: number, max: number, noun: string): string {
  if (min === max) return count(min, noun);
  return given < min ? `at least ${count(min, noun)}` : `at most ${count(max, noun)}`;
}
