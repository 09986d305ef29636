import { errorAt, placed } from '../diagnostics/error.js';
import { contains, type Span } from '../diagnostics/source.js';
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
  const { problems } = items;
  const nodes = [...sortedByKey(items.settings).values()];
  for (const { value } of nodes) if (typeof value !== 'boolean') checkExpression(value, names, problems);
  const settings: Record<string, unknown> = { ...DEFAULT_SETTINGS };
  for (const node of nodes) {
    try {
      settings[node.setting] = await valueOf(node, constants);
    } catch (error) {
      problems.caught(error);
      problems.gaps.lose('setting', node.setting);
    }
  }
  return settings as Settings;
}

export function checkListFeatures(items: Items): void {
  const { problems, functions } = items;
  if (items.isSet('lists') || problems.gaps.mayDefine('setting', 'lists')) return;
  const isOwnFunction = (name: string): boolean =>
    functions.some((node) => node.name.text === name) || problems.gaps.hasLost('function', name);
  for (const { ast } of items.files) {
    // One expression may have several, and one error for its item is enough.
    let reported: Span | undefined;
    for (const { span, description, functionName } of ast.listFeatures) {
      if (functionName !== undefined && isOwnFunction(functionName)) continue;
      if (reported && contains(reported, span.start)) continue;
      const help = 'lists are unstable, so they need `set unstable` as well';
      problems.report(errorAt(span, `${description} needs \`set lists\``, help));
      reported = ast.items.find((item) => contains(item.span, span.start))?.span;
    }
  }
}
