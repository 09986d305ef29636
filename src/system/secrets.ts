// The values that `jr:secret` has named so far. jr's own lines hide all of them, whichever recipe they are about.
import { partsCoveredBy } from '../diagnostics/text.js';

export const HIDDEN = '***';

const spellings = new Set<string>();

/** Returns false if the spelling was known already. */
export function addSecret(spelling: string): boolean {
  const isNew = !spellings.has(spelling);
  spellings.add(spelling);
  return isNew;
}

export function knownSecrets(): ReadonlySet<string> {
  return spellings;
}

export function hideSecrets(text: string): string {
  if (spellings.size === 0) return text;
  return partsCoveredBy(text, spellings)
    .map((part) => (part.isCovered ? HIDDEN : part.text))
    .join('');
}
