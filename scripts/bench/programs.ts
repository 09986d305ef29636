import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { DIST, ROOT } from '../bundling.js';

/** The forms of jr that have been built, by their names in the tables. */
export function jrPrograms(): Map<string, string> {
  const programs = new Map([['jr, npm package', join(ROOT, 'bin', 'jr.js')]]);
  if (existsSync(join(DIST, 'jr'))) programs.set('jr, standalone', join(DIST, 'jr'));
  return programs;
}
