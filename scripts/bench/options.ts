// The benchmark's command line.
import { parseArgs } from 'node:util';

export const { values: OPTIONS } = parseArgs({
  options: {
    just: { type: 'string' },
    only: { type: 'string', multiple: true },
    baseline: { type: 'string' },
    rounds: { type: 'string' },
  },
});

/** The number of rounds for a row. `--rounds` replaces the usual number, to settle a ratio that is near its limit. */
export function roundsFor(usual: number): number {
  if (OPTIONS.rounds === undefined) return usual;
  if (!/^[1-9]\d*$/.test(OPTIONS.rounds)) throw new Error('`--rounds` takes a whole number above 0');
  return Number(OPTIONS.rounds);
}
