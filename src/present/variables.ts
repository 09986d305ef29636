import type { Module } from '../model/justfile.js';
import { isExportedVariable, publicVariables } from '../model/queries.js';
import { joined, showValue, type Value } from '../model/value.js';

/** The public variables of a module, as justfile assignments or as shell assignments. */
export function formatVariables(
  module: Module,
  valueOf: (name: string) => Value,
  format: 'just' | 'shell',
  colored: boolean,
): string {
  const variables = publicVariables(module);
  const width = variables.reduce((widest, { name }) => Math.max(widest, name.text.length), 0);
  return variables
    .map((variable) => {
      const name = variable.name.text;
      if (format === 'just') return `${name.padEnd(width)} := ${showValue(valueOf(name), colored)}\n`;
      const prefix = isExportedVariable(variable, module.settings) ? 'export ' : '';
      return `${prefix}${name.replaceAll('-', '_')}="${joined(valueOf(name)).replace(/[!"$\\`]/g, '\\$&')}"\n`;
    })
    .join('');
}
