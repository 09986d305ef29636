// How help and the man page describe the option table.
import { JUST_VERSION } from '../system/versions.js';
import type { OptionSpec } from './option-spec.js';
import { OPTION_NAMES, type OptionName, OPTIONS } from './option-table.js';

export const SYNOPSIS = '[flags] [NAME=value...] [[dir/]recipe [argument...]...]';
export const DESCRIPTION = `Runs the recipes of a justfile, as just ${JUST_VERSION} does. With no recipe named, it runs the first. Everything after a recipe's name belongs to the recipe.`;

function headingOf({ command, addition }: OptionSpec): string {
  return command ? 'Commands' : addition ? 'Flags that jr adds' : 'Flags';
}

/** The visible flags, under their headings. */
export function optionSections(): [string, OptionName[]][] {
  const visible = OPTION_NAMES.filter((name) => !OPTIONS[name].hidden);
  return ['Commands', 'Flags', 'Flags that jr adds'].map((heading) => [
    heading,
    visible.filter((name) => headingOf(OPTIONS[name]) === heading),
  ]);
}

/** `-f, --justfile <PATH>` */
export function optionTerm(name: OptionName): string {
  const { short, values = [] } = OPTIONS[name];
  return [
    `${short ? `-${short}, ` : ''}--${name}`,
    ...values.map((value) => (value.startsWith('[') ? value : `<${value}>`)),
  ].join(' ');
}

export function optionDescription(name: OptionName): string {
  const { help, choices, default: fallback, env } = OPTIONS[name];
  const shownDefault =
    fallback !== undefined && `default: ${/\s/.test(fallback) ? JSON.stringify(fallback) : fallback}`;
  const notes = [choices?.join(', '), shownDefault, env && `env: ${env}`].filter(Boolean);
  return notes.length === 0 ? help : `${help} (${notes.join('; ')})`;
}
