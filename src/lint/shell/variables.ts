// Where a shell variable may get a value from.
import type { SyntaxNode } from 'unbash';
import type { Settings } from '../../model/settings.js';
import { attributesOf } from '../../syntax/attribute-table.js';
import { isUnsureOf, type LintedModule, type LintedRecipe } from '../project.js';
import { mentions } from './hole-values.js';
import type { Script } from './scripts.js';
import { type Range, STAND_IN } from './text.js';
import { argumentTexts, nameOf } from './tree.js';

const SETTING_COMMANDS = new Set(['read', 'getopts', 'mapfile', 'readarray', 'let', 'local', 'declare', 'typeset']);
const LOADING_COMMANDS = new Set(['.', 'source', 'eval']);
const DOTENV_SETTINGS = [
  'dotenv-command',
  'dotenv-filename',
  'dotenv-load',
  'dotenv-override',
  'dotenv-path',
  'dotenv-required',
] as const;

function lineageOf(module: LintedModule): LintedModule[] {
  return module.parent ? [module, ...lineageOf(module.parent)] : [module];
}

function asksForDotenv(settings: Settings): boolean {
  return DOTENV_SETTINGS.map((name) => settings[name]).some((value) =>
    typeof value === 'boolean' ? value : value.length > 0,
  );
}

export function loadsDotenv({ settings, module }: LintedRecipe): boolean {
  return (
    asksForDotenv(settings) ||
    lineageOf(module).some((each) => asksForDotenv(each.model.settings) || isUnsureOf(each, ...DOTENV_SETTINGS))
  );
}

/** Whether the justfile puts `name` into the recipe's environment, or may. */
export function mayBeExported(name: string, { node, module, settings }: LintedRecipe): boolean {
  const exportsAll = settings.export || isUnsureOf(module, 'export');
  if (node.parameters.some((parameter) => parameter.name.text === name && (parameter.exported || exportsAll)))
    return true;
  if (attributesOf(node, 'env').some(({ args: [key] }) => key?.kind !== 'string' || key.value === name)) return true;
  return lineageOf(module).some(
    ({ items, gaps, model }) =>
      gaps?.mayDefine('variable', name) ||
      items.some(
        (item) =>
          item.kind === 'assignment' &&
          item.name.text === name &&
          (item.modifier === 'export' || exportsAll || model.settings.export),
      ),
  );
}

function sets(node: SyntaxNode, name: string, use: Range): boolean {
  switch (node.type) {
    case 'Assignment':
      return node.name === name && (use.pos < node.pos || use.pos >= node.end);
    case 'For':
    case 'Select':
      return node.name.value === name;
    case 'ParameterExpansion':
      return node.parameter === name && node.operation?.type === 'Default';
    case 'ArithmeticBinary':
      return node.operator === '=' && node.left.type === 'ArithmeticWord' && node.left.value === name;
    case 'FileDescriptorVariable':
      return node.name === name;
    case 'Command': {
      const command = nameOf(node) ?? '';
      if (LOADING_COMMANDS.has(command)) return node.end <= use.pos;
      const args = argumentTexts(node);
      // `export $(cat .env)`
      if (command === 'export') return args.some((arg) => /^[$`]/.test(arg) || arg.startsWith(STAND_IN));
      if (command === 'printf') return args[0] === '-v' && args[1] === name;
      return SETTING_COMMANDS.has(command) && args.some((arg) => arg.split('=')[0] === name);
    }
    default:
      return false;
  }
}

/** Whether the script itself gives `name` a value that `use` could see, or may. */
export function maySet({ tree, inserted }: Script, name: string, use: Range): boolean {
  if (tree.nodes.some(({ node }) => sets(node, name, use))) return true;
  return mentions(inserted, name) || /(?:^|[\s;&])(?:\.|source|eval) /.test(inserted);
}
