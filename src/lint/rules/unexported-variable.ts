import type { SyntaxNode } from 'unbash';
import { type Span, textOf } from '../../diagnostics/source.js';
import type { Placed } from '../../syntax/shell-tree.js';
import { insertion, replacement } from '../edits.js';
import type { Fix, Problem } from '../finding.js';
import { definitionOf, type LintedRecipe } from '../project.js';
import { dollarNames } from '../references.js';
import { failsIfUnset, isAlwaysReached, isPlainVariable } from '../shell/failure.js';
import { mentions } from '../shell/hole-values.js';
import type { Script } from '../shell/scripts.js';
import { allowsForUnset, parameterOf } from '../shell/tree.js';
import { INHERITED, loadsDotenv, mayBeExported, maySet } from '../shell/variables.js';
import type { Subject } from '../subject.js';

function nameReadBy(node: SyntaxNode, { code, recipe }: Script): string | undefined {
  if (node.type === 'ArithmeticWord') return /^\$?([A-Za-z_]\w*)$/.exec(node.value)?.[1];
  if (node.type === 'SimpleExpansion' && code.text[node.end] === '-') {
    // The shell reads `$out-dir` as `$out`, then `-dir`.
    const whole = /^[\w-]+/.exec(code.text.slice(node.pos + 1))?.[0];
    if (whole && definitionOf(whole, recipe)) return whole;
  }
  return allowsForUnset(node) ? undefined : parameterOf(node);
}

/** The names that the justfile itself expects in the environment, as in `env('X')` and `X := "${X:-1}"`. */
function namesFromEnvironment({ modules }: Subject): Set<string> {
  const names = new Set<string>();
  for (const { ast, tokens } of modules.flatMap(({ files }) => files)) {
    for (const match of ast.source.text.matchAll(/\benv(?:_var\w*)?\(\s*['"](\w+)/g)) names.add(match[1]!);
    for (const token of tokens)
      if (token.kind === 'string' || token.kind === 'backtick')
        for (const name of dollarNames(textOf(token))) names.add(name);
  }
  return names;
}

/** Whether another recipe has the name in its environment, and runs this one in a nested call. */
function isPassedByCaller(name: string, recipe: LintedRecipe, { recipes }: Subject): boolean {
  const calls = (line: string): boolean => /\b(?:just|jr)/.test(line) && mentions(line, recipe.node.name.text);
  return recipes.some((caller) => {
    const text = textOf(caller.node.span);
    if (caller === recipe || !text.includes(name) || !text.split('\n').some(calls)) return false;
    return mayBeExported(name, caller) || text.includes(`${name}=`);
  });
}

function mayBeSet(name: string, node: SyntaxNode, script: Script, subject: Subject): boolean {
  const { recipe, shell } = script;
  const shellName = name.split('-')[0]!;
  if (INHERITED.test(shellName) || shell.assigned.includes(shellName) || maySet(script, shellName, node)) return true;
  if (shell.dropsExports) return false;
  if (mayBeExported(shellName, recipe)) return true;
  // A `.env` file may hold anything, but hardly the lower-case name of a parameter.
  if (loadsDotenv(recipe) && (definitionOf(name, recipe) === 'variable' || /[A-Z]/.test(name))) return true;
  return isPassedByCaller(shellName, recipe, subject);
}

/** Anyone may pass `VERSION=2` in the environment. Names in lower case are the script's own, but for a few. */
function mayComeFromEnvironment(name: string, recipe: LintedRecipe): boolean {
  return /[A-Z]|^npm_|_proxy$|^_$/.test(name) || loadsDotenv(recipe);
}

/** A parameter is exported and not interpolated, since an argument may hold a quote or a `$`. */
function fixFor(name: string, at: Span, placed: Placed, script: Script): Fix {
  const { recipe } = script;
  // A line in sudo's own settings may keep the variable.
  const { dropsExports } = script.shell;
  const fails = !dropsExports && !mayComeFromEnvironment(name, recipe) && failsIfUnset(placed.node, script);
  const parameter = recipe.node.parameters.find((each) => each.name.text === name);
  if (parameter && !name.includes('-') && !dropsExports)
    return {
      title: `Declare the parameter as \`$${name}\``,
      edits: [insertion(at.source, parameter.name.start, '$')],
      isSafe: fails && isAlwaysReached(placed, script),
      effect: "puts it into the environment of all the recipe's commands",
    };
  return {
    ...replacement(at, `{{${name}}}`),
    isSafe: fails && isPlainVariable(name, recipe),
    effect: "puts the justfile's value, as shell text, in place of the environment's",
  };
}

export function* unexportedVariable(subject: Subject): Iterable<Problem> {
  const expected = namesFromEnvironment(subject);
  for (const script of subject.scripts) {
    const { code, recipe, shell, tree } = script;
    if (!code.text.includes('$')) continue;
    for (const placed of tree.nodes) {
      const { node } = placed;
      const name = nameReadBy(node, script);
      const kind = name === undefined ? undefined : definitionOf(name, recipe);
      if (name === undefined || !kind || expected.has(name) || mayBeSet(name, node, script, subject)) continue;
      const isHyphenated = name.includes('-');
      const at = code.spanOf(isHyphenated ? { pos: node.pos, end: node.pos + `$${name}`.length } : node);
      const isPlain = [`$${name}`, `\${${name}}`].includes(textOf(at)) && code.text[node.pos - 1] !== '{';
      const exporting = kind === 'parameter' ? `declare it as \`$${name}\`` : 'put `export` before its definition';
      yield {
        at,
        message: shell.dropsExports
          ? `the shell does not see ${kind} \`${name}\`, because \`${shell.dropsExports}\` drops exported variables`
          : `${kind} \`${name}\` is not exported, so the shell does not see it`,
        help: isHyphenated || shell.dropsExports ? `write \`{{${name}}}\`` : `write \`{{${name}}}\`, or ${exporting}`,
        fix: isPlain ? fixFor(name, at, placed, script) : undefined,
      };
    }
  }
}
