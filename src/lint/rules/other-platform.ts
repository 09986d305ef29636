import { series } from '../../diagnostics/phrases.js';
import { helpFor } from '../error-help.js';
import type { Problem } from '../finding.js';
import type { Subject } from '../subject.js';

export function otherPlatform({ platformErrors }: Subject): Problem[] {
  return platformErrors.map(({ error, platforms }) => ({
    at: error.at!,
    message: `no recipe runs on ${series(platforms, 'or')}, where ${error.message}`,
    help: helpFor(error, [])[0]!,
  }));
}
