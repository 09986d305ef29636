// Joins what an audit proposes for each value of `jr:each` into one declaration that holds for all the values.
import type { ExtensionKey } from '../analyze/extension-table.js';
import { remembered } from '../system/remembered.js';
import type { Findings } from './auditor.js';
import { type Attribute, attributesFor, attributesWithValues } from './declaration.js';

/** A pattern or variable that is proposed for one value, with the ways to write it. */
interface Entry {
  readonly key: ExtensionKey;
  readonly run: Findings;
  readonly literal: string;
  /** The spellings that give each value a path of its own. */
  readonly ownSpellings: readonly string[];
}

/** An entry as the declaration would have it. */
interface Written {
  readonly key: ExtensionKey;
  readonly text: string;
  readonly isOwn: boolean;
  /** Whether every value has the entry, as far as the audit can tell. */
  readonly isCommon: boolean;
}

/** How many of the recipe's values the audit has not seen. */
export function valuesLeftOut(runs: readonly Findings[]): number {
  const seen = new Set(runs.map(({ recipe }) => recipe.value!.text));
  return runs[0]!.allValues.filter(({ text }) => !seen.has(text)).length;
}

function entriesOf(run: Findings, attributes: readonly Attribute[]): Entry[] {
  const paths = run.observation.surroundings.valuePaths!;
  return attributes.flatMap(([key, ...literals]) =>
    literals.map((literal) => ({
      key,
      run,
      literal,
      ownSpellings: key === 'jr:env' ? [] : paths.spellingsOf(literal),
    })),
  );
}

/** Each entry takes the spelling on which the most values agree. */
function written(entries: readonly Entry[], runs: readonly Findings[]): Written[] {
  const hasRunAll = valuesLeftOut(runs) === 0;
  const users = new Map<string, Set<Findings>>();
  const usersOf = (key: ExtensionKey, text: string): Set<Findings> =>
    remembered(users, `${key} ${text}`, () => new Set<Findings>());
  for (const { key, run, literal, ownSpellings } of entries)
    for (const text of [...ownSpellings, literal]) usersOf(key, text).add(run);
  return entries.map(({ key, run, literal, ownSpellings }) => {
    const text = [...ownSpellings, literal].sort((a, b) => usersOf(key, b).size - usersOf(key, a).size)[0]!;
    const isSure = hasRunAll || run.observation.surroundings.valuePaths!.isValueItself(text);
    const isCommon = usersOf(key, text).size === runs.length && (isSure || key === 'jr:outputs');
    return { key, text, isOwn: ownSpellings.includes(text), isCommon };
  });
}

/**
 * Returns the attributes, or a sentence that says why there are none. An input that only some values read becomes
 * optional. `runs` are the findings for the values of one recipe, and `all` those of the whole run.
 */
export function attributesForAllValues(runs: readonly Findings[], all: readonly Findings[]): Attribute[] | string {
  const proposed = new Map(runs.map((run) => [run, attributesFor(run, all)]));
  const entries = written(
    [...proposed].flatMap(([run, attributes]) => entriesOf(run, attributes)),
    runs,
  );
  const unsure = entries.find(({ key, isOwn }) => key !== 'jr:env' && !isOwn);
  if (unsure && valuesLeftOut(runs) > 0)
    return `the values that did not run may not use \`${unsure.text}\`; audit the recipe for all its values`;
  const shared = entries.find(({ key, isOwn }) => (key === 'jr:outputs' || key === 'jr:cache') && !isOwn);
  if (shared)
    return `each value needs outputs of its own, but the path \`${shared.text}\` does not depend on the value`;
  const rare = entries.find(({ key, text, isCommon }) => key === 'jr:outputs' && !isCommon && !text.startsWith('!'));
  if (rare) return `only some values write \`${rare.text}\``;

  const textsOf = (isWanted: (entry: Written) => boolean): string[] => [
    ...new Set(entries.filter(isWanted).map(({ text }) => text)),
  ];
  const isRequired = ({ key, isCommon }: Written): boolean => key === 'jr:inputs' && isCommon;
  const hasPreset = [...proposed.values()].flat().some(([key]) => key === 'jr:cache');
  const preset: Attribute[] = hasPreset ? [['jr:cache', ...textsOf(({ key }) => key === 'jr:cache')]] : [];
  return [
    ...preset,
    ...attributesWithValues(
      ['jr:inputs', ...textsOf(isRequired)],
      ['jr:optional-inputs', ...textsOf((entry) => entry.key.endsWith('inputs') && !isRequired(entry))],
      ['jr:outputs', ...textsOf(({ key }) => key === 'jr:outputs')],
      ['jr:env', ...textsOf(({ key }) => key === 'jr:env')],
    ),
  ];
}
