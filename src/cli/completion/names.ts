// The names in a justfile that completion can offer.
import { lines } from '../../diagnostics/text.js';
import { loadJustfiles } from '../../load/justfile.js';
import { findJustfile } from '../../load/search.js';
import type { Module } from '../../model/justfile.js';
import { allPublicModules, allPublicRecipes, publicGroups, publicVariables } from '../../model/queries.js';
import type { Flags } from '../flags.js';
import type { Completion } from '../option-spec.js';
import type { Request } from '../request.js';

export interface Candidate {
  readonly word: string;
  readonly description?: string | undefined;
  /** Offered only when nothing else fits. */
  readonly isHidden?: boolean;
  /** Whether it is a value that a parameter's pattern lists. */
  readonly isValue?: boolean;
}

export function prefixAll(prefix: string, candidates: readonly Candidate[]): Candidate[] {
  return candidates.map((candidate) => ({ ...candidate, word: prefix + candidate.word }));
}

/** A control character in a word would be taken for a separator, or reach the terminal. */
export function isOffered({ word }: Candidate, current: string): boolean {
  return word.startsWith(current) && !/\p{Cc}/u.test(word);
}

export function printableDescription({ description = '' }: Candidate): string {
  return description.replace(/\p{Cc}/gu, ' ');
}

/** Loading runs nothing: no backtick, function or `.env` command. */
export async function justfileOf({ search }: Request): Promise<Module | undefined> {
  if (search.justfile === '-') return undefined;
  try {
    return (await loadJustfiles(findJustfile(search), { overrides: [], unstable: true, tempdir: undefined })).root;
  } catch {
    return undefined;
  }
}

/** Every public module from `module` down, with the prefix that leads to it from there. */
function modulesBelow(start: Module): { readonly module: Module; readonly prefix: string }[] {
  return allPublicModules(start, false).map((module) => ({
    module,
    prefix: [...module.path.slice(start.path.length), ''].join('::'),
  }));
}

function summary(doc: string | undefined): string | undefined {
  return lines(doc ?? '')[0];
}

export function namesIn(module: Module, kind: Completion, flags: Flags): Candidate[] {
  const below = modulesBelow(module);
  if (kind === 'group') return publicGroups(module, false).map((word) => ({ word }));
  if (kind === 'variable')
    return below.flatMap((each) => publicVariables(each.module).map(({ name }) => ({ word: each.prefix + name.text })));
  if (kind === 'module')
    return below.slice(1).map((each) => ({ word: each.prefix.slice(0, -2), description: summary(each.module.doc) }));
  const own = module.path.length === 0 ? 0 : module.path.join('::').length + 2;
  const recipes = allPublicRecipes(module, false).map(({ path, doc }) => ({
    word: path.slice(own),
    description: summary(doc),
  }));
  const aliases = below.flatMap(({ module: { aliases: all }, prefix }) =>
    [...all.values()]
      .filter(({ isPrivate }) => !isPrivate)
      .map(({ name, target }) => ({ word: prefix + name, description: summary(target.doc) })),
  );
  return flags.has('complete-aliases') ? [...recipes, ...aliases] : recipes;
}
