import { Command } from 'commander';
import { EXTENSION_KEYS } from '../analyze/extension-table.js';
import type { Row } from '../reference/additions.js';
import { isTerminal, STDOUT } from '../system/output.js';
import { invokedAs } from '../system/runtime.js';
import { DESCRIPTION, sections, SYNOPSIS } from './option-docs.js';

const WIDEST = 100;

function keysSection(): [string, Row[]] {
  const rows = Object.entries(EXTENSION_KEYS).map(([key, { description }]): Row => [key, description]);
  const form = 'Goes above a recipe. A path, a time or a readiness check may have {{…}} in it. These are the keys:';
  return ['Recipe attributes that jr adds', [['[metadata("jr:KEY", ...)]', form], ...rows]];
}

export function helpText(): string {
  const helpWidth = isTerminal(STDOUT) ? Math.min(WIDEST, process.stdout.columns || WIDEST) : WIDEST;
  const program = new Command(invokedAs()).usage(SYNOPSIS).description(DESCRIPTION).helpOption(false);
  const help = program.configureHelp({ helpWidth }).createHelp();
  const all = [...sections(), keysSection()];
  const termWidth = Math.max(...all.flatMap(([, rows]) => rows.map(([term]) => term.length)));
  const lists = all.map(([heading, rows]) => {
    const items = rows.map(([term, description]) => help.formatItem(term, termWidth, description, help));
    return help.formatItemList(`${heading}:`, items, help).join('\n');
  });
  return [program.helpInformation(), ...lists].join('\n');
}
