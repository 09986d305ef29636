// How help and the man page describe the option table.
import { type Row, VARIABLE_ROWS, WORD_ROWS } from '../reference/additions.js';
import { JUST_VERSION } from '../system/versions.js';
import type { OptionSpec } from './option-spec.js';
import { OPTION_NAMES, type OptionName, OPTIONS } from './option-table.js';

export const SYNOPSIS = '[flags] [NAME=value...] [[dir/]recipe [argument...]...]';
export const DESCRIPTION = `Runs the recipes of a justfile, as just ${JUST_VERSION} does. With no recipe named, it runs the first. Everything after a recipe's name belongs to the recipe.`;

function headingOf({ command, addition }: OptionSpec): string {
  return (command ? 'Commands' : 'Flags') + (addition ? ' that jr adds' : '');
}

/** The visible flags, under their headings. */
function optionSections(): [string, OptionName[]][] {
  const visible = OPTION_NAMES.filter((name) => !OPTIONS[name].hidden);
  return ['Commands', 'Flags', 'Commands that jr adds', 'Flags that jr adds'].map((heading) => [
    heading,
    visible.filter((name) => headingOf(OPTIONS[name]) === heading),
  ]);
}

/** `-f, --justfile <PATH>` */
function optionTerm(name: OptionName): string {
  const { short, values = [] } = OPTIONS[name];
  return [
    `${short ? `-${short}, ` : ''}--${name}`,
    ...values.map((value) => (value.startsWith('[') ? value : `<${value}>`)),
  ].join(' ');
}

function optionDescription(name: OptionName): string {
  const { help, choices, default: fallback, env } = OPTIONS[name];
  const shownDefault =
    fallback !== undefined && `default: ${/\s/.test(fallback) ? JSON.stringify(fallback) : fallback}`;
  const notes = [choices?.join(', '), shownDefault, env && `env: ${env}`].filter(Boolean);
  return notes.length === 0 ? help : `${help} (${notes.join('; ')})`;
}

function variableRows(): Row[] {
  const forFlags = OPTION_NAMES.filter((name) => OPTIONS[name].addition && OPTIONS[name].env);
  return [...forFlags.map((name): Row => [OPTIONS[name].env!, `Sets --${name} for every call`]), ...VARIABLE_ROWS];
}

/** The headings and rows that both have. */
export function sections(): [heading: string, rows: readonly Row[]][] {
  return [
    ...optionSections().map(([heading, names]): [string, Row[]] => [
      heading,
      names.map((name) => [optionTerm(name), optionDescription(name)]),
    ]),
    ['Ways to name recipes that jr adds', WORD_ROWS],
    ['Environment variables that jr adds', variableRows()],
  ];
}
