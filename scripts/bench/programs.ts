import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../bundling.js';
import { buildBaseline } from './build-baseline.js';
import { OPTIONS } from './options.js';

/** This ends the name of a program that was built from the revision of `--baseline`. */
export const BASELINE = ', baseline';

function programsIn(root: string, suffix: string): [name: string, path: string][] {
  const programs: [string, string][] = [
    [`jr, npm package${suffix}`, join(root, 'bin', 'jr.js')],
    [`jr, standalone${suffix}`, join(root, 'dist', 'jr')],
  ];
  return programs.filter(([, path]) => existsSync(path));
}

/** The forms of jr that have been built, by their names in the tables. */
export function jrPrograms(): Map<string, string> {
  return new Map(programsIn(ROOT, ''));
}

/**
 * The forms of jr, and then those of the baseline. The baseline is left out if it refuses the `jr:` keys of the row's
 * `justfile`. A justfile without such keys is not tried, since it may need its modules.
 */
export function withBaseline(justfile: string = ''): Map<string, string> {
  const earlier = OPTIONS.baseline === undefined ? [] : programsIn(buildBaseline(OPTIONS.baseline), BASELINE);
  const accepts = (path: string): boolean =>
    !justfile.includes('"jr:') || spawnSync(path, ['--justfile', '-', '--summary'], { input: justfile }).status === 0;
  return new Map([...jrPrograms(), ...earlier.filter(([, path]) => accepts(path))]);
}
