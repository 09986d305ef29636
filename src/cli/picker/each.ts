// The picker's question about the parameter that `jr:each` gives values.
import { autocomplete, select } from '@clack/prompts';
import { printable } from '../../diagnostics/text.js';
import { knownValuesOf } from '../../load/known-values.js';
import { ALL_VALUES } from '../../model/each.js';
import type { Recipe } from '../../model/justfile.js';
import { answerTo, output } from './prompts.js';

/** A longer list gets a search field. */
const MOST_WITHOUT_SEARCH = 8;

/** If the values cannot be found, nothing is asked, and the run says what is wrong. */
export async function askForEachValue(recipe: Recipe, message: string): Promise<string> {
  const values = (await knownValuesOf([recipe]))(recipe)?.all;
  if (!values) return ALL_VALUES;
  const options = [
    { value: ALL_VALUES, label: 'all' },
    ...values.map(({ text, name }) => ({
      value: text,
      label: printable(name === undefined ? text : `${text} (${name})`),
    })),
  ];
  if (values.length <= MOST_WITHOUT_SEARCH) return answerTo(select<string>({ message, options, output }));
  const validate = (value: unknown): string | undefined =>
    value === undefined ? 'No value matches. Change the search, or press Esc.' : undefined;
  return answerTo(autocomplete<string>({ message, options, validate, output }));
}
