// A recipe for another platform is judged by the settings that hold there.
import { DEFAULT_SETTINGS, type Settings } from '../model/settings.js';
import type { Expression, Item, RecipeNode, SettingNode } from '../syntax/ast.js';
import { isEnabledOn, platformsOf } from '../syntax/attribute-table.js';
import { SETTINGS } from '../syntax/setting-table.js';
import { HOST, type Os } from '../system/platform.js';

export function platformFor(node: RecipeNode): Os {
  if (isEnabledOn(node, HOST)) return HOST;
  return isEnabledOn(node, 'linux') ? 'linux' : platformsOf(node)[0]!;
}

/** The analyzer evaluates no setting of another platform. What is not a literal stays unknown, as `?`. */
function literalText(expression: Expression): string {
  return expression.kind === 'string' ? expression.value : '?';
}

function writtenValue({ setting, value }: SettingNode): unknown {
  if (typeof value === 'boolean') return value;
  const texts = value.kind === 'list' ? value.elements.map(literalText) : [literalText(value)];
  if (SETTINGS[setting] === 'interpreter') return { program: texts[0] ?? '?', args: texts.slice(1) };
  return SETTINGS[setting] === 'strings' ? texts : texts[0];
}

export function settingsOn(os: Os, here: Settings, items: readonly Item[]): Settings {
  if (os === HOST) return here;
  const settings: Record<string, unknown> = { ...here };
  const nodes = items.filter((item) => item.kind === 'setting');
  for (const node of nodes)
    if (isEnabledOn(node, HOST) && !isEnabledOn(node, os)) settings[node.setting] = DEFAULT_SETTINGS[node.setting];
  for (const node of nodes)
    if (!isEnabledOn(node, HOST) && isEnabledOn(node, os)) settings[node.setting] = writtenValue(node);
  return settings as Settings;
}
