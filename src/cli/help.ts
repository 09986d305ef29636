import { Command, Option } from 'commander';
import { isTerminal, STDOUT } from '../system/output.js';
import { invokedAs } from '../system/runtime.js';
import { DESCRIPTION, optionDescription, optionSections, optionTerm, SYNOPSIS } from './option-docs.js';

const WIDEST = 100;

export function helpText(): string {
  const program = new Command(invokedAs()).usage(SYNOPSIS).description(DESCRIPTION).helpOption(false);
  for (const [heading, names] of optionSections()) {
    for (const name of names)
      program.addOption(new Option(optionTerm(name), optionDescription(name)).helpGroup(`${heading}:`));
  }
  const helpWidth = isTerminal(STDOUT) ? Math.min(WIDEST, process.stdout.columns || WIDEST) : WIDEST;
  return program.configureHelp({ helpWidth }).helpInformation();
}
