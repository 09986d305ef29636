const FARTHEST_SUGGESTION = 2;

/** Gives up at `limit`, since a justfile with many errors compares many names. */
function editDistance(a: readonly string[], b: readonly string[], limit: number): number {
  let previous = Array.from({ length: b.length + 1 }, (_, column) => column);
  for (const [row, letter] of a.entries()) {
    const current = [row + 1];
    for (const [column, other] of b.entries()) {
      current.push(
        Math.min(current[column]! + 1, previous[column + 1]! + 1, previous[column]! + (letter === other ? 0 : 1)),
      );
    }
    if (current.every((distance) => distance >= limit)) return limit;
    previous = current;
  }
  return previous[b.length]!;
}

/** The first of the candidates that are closest to `typed`, if any is close enough to be a typo. */
export function nearest(typed: string, candidates: Iterable<string>): string | undefined {
  const letters = [...typed];
  let best: string | undefined;
  let bestDistance = FARTHEST_SUGGESTION + 1;
  for (const candidate of candidates) {
    const other = [...candidate];
    if (Math.abs(other.length - letters.length) >= bestDistance) continue;
    const distance = editDistance(letters, other, bestDistance);
    if (distance < bestDistance) [best, bestDistance] = [candidate, distance];
  }
  return best;
}

export function didYouMean(typed: string, candidates: Iterable<string>): string | undefined {
  const name = nearest(typed, candidates);
  return name === undefined ? undefined : `did you mean \`${name}\`?`;
}

/** Whether `text` has all the letters of `typed`, in order and in either case. */
export function hasLettersOf(text: string, typed: string): boolean {
  const folded = text.toLowerCase();
  let from = 0;
  return [...typed.toLowerCase()].every((letter) => (from = folded.indexOf(letter, from) + 1) > 0);
}
