// Tells which paths belong to one value of `jr:each`, and writes such a path with `{{…}}` in the value's place.
import { posix } from 'node:path';
import { slashed } from '../fileset/paths.js';
import { escapeWildcards } from '../fileset/pattern.js';
import type { EachValue } from '../model/justfile.js';

/** An expression of the recipe's first parameter, and what it gives for one value. */
type Part = readonly [expression: string, text: string];

function partsOf(parameter: string, { text, kind }: EachValue): Part[] {
  const path = slashed(text).replace(/^\.\//, '');
  const { name: stem, base, ext } = posix.parse(path);
  const parts: Part[] = [[parameter, path]];
  if (kind === 'file') parts.push([`without_extension(${parameter})`, path.slice(0, path.length - ext.length)]);
  if (kind !== 'word') parts.push([`file_name(${parameter})`, base]);
  if (kind === 'file') parts.push([`file_stem(${parameter})`, stem]);
  return parts.filter(([, part]) => !/^\.*$/.test(part));
}

/** The text counts only as a whole word, so the `a` of `a.md` is not found in `data`. */
function withExpression(pattern: string, [expression, text]: Part): string {
  const sought = escapeWildcards(text).replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  return pattern.replace(new RegExp(`(?<![\\p{L}\\p{N}])${sought}(?![\\p{L}\\p{N}])`, 'gu'), `{{${expression}}}`);
}

export class ValuePaths {
  private readonly parts: readonly Part[];

  /** `runsInValue` is true if the value is the directory in which the recipe runs. */
  constructor(
    private readonly parameter: string,
    value: EachValue,
    readonly runsInValue: boolean,
  ) {
    this.parts = partsOf(parameter, value);
  }

  /** The ways to write the pattern that give each value a path of its own. The likeliest is first. */
  spellingsOf(pattern: string): string[] {
    if (this.runsInValue && !/^!?\.\.(?:\/|$)/.test(pattern)) return [pattern];
    return this.parts.map((part) => withExpression(pattern, part)).filter((spelling) => spelling !== pattern);
  }

  belongsToValue(name: string): boolean {
    return this.spellingsOf(escapeWildcards(name)).length > 0;
  }

  isValueItself(spelling: string): boolean {
    return spelling === `{{${this.parameter}}}`;
  }
}
