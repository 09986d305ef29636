import { EXTENSION_KEYS } from '../analyze/extension-table.js';
import type { Row } from '../reference/additions.js';
import { JR_VERSION } from '../system/versions.js';
import { DESCRIPTION, sections, SYNOPSIS } from './option-docs.js';

const EXIT_STATUSES: readonly Row[] = [
  ['0', 'Success'],
  ['1', 'An error in the justfile or in running it. A failing recipe or backtick gives its own status instead'],
  ['2', 'A mistake in the flags'],
  ['124', 'The time set by --timeout or jr:timeout ran out'],
  ['128 + N', 'Signal N ended the run'],
];

/** `\&` keeps a leading dot or quote from being read as a request. */
function escaped(text: string): string {
  return `\\&${text.replaceAll('\\', '\\e').replaceAll('-', '\\-').replaceAll("'", '\\(aq')}`;
}

function section(heading: string, entries: readonly Row[]): string[] {
  return [
    `.SH ${heading.toUpperCase()}`,
    ...entries.flatMap(([term, description]) => ['.TP', `\\fB${escaped(term)}\\fR`, escaped(description)]),
  ];
}

function metadataEntries(): Row[] {
  return Object.entries(EXTENSION_KEYS).map(([key, { takes, description }]) => [
    `[metadata("${key}"${takes === undefined ? '' : ', ...'})]`,
    description,
  ]);
}

export function manPage(): string {
  return [
    `.TH JR 1 "" "jr ${JR_VERSION}"`,
    '.SH NAME',
    'jr \\- run the recipes of a justfile',
    '.SH SYNOPSIS',
    `\\fBjr\\fR ${escaped(SYNOPSIS)}`,
    '.SH DESCRIPTION',
    escaped(DESCRIPTION),
    ...sections().flatMap(([heading, rows]) => section(heading, rows)),
    ...section('Recipe attributes that jr adds', metadataEntries()),
    ...section('Exit status', EXIT_STATUSES),
    '',
  ].join('\n');
}
