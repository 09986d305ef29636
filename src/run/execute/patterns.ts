// Makes a file pattern of a `jr:` value that has `{{…}}` in it.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { checkoutPaths } from '../../cache/recipe/checkout.js';
import { outputSetOf } from '../../fileset/inputs.js';
import { childPath, slashed } from '../../fileset/paths.js';
import { escapeWildcards, plainPath } from '../../fileset/pattern.js';
import type { Recipe } from '../../model/justfile.js';
import { rootOf } from '../../model/module-tree.js';
import { userDirectory } from '../../system/files/directories.js';
import { realPath } from '../../system/files/files.js';
import { isAbsolute } from '../../system/files/paths.js';
import { pathFrom } from '../../system/files/relative.js';
import { HOST } from '../../system/platform.js';
import { identityOfRecipe } from '../graph/declarations.js';

export interface PatternPart {
  readonly text: string;
  /** `written` text and a variable's `value` may be patterns. A `name` has no wildcards. */
  readonly kind: 'written' | 'value' | 'name';
}

/** Any name would do, since the question is whether a pattern takes in everything in a directory. */
const ANY_NAME = 'jr-any-name';

/** The path of a directory may hold a bracket, as `justfile_directory()` does in `app [old]`. */
function isName({ text, kind }: PatternPart): boolean {
  return kind === 'name' || (kind === 'value' && isAbsolute(text) && existsSync(text));
}

/** Replaces the checkout's path at the start by the way there, so that the pattern is the same in every checkout. */
function withoutCheckout(parts: readonly PatternPart[], recipe: Recipe, directory: string): readonly PatternPart[] {
  const [first, ...rest] = parts;
  if (!first || first.kind === 'written') return parts;
  const whole = `${parts.map(({ text }) => text).join('')}/`;
  const { ast, directory: root } = rootOf(recipe.module);
  const places = [directory, ...checkoutPaths(identityOfRecipe(recipe), { root, justfile: ast.source.path })];
  const place = places.map(slashed).find((each) => first.text.startsWith(each) && whole.startsWith(`${each}/`));
  if (place === undefined) return parts;
  const way = pathFrom(directory, place) || '.';
  // Through a link, `..` leads somewhere else.
  if (resolve(realPath(directory), way) !== realPath(place)) return parts;
  const after: PatternPart = { text: first.text.slice(place.length), kind: isName(first) ? 'name' : first.kind };
  return [{ text: way, kind: 'name' }, after, ...rest];
}

/** `directory` is where the recipe runs. */
export function patternOf(given: readonly PatternPart[], recipe: Recipe, directory: string): string {
  const all = given
    .filter(({ text }) => text !== '')
    .map((part) => (part.kind === 'written' ? part : { ...part, text: slashed(part.text) }));
  const isExclusion = all[0]?.kind !== 'name' && all[0]?.text === '!';
  const parts = withoutCheckout(isExclusion ? all.slice(1) : all, recipe, resolve(directory));
  const texts = parts.map((part) => (isName(part) ? escapeWildcards(part.text) : part.text));
  const pattern = texts.join('').replace(/^\.\/(?![!~/]|$)/, '');
  // On Windows, a backslash is an escape only in a pattern that also has a slash.
  const hasEscapes = HOST === 'windows' && pattern.includes('\\') && !pattern.includes('/');
  const needsDot = hasEscapes || (parts[0]?.kind === 'name' && pattern.startsWith('!'));
  return pattern === '' ? '' : (isExclusion ? '!' : '') + (needsDot ? './' : '') + pattern;
}

/** What the pattern has become, if that must never be an output. `given` are its parts. */
export function faultOfOutput(
  pattern: string,
  given: readonly PatternPart[],
  recipe: Recipe,
  directory: string,
): string | undefined {
  if (pattern.startsWith('!') || given[0]?.text === '!') return undefined;
  if (pattern === '') return 'evaluates to an empty path';
  if (given[0]?.text === '' && pattern.startsWith('/'))
    return 'would start at the root directory, because its first `{{…}}` is empty';
  const outputs = outputSetOf([pattern === '~' ? '~/' : pattern], directory);
  const covers = (place: string | undefined): boolean =>
    place !== undefined && outputs.matches(childPath(plainPath(resolve(place), HOST), ANY_NAME));
  if (covers(resolve(directory, '/'))) return 'is the root directory';
  if (covers(userDirectory('home'))) return 'would include the whole home directory';
  return covers(recipe.module.directory) ? "would include the justfile's whole directory" : undefined;
}
