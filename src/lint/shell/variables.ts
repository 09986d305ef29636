// Where a shell variable may get a value from.
import type { SyntaxNode } from 'unbash';
import { valuesOf } from '../../analyze/declarations.js';
import type { Settings } from '../../model/settings.js';
import { attributesOf } from '../../syntax/attribute-table.js';
import type { Placed, ShellTree } from '../../syntax/shell-tree.js';
import { type Range, STAND_IN } from '../../syntax/stand-in.js';
import { soundDeclarations } from '../declarations.js';
import { isUnsureOf, lintedLineageOf, type LintedRecipe } from '../project.js';
import { mentions } from './hole-values.js';
import type { Script } from './scripts.js';
import { allowsForUnset, argumentTexts, nameOf, parameterOf } from './tree.js';

/** What shells, sessions, CI and toolchains commonly set. */
export const INHERITED =
  /^(?:HOME|PATH|USER|USERNAME|LOGNAME|PWD|OLDPWD|SHELL|TERM|LANG|TZ|EDITOR|VISUAL|PAGER|BROWSER|DISPLAY|TMPDIR|TMP|TEMP|HOSTNAME|HOSTTYPE|OSTYPE|UID|EUID|PPID|RANDOM|SECONDS|IFS|REPLY|OPTARG|CI|GOPATH|GOROOT|VIRTUAL_ENV|CONDA_PREFIX|KUBECONFIG|(?:XDG|LC|GITHUB|RUNNER|CI|SSH|BASH|AWS)_\w+|\w+_(?:HOME|TOKEN)|(?:LD_LIBRARY_|PKG_CONFIG_|PYTHON|CLASS|MAN)PATH|(?:https?|no)_proxy)$/;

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

function asksForDotenv(settings: Settings): boolean {
  return DOTENV_SETTINGS.map((name) => settings[name]).some((value) =>
    typeof value === 'boolean' ? value : value.length > 0,
  );
}

export function loadsDotenv({
  settings,
  module,
  node,
}: Pick<LintedRecipe, 'settings' | 'module'> & Partial<LintedRecipe>): boolean {
  return (
    (node !== undefined && valuesOf(soundDeclarations(node), 'jr:dotenv').length > 0) ||
    asksForDotenv(settings) ||
    lintedLineageOf(module).some((each) => asksForDotenv(each.model.settings) || isUnsureOf(each, ...DOTENV_SETTINGS))
  );
}

/** Whether the justfile puts `name` into the recipe's environment, or may. */
export function mayBeExported(name: string, { node, module, settings }: LintedRecipe): boolean {
  const exportsAll = settings.export || isUnsureOf(module, 'export');
  if (node.parameters.some((parameter) => parameter.name.text === name && (parameter.exported || exportsAll)))
    return true;
  if (attributesOf(node, 'env').some(({ args: [key] }) => key?.kind !== 'string' || key.value === name)) return true;
  return lintedLineageOf(module).some(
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

function isWithin(inner: Range, outer: Range): boolean {
  return outer.pos <= inner.pos && inner.end <= outer.end;
}

/** In `x=1 echo $x`, the shell reads `$x` before it sets it. */
function isArgumentOf(node: SyntaxNode | undefined, use: Range): boolean {
  return node?.type === 'Command' && node.args.some((arg) => arg.type === 'Word' && isWithin(use, arg));
}

function isArithmeticName(node: SyntaxNode, name: string): boolean {
  return node.type === 'ArithmeticWord' && node.value === name;
}

/** Whether the node gives `name` a value that `use` could see. */
export function assigns({ node, parent }: Placed, name: string, use: Range): boolean {
  switch (node.type) {
    case 'Assignment':
      return node.name === name && !isWithin(use, node) && !isArgumentOf(parent?.node, use);
    case 'For':
    case 'Select':
      return node.name.value === name;
    case 'ArithmeticBinary':
      return /^[-+*/]?=$/.test(node.operator) && isArithmeticName(node.left, name);
    case 'ArithmeticUnary':
      return (node.operator === '++' || node.operator === '--') && isArithmeticName(node.operand, name);
    case 'FileDescriptorVariable':
      return node.name === name;
    case 'Command': {
      const command = nameOf(node) ?? '';
      const args = argumentTexts(node);
      // `export $(cat .env)`
      if (command === 'export') return args.some((arg) => /^[$`]/.test(arg) || arg.startsWith(STAND_IN));
      if (command === 'printf') return args[0] === '-v' && args[1] === name;
      return SETTING_COMMANDS.has(command) && args.some((arg) => arg.split(/[-+=]/)[0] === name);
    }
    default:
      return false;
  }
}

/** Whether other code is loaded before `use`. A function may be called at any later point. */
export function loadsCodeBefore(use: Range, { nodes, commands }: ShellTree): boolean {
  const isInFunction = nodes.some(({ node }) => node.type === 'Function' && isWithin(use, node));
  return commands.some(({ node }) => LOADING_COMMANDS.has(nameOf(node) ?? '') && (isInFunction || node.end <= use.pos));
}

/** Whether the script itself gives `name` a value that `use` could see, or may. */
export function maySet({ tree, inserted }: Pick<Script, 'tree' | 'inserted'>, name: string, use: Range): boolean {
  const sets = (placed: Placed): boolean =>
    assigns(placed, name, use) || (allowsForUnset(placed.node) && parameterOf(placed.node) === name);
  if (tree.nodes.some(sets) || loadsCodeBefore(use, tree)) return true;
  return mentions(inserted, name) || /(?:^|[\s;&])(?:\.|source|eval) /.test(inserted);
}
