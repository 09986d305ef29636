// Which shell of the sh family reads a recipe, if one does.
import { words } from '../../diagnostics/text.js';
import { DEFAULT_SCRIPT_INTERPRETER, shellOf } from '../../model/settings.js';
import { attributeOf, isEnabledOn, platformsOf, textsOf } from '../../syntax/attribute-table.js';
import { isShebang } from '../../syntax/line.js';
import { type Interpreter, shellKind } from '../../system/process/interpreters.js';
import { posixShellIn, runsTheLine } from '../../system/process/shells.js';
import { isUnsureOf, type LintedModule, type LintedRecipe } from '../project.js';
import { unwrapped, type Wrapping } from './wrappers.js';

/** `other` is a relative such as zsh, whose syntax goes beyond what the parser knows. */
export type Dialect = 'dash' | 'bash' | 'other';

export interface Shell extends Wrapping {
  readonly name: string;
  readonly dialect: Dialect;
  readonly args: readonly string[];
}

const DIALECTS: ReadonlyMap<string, Dialect> = new Map([
  ['sh', 'dash'],
  ['dash', 'dash'],
  ['bash', 'bash'],
]);

const NO_FLAGS = { shell: undefined, shellArgs: undefined };

const WINDOWS_SYNTAX = [
  // PowerShell's cmdlets, `$env:X`, `if (…) {`, and lines that start with `& x`, `$x =` or `.\x`.
  /\b(?:Copy|ForEach|Get|Invoke|Move|New|Out|Remove|Select|Set|Start|Stop|Test|Where|Write)-(?!Cookie)[A-Z]/,
  /\$env:/,
  /\b(?:if|foreach|while) *\(.*\) *\{|\btry *\{/,
  /^[@-]*(?:& |\$\w+ *=|\.\\)/,
  // Its commands at the start of a line, and its own variables and flags.
  /^[@-]*[A-Z][a-z]+-[A-Z][A-Za-z]+(?: |$)/,
  /\$(?:null|LASTEXITCODE|PS[A-Z][a-z]\w+)\b| -(?:ErrorAction|Force|Recurse)\b| \.\\\w/,
  // cmd's `if exist` and `%NAME%`, which is longer than the `%d_%` in a date's format.
  /\bif (?:not )?exist\b/,
  /%(?:CD|cd|[A-Za-z]\w\w+)%/,
];

function shellIn(command: readonly string[]): Shell | undefined {
  const inner = unwrapped(command);
  const shell = inner && posixShellIn(inner.command);
  if (!shell) return undefined;
  const { name, isBusyBox, args } = shell;
  return { ...inner.wrapping, name, dialect: (isBusyBox ? undefined : DIALECTS.get(name)) ?? 'other', args };
}

function commandOf({ program, args }: Interpreter): string[] {
  return [program, ...args];
}

function scriptShell({ node, module, settings }: LintedRecipe): Shell | undefined {
  const attribute = attributeOf(node, 'script');
  if (attribute && attribute.args.length > 0) return shellIn(textsOf(attribute));
  if (!attribute && isShebang(node.body[0])) {
    const [line, ...interpolated] = node.body[0]!.fragments;
    return interpolated.length > 0 ? undefined : shellIn(words((line as string).slice('#!'.length)));
  }
  if (isUnsureOf(module, 'script-interpreter')) return undefined;
  return shellIn(commandOf(settings['script-interpreter'] ?? DEFAULT_SCRIPT_INTERPRETER));
}

function setsShellForWindows({ items }: LintedModule): boolean {
  return items.some(
    (item) =>
      item.kind === 'setting' &&
      item.value !== false &&
      (item.setting.startsWith('windows-') || (item.setting === 'shell' && !isEnabledOn(item, 'linux'))),
  );
}

function hasOwnShellOnWindows({ node, module }: LintedRecipe): boolean {
  return isEnabledOn(node, 'windows') && setsShellForWindows(module);
}

function hasRecipeForUnix({ items }: LintedModule): boolean {
  return items.some((item) => item.kind === 'recipe' && !isEnabledOn(item, 'windows'));
}

/** A justfile that is only ever used on Windows need not mark its recipes, and chooses no shell for elsewhere. */
export function mayBeOnlyForWindows(recipe: LintedRecipe): boolean {
  if (recipe.isScript || recipe.os === 'windows' || recipe.settings.shell) return false;
  return hasOwnShellOnWindows(recipe) && !hasRecipeForUnix(recipe.module);
}

/** Whether the recipe is marked for Windows alone, or stands unmarked in a justfile that knows only Windows' shells. */
export function isMeantForWindows({ node, module, settings }: LintedRecipe): boolean {
  const platforms = platformsOf(node);
  if (platforms.length > 0) return platforms.every((platform) => platform === 'windows');
  if (hasRecipeForUnix(module)) return false;
  return settings.shell ? shellKind(settings.shell.program) !== 'other' : setsShellForWindows(module);
}

/** Whether the line looks like PowerShell or cmd. */
export function hasWindowsSyntax(line: string): boolean {
  return WINDOWS_SYNTAX.some((pattern) => pattern.test(line));
}

function isWrittenForWindows(recipe: LintedRecipe): boolean {
  const lines = recipe.node.body.map(({ fragments }) => fragments.filter((part) => typeof part === 'string').join('x'));
  return lines.some(hasWindowsSyntax) && recipe.os !== 'windows' && hasOwnShellOnWindows(recipe);
}

function lineShell(recipe: LintedRecipe): Shell | undefined {
  const { module, settings, os } = recipe;
  if (isUnsureOf(module, 'shell', 'default-script', 'ignore-comments', 'guards')) return undefined;
  if (os === 'windows' && isUnsureOf(module, 'windows-shell', 'windows-powershell')) return undefined;
  const shell = shellIn(commandOf(shellOf(settings, NO_FLAGS, os)));
  return shell && runsTheLine(shell) && !isWrittenForWindows(recipe) ? shell : undefined;
}

export function shellFor(recipe: LintedRecipe): Shell | undefined {
  if (recipe.node.body.length === 0) return undefined;
  const shell = recipe.isScript ? scriptShell(recipe) : lineShell(recipe);
  if (shell?.name !== 'sh' || isEnabledOn(recipe.node, 'linux')) return shell;
  // On macOS and in Git for Windows, `sh` is bash.
  return { ...shell, dialect: recipe.os === 'macos' || recipe.os === 'windows' ? 'bash' : 'other' };
}

/** A backtick has no attribute to say which platform it is for, so it is read only if all have one shell. */
export function backtickShell(module: LintedModule): Shell | undefined {
  return setsShellForWindows(module) ? undefined : shellOnLinux(module);
}

export function shellOnLinux(module: LintedModule): Shell | undefined {
  if (isUnsureOf(module, 'shell')) return undefined;
  return shellIn(commandOf(shellOf(module.model.settings, NO_FLAGS, 'linux')));
}

/** Whether these arguments, of a shell or of `set`, make it stop at the first failure. */
export function setsErrexit(args: readonly string[]): boolean {
  return args.some((arg) => /^-[A-Za-z]*e/.test(arg) || arg === 'errexit');
}
