import type { Problem, Severity } from './finding.js';
import { bashism } from './rules/bashism.js';
import { longDocComment } from './rules/long-doc-comment.js';
import { lostState } from './rules/lost-state.js';
import { makeVariable } from './rules/make-variable.js';
import { missingKey } from './rules/missing-key.js';
import { noErrexit } from './rules/no-errexit.js';
import { noPositionalArguments } from './rules/no-positional-arguments.js';
import { shellSyntax } from './rules/shell-syntax.js';
import { splitCommand } from './rules/split-command.js';
import { unexportedVariable } from './rules/unexported-variable.js';
import { unknownRecipe } from './rules/unknown-recipe.js';
import { unknownRule } from './rules/unknown-rule.js';
import { unquotedParameter } from './rules/unquoted-parameter.js';
import { unusedParameter } from './rules/unused-parameter.js';
import { unusedRecipe } from './rules/unused-recipe.js';
import { unusedVariable } from './rules/unused-variable.js';
import type { Subject } from './subject.js';

export interface Rule {
  readonly severity: Severity;
  readonly summary: string;
  /** ShellCheck has none, because it is a process of its own. */
  readonly check?: (subject: Subject) => Iterable<Problem>;
}

/** Justfiles name these in `jr:allow`, so a name never changes. */
export const RULES: Readonly<Record<string, Rule>> = {
  'lost-state': {
    severity: 'warning',
    summary: 'A `cd`, `export`, assignment or activation that ends with its line',
    check: lostState,
  },
  'split-command': {
    severity: 'warning',
    summary: 'An `if`, loop, quote or here-document spread over lines that each have their own shell',
    check: splitCommand,
  },
  'shell-syntax': { severity: 'warning', summary: 'A line or script that the shell cannot parse', check: shellSyntax },
  'unknown-recipe': {
    severity: 'warning',
    summary: 'A call of `just` or `jr` with a recipe that this justfile does not have',
    check: unknownRecipe,
  },
  'unexported-variable': {
    severity: 'warning',
    summary: '`$name` for a variable or parameter that is not exported',
    check: unexportedVariable,
  },
  'make-variable': {
    severity: 'warning',
    summary: "make's `$(NAME)` for a variable or parameter",
    check: makeVariable,
  },
  'no-positional-arguments': {
    severity: 'warning',
    summary: '`$1` or `"$@"` without positional arguments',
    check: noPositionalArguments,
  },
  bashism: { severity: 'warning', summary: '`[[`, `source` and the like under `sh`', check: bashism },
  'missing-key': { severity: 'warning', summary: 'A `jr:` key without the others that it needs', check: missingKey },
  'unknown-rule': {
    severity: 'warning',
    summary: '`jr:allow` with a name that no rule has',
    check: (subject) => unknownRule(subject, Object.keys(RULES)),
  },
  'unquoted-parameter': {
    severity: 'advice',
    summary: 'A parameter put into shell text without `quote()`',
    check: unquotedParameter,
  },
  'long-doc-comment': {
    severity: 'advice',
    summary: 'A comment of several lines, of which `--list` shows only the last',
    check: longDocComment,
  },
  'no-errexit': {
    severity: 'advice',
    summary: 'A shell script of several commands without `set -e`',
    check: noErrexit,
  },
  'unused-variable': { severity: 'advice', summary: 'A variable that nothing reads', check: unusedVariable },
  'unused-parameter': {
    severity: 'advice',
    summary: 'A parameter that its recipe does not read',
    check: unusedParameter,
  },
  'unused-recipe': { severity: 'advice', summary: 'A private recipe that nothing runs', check: unusedRecipe },
  shellcheck: { severity: 'advice', summary: "ShellCheck's findings, each under its own code, such as `SC2086`" },
};
