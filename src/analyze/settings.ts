import { errorAt, placed } from '../diagnostics/error.js';
import { evaluate, type Surroundings } from '../evaluate/expression.js';
import { DEFAULT_SETTINGS, type Settings } from '../model/settings.js';
import { single } from '../model/value.js';
import type { SettingNode } from '../syntax/ast.js';
import { type SettingName, SETTINGS } from '../syntax/setting-table.js';
import type { Items } from './collect.js';
import { sortedByKey } from './graph.js';
import { checkExpression, type Names } from './names.js';

async function valueOf({ setting, name, value }: SettingNode, constants: Surroundings): Promise<Settings[SettingName]> {
  if (typeof value === 'boolean') return value;
  const strings = await evaluate(value, constants);
  if (SETTINGS[setting] === 'strings') return strings;
  if (SETTINGS[setting] === 'interpreter') {
    const [program, ...args] = strings;
    if (program === undefined) throw errorAt(name, `setting \`${setting}\` is an empty list, but must name a program`);
    return { program, args };
  }
  try {
    return single(strings, `setting \`${setting}\``);
  } catch (error) {
    throw placed(error, name);
  }
}

export async function resolveSettings(items: Items, names: Names, constants: Surroundings): Promise<Settings> {
  const nodes = [...sortedByKey(items.settings).values()];
  for (const { value } of nodes) if (typeof value !== 'boolean') checkExpression(value, names);
  const settings: Record<string, unknown> = { ...DEFAULT_SETTINGS };
  for (const node of nodes) settings[node.setting] = await valueOf(node, constants);
  return settings as Settings;
}

export function checkListFeatures(items: Items): void {
  if (items.isSet('lists')) return;
  const feature = items.listFeatures.find(
    ({ functionName }) => !items.functions.some(({ name }) => name.text === functionName),
  );
  if (feature)
    throw errorAt(
      feature.span,
      `${feature.description} needs \`set lists\``,
      'lists are unstable, so they need `set unstable` as well',
    );
}
