// The values of `jr:each` and of `--filter` that completion can offer.
import { resolve } from 'node:path';
import { finderFor } from '../../load/each.js';
import { wayBetween } from '../../load/justfiles.js';
import { knownValuesOf } from '../../load/known-values.js';
import type { EachValue, Module } from '../../model/justfile.js';
import { allPublicModules, allPublicRecipes } from '../../model/queries.js';
import type { Candidate } from './names.js';

/** A package is offered by its directory and by its name, and each of the two describes the other. */
export function valueCandidates(values: readonly EachValue[]): Candidate[] {
  const byWord = new Map<string, Candidate>();
  for (const { text, name } of values) byWord.set(text, { word: text, description: name, isValue: true });
  for (const { text, name } of values)
    if (name !== undefined && !byWord.has(name)) byWord.set(name, { word: name, description: text, isValue: true });
  return [...byWord.values()];
}

/** Flags come before recipes, so the values of all recipes are offered. A path starts at the root justfile. */
export async function filterCandidates(root: Module): Promise<Candidate[]> {
  const recipes = allPublicRecipes(root, false);
  const known = await knownValuesOf(recipes);
  const values: EachValue[] = [];
  for (const recipe of recipes) {
    for (const value of known(recipe)?.all ?? []) {
      const path = wayBetween(root.directory, resolve(recipe.module.directory, value.text));
      values.push(value.kind === 'word' ? value : { ...value, text: path });
    }
  }
  const finder = finderFor();
  for (const { directory, path } of allPublicModules(root, false).slice(1))
    values.push(await finder.directoryAt(directory, path.join('::')));
  return valueCandidates(values);
}
