import { lineOf, textOf } from '../../diagnostics/source.js';
import type { Module } from '../../model/justfile.js';
import type { Item } from '../../syntax/ast.js';
import { isEnabledOn } from '../../syntax/attribute-table.js';
import { HOST } from '../../system/platform.js';
import type { Problem } from '../finding.js';
import type { Subject } from '../subject.js';

function depthOf({ span }: Item, { files, importDepths }: Module): number | undefined {
  return importDepths[files.indexOf(span.source.path)];
}

export function* shadowedImport({ modules }: Subject): Iterable<Problem> {
  for (const { model, items } of modules) {
    const { recipes, assignments, settings } = model;
    for (const item of items) {
      if ((item.kind !== 'recipe' && item.kind !== 'assignment') || !isEnabledOn(item, HOST)) continue;
      const isRecipe = item.kind === 'recipe';
      // Without the setting, two definitions are an error.
      if (!settings[isRecipe ? 'allow-duplicate-recipes' : 'allow-duplicate-variables']) continue;
      const winner = isRecipe ? recipes.get(item.name.text)?.node : assignments.get(item.name.text);
      if (!winner || winner.span.source === item.span.source || textOf(winner.span) === textOf(item.span)) continue;
      if (depthOf(winner, model) !== depthOf(item, model)) continue;
      const { label } = winner.span.source;
      yield {
        at: item.name,
        message: `this \`${item.name.text}\` is never used, because the earlier import wins: ${label}, line ${lineOf(winner.name)}`,
        help: `to use this one, import ${item.span.source.label} before ${label}`,
      };
    }
  }
}
