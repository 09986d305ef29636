import type { Span } from '../../diagnostics/source.js';
import type { ShellTree } from '../../syntax/shell-tree.js';
import { replacement } from '../edits.js';
import type { Fix, Problem } from '../finding.js';
import type { LintedModule } from '../project.js';
import { backticksOf } from '../shell/backticks.js';
import { type Bashism, bashismIn } from '../shell/bashisms.js';
import { backtickShell, type Shell } from '../shell/dialect.js';
import { type Code, showsFailure } from '../shell/failure.js';
import type { Script } from '../shell/scripts.js';
import { isInside } from '../shell/tree.js';
import { loadsDotenv, mayBeExported, maySet } from '../shell/variables.js';
import type { Subject } from '../subject.js';

const SET_SHELL = "add `set shell := ['bash', '-cu']`";
/** It asks which shell it is in, or starts itself again in bash. */
const MINDS_ITS_SHELL = /(?:BASH|ZSH)_VERSION|\$\{?BASH\b|\bexec .*bash .*\$0/;

function bashismsIn(tree: ShellTree, text: string): Bashism[] {
  if (MINDS_ITS_SHELL.test(text)) return [];
  const bashisms: Bashism[] = [];
  for (const placed of tree.nodes) {
    const found = bashismIn(placed, text);
    if (!found || isInside(placed, 'TestCommand')) continue;
    if (found.command === undefined || !tree.functions.has(found.command)) bashisms.push(found);
  }
  return bashisms;
}

function isOwnVariable({ variable, range }: Bashism, script: Script): boolean {
  if (variable === undefined) return false;
  const { recipe } = script;
  return (
    mayBeExported(variable, recipe) || maySet(script, variable, range) || (variable === 'UID' && loadsDotenv(recipe))
  );
}

function fixFor({ portable, range }: Bashism, at: Span, code: Code): Fix | undefined {
  if (portable === undefined) return undefined;
  const effect = 'makes dash run a command that it rejects now';
  return { ...replacement(at, portable), isSafe: showsFailure(range, code), effect };
}

function problemOf(found: Bashism, at: Span, code: Code, shell: Shell, switching: string): Problem {
  const { what, instead } = found;
  const which = shell.name === 'sh' ? '`sh`, which is dash on Debian and Ubuntu' : 'dash';
  return {
    at,
    message: `${what} needs bash, but this runs in ${which}`,
    help: instead ? `use ${instead}, or ${switching}` : switching,
    fix: fixFor(found, at, code),
  };
}

function* inBackticks(module: LintedModule): Iterable<Problem> {
  const shell = backtickShell(module);
  if (shell?.dialect !== 'dash') return;
  for (const { tree, text, isConditional, spanOf } of backticksOf(module)) {
    for (const found of isConditional ? [] : bashismsIn(tree, text))
      if (found.variable === undefined) yield problemOf(found, spanOf(found.range), { tree }, shell, SET_SHELL);
  }
}

export function* bashism({ scripts, modules }: Subject): Iterable<Problem> {
  for (const script of scripts) {
    const { code, shell, tree, recipe } = script;
    if (shell.dialect !== 'dash') continue;
    const switching = recipe.isScript ? 'run the script with bash' : SET_SHELL;
    for (const found of bashismsIn(tree, code.text))
      if (!isOwnVariable(found, script)) yield problemOf(found, code.spanOf(found.range), script, shell, switching);
  }
  for (const module of modules) yield* inBackticks(module);
}
