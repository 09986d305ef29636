// How lists, help and hover show the values of `jr:each`.
import { displayWidth, printable } from '../diagnostics/text.js';
import { type EachValues, firstFew } from '../model/each.js';
import type { Recipe } from '../model/justfile.js';

const MOST_IN_NOTE = 3;
const MOST_ROWS = 30;

function writtenValuesOf({ extensions }: Recipe): string[] {
  return extensions.each.map(({ value }) => value);
}

/** `[each: a, b, c, and 5 more]`. The patterns take the place of values that cannot be found. */
export function eachNote(recipe: Recipe, values: EachValues | undefined): string {
  return `[each: ${firstFew(values?.all.map(({ text }) => text) ?? writtenValuesOf(recipe), MOST_IN_NOTE)}]`;
}

/** A row for each value, with its package's name beside it. The patterns take the place of values that cannot be found. */
export function valueRows(recipe: Recipe, values: EachValues | undefined): string[] {
  if (!values) return writtenValuesOf(recipe).map(printable);
  const shown = values.all.length > MOST_ROWS + 1 ? values.all.slice(0, MOST_ROWS) : values.all;
  const column = Math.max(...shown.map(({ text }) => displayWidth(printable(text))));
  const rows = shown.map(({ text, name }) => {
    const padding = ' '.repeat(column - displayWidth(printable(text)));
    return printable(name === undefined ? text : `${text}${padding}  ${name}`);
  });
  return shown === values.all ? rows : [...rows, `and ${values.all.length - shown.length} more`];
}
