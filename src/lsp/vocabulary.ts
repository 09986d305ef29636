// The names that jr itself gives a meaning, for each place in a justfile.
import { EXTENSION_KEYS } from '../analyze/extension-table.js';
import { RULES } from '../lint/rule-table.js';
import { SETTINGS, type SettingName } from '../syntax/setting-table.js';
import type { Expectation } from './context.js';
import { ATTRIBUTE_ENTRIES, KEY_ENTRIES } from '../reference/attributes.js';
import { type Entry, entriesOf } from '../reference/entry.js';
import { FUNCTION_ENTRIES } from '../reference/functions.js';
import { SETTING_ENTRIES } from '../reference/settings.js';

const ITEM_KEYWORDS = entriesOf({
  'alias name := recipe': 'Gives a recipe or module another name',
  'eager name := value': 'Defines a variable that is evaluated even with `set lazy`',
  'export name := value': 'Defines a variable that recipes also get in their environment',
  "import 'path' | import? 'path'": 'Adds the items of another file to this module; with `?`, the file may be missing',
  "mod name | mod name 'path' | mod? name": 'Loads another file as a module; with `?`, the file may be missing',
  'set name | set name := value': 'Changes a setting of this module',
  'unexport name': 'Keeps an inherited environment variable from recipes',
});

export const EXPRESSION_KEYWORDS = entriesOf({
  'if a == b { c } else { d } | else { d }': 'Chooses a value by `==`, `!=`, `=~` or `!~`',
  'assert(condition) | assert(condition, message)': 'Ends the run unless the condition holds',
});

const BOOLEANS = entriesOf({ true: 'Turns the setting on', false: 'Turns the setting off' });

const SERVICE_OPTIONS = entriesOf({
  reuse: 'Uses a server that is up already, and leaves it running',
  reloads: 'Says that the service reloads by itself, so `--watch` rebuilds its dependencies and leaves it running',
  quiet: "Shows the service's output only if the service fails",
});

const SETTING_VALUES = {
  boolean: '',
  string: " := '…'",
  strings: " := '…'",
  literal: " := '…'",
  interpreter: " := ['program', 'argument', …]",
} as const;

function settingEntry({ name, description }: Entry): Entry {
  return { name, description, forms: [`set ${name}${SETTING_VALUES[SETTINGS[name as SettingName]]}`] };
}

function extensionEntries(): Entry[] {
  return Object.entries(EXTENSION_KEYS).map(([name, { takes, interpolated, description, needs }]) => ({
    name,
    forms: [`[metadata("${name}"${takes ? ', …' : ''})]`],
    description: [
      description,
      ...(takes ? [`It takes ${takes}.`] : []),
      ...(interpolated ? ['A value may have `{{…}}` in it.'] : []),
      ...(needs.length > 0 ? [`It needs \`${needs.join('` and `')}\`.`] : []),
    ].join(' '),
  }));
}

/** Every `_directory` may be shortened to `_dir`. */
export function builtinFunctions(): Entry[] {
  const shorten = (text: string): string => text.replace('_directory', '_dir');
  const short = FUNCTION_ENTRIES.filter(({ name }) => name.includes('_directory')).map((entry) => ({
    ...entry,
    name: shorten(entry.name),
    forms: entry.forms.map(shorten),
  }));
  return [...FUNCTION_ENTRIES, ...short];
}

/** Empty where the justfile's own names belong. */
export function vocabularyFor(expects: Expectation): readonly Entry[] {
  switch (expects.kind) {
    case 'keyword':
      return ITEM_KEYWORDS;
    case 'setting':
      return SETTING_ENTRIES.map(settingEntry);
    case 'boolean':
      return BOOLEANS;
    case 'attribute':
      return ATTRIBUTE_ENTRIES;
    case 'key':
      return KEY_ENTRIES[expects.attribute];
    case 'extension':
      return extensionEntries();
    case 'service option':
      return SERVICE_OPTIONS;
    case 'rule':
      return Object.entries(RULES).map(([name, { summary }]) => ({ name, forms: [name], description: summary }));
    default:
      return [];
  }
}
