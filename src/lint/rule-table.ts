import type { Problem, Severity } from './finding.js';
import { backtickVariable } from './rules/backtick-variable.js';
import { bashism } from './rules/bashism.js';
import { brokenContinuation } from './rules/broken-continuation.js';
import { brokenShebang } from './rules/broken-shebang.js';
import { commandInTest } from './rules/command-in-test.js';
import { ignoredKey } from './rules/ignored-key.js';
import { jrOnlySyntax } from './rules/jr-only-syntax.js';
import { literalBraces } from './rules/literal-braces.js';
import { longDocComment } from './rules/long-doc-comment.js';
import { lostState } from './rules/lost-state.js';
import { makeVariable } from './rules/make-variable.js';
import { misplacedAllow } from './rules/misplaced-allow.js';
import { misplacedAt } from './rules/misplaced-at.js';
import { missingArgument } from './rules/missing-argument.js';
import { missingKey } from './rules/missing-key.js';
import { missingModule } from './rules/missing-module.js';
import { noErrexit } from './rules/no-errexit.js';
import { noPositionalArguments } from './rules/no-positional-arguments.js';
import { otherPlatform } from './rules/other-platform.js';
import { passedOverScript } from './rules/passed-over-script.js';
import { shadowedImport } from './rules/shadowed-import.js';
import { shellSyntax } from './rules/shell-syntax.js';
import { splitCommand } from './rules/split-command.js';
import { undefinedName } from './rules/undefined-name.js';
import { unexportedVariable } from './rules/unexported-variable.js';
import { unknownOverride } from './rules/unknown-override.js';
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
  /** Whether it is about a habit, so that the first case in a file says it all. */
  readonly isOncePerFile?: true;
  /** ShellCheck has none, because it is a process of its own. */
  readonly check?: (subject: Subject) => Iterable<Problem>;
}

/** Justfiles name these in `jr:allow`, so a name never changes. */
export const RULES: Readonly<Record<string, Rule>> = {
  'lost-state': {
    severity: 'warning',
    summary:
      'A `cd`, `export`, `set`, assignment or activation that ends with its line, or a recipe that is only a `cd`',
    check: lostState,
  },
  'split-command': {
    severity: 'warning',
    summary: 'An `if`, loop, quote or here-document spread over lines that each have their own shell',
    check: splitCommand,
  },
  'broken-continuation': {
    severity: 'warning',
    summary: 'A line that starts with `--flag`, a blank after a `\\`, or a comment that cuts or swallows a command',
    check: brokenContinuation,
  },
  'broken-shebang': {
    severity: 'warning',
    summary: 'A shebang that is mistyped, such as `#/bin/bash`, or not on the first line',
    check: brokenShebang,
  },
  'misplaced-at': {
    severity: 'warning',
    summary: '`@echo` in a script, or in the middle of a command',
    check: misplacedAt,
  },
  'shell-syntax': { severity: 'warning', summary: 'A line or script that the shell cannot parse', check: shellSyntax },
  'command-in-test': {
    severity: 'warning',
    summary: 'A command inside `[ ]`, as in `if [ grep -q x file ]`',
    check: commandInTest,
  },
  'unknown-recipe': {
    severity: 'warning',
    summary: 'A call of `just` or `jr` with a recipe or module that the justfile does not have',
    check: unknownRecipe,
  },
  'missing-argument': {
    severity: 'warning',
    summary: 'A call of `just` or `jr` with too few arguments, or with an option passed by position',
    check: missingArgument,
  },
  'unknown-override': {
    severity: 'warning',
    summary: 'A call of `just` or `jr` that sets a variable that this justfile does not have',
    check: unknownOverride,
  },
  'literal-braces': {
    severity: 'warning',
    summary: '`{{name}}` in a string or backtick, where it is not replaced',
    check: literalBraces,
  },
  'backtick-variable': {
    severity: 'warning',
    summary: "`$NAME` in a variable's backtick, which does not see the exports of its own module",
    check: backtickVariable,
  },
  'unexported-variable': {
    severity: 'warning',
    summary: '`$name` for a variable or parameter that is not exported, or that `sudo` or `pkexec` drops',
    check: unexportedVariable,
  },
  'make-variable': {
    severity: 'warning',
    summary: "make's `$(NAME)` for a variable, as in `$(PWD)`, its `$(shell …)` and its `$$name`",
    check: makeVariable,
  },
  'no-positional-arguments': {
    severity: 'warning',
    summary: '`$1` or `"$@"` without positional arguments',
    check: noPositionalArguments,
  },
  bashism: { severity: 'warning', summary: '`[[`, `source` and the like under `sh`', check: bashism },
  'shadowed-import': {
    severity: 'warning',
    summary: 'A name that two imports define, of which the earlier wins',
    check: shadowedImport,
  },
  'other-platform': {
    severity: 'warning',
    summary: 'An error that shows only on another platform, such as `[macos] open: nope`',
    check: otherPlatform,
  },
  'missing-key': {
    severity: 'warning',
    summary: 'A `jr:` key without the other keys or the commands that it needs',
    check: missingKey,
  },
  'ignored-key': {
    severity: 'warning',
    summary: 'Metadata that is meant as a `jr:` key and is not read as one, such as `"inputs"` or `"jr-cache"`',
    check: (subject) => ignoredKey(subject, Object.keys(RULES)),
  },
  'missing-module': {
    severity: 'warning',
    summary: 'A package of the workspace that has a justfile and no `mod` line',
    check: missingModule,
  },
  'passed-over-script': {
    severity: 'warning',
    summary: 'A package that `^build` passes over although it has a `build` script',
    check: passedOverScript,
  },
  'undefined-name': {
    severity: 'warning',
    summary: '`{{name}}` in a `jr:` value, with a name that is not defined',
    check: undefinedName,
  },
  'unknown-rule': {
    severity: 'warning',
    summary: '`jr:allow` with a name that no rule has',
    check: (subject) => unknownRule(subject, Object.keys(RULES)),
  },
  'misplaced-allow': {
    severity: 'warning',
    summary: 'A `# jr:allow` comment that looks as if it were for one recipe, but is for the whole file',
    check: misplacedAllow,
  },
  'jr-only-syntax': {
    severity: 'advice',
    summary: 'What jr accepts and just does not, such as `=` for `:=`, or `#!bash` without a path',
    check: jrOnlySyntax,
  },
  'unquoted-parameter': {
    severity: 'advice',
    summary: 'A parameter that probably holds free text or a path, and has no quotes around it',
    check: unquotedParameter,
  },
  'long-doc-comment': {
    severity: 'advice',
    summary: 'A comment of several lines, of which `--list` shows only the last',
    check: longDocComment,
    isOncePerFile: true,
  },
  'no-errexit': {
    severity: 'advice',
    summary: 'A shell script without `set -e` that goes on after a command has failed',
    check: noErrexit,
  },
  'unused-variable': { severity: 'advice', summary: 'A variable that nothing reads', check: unusedVariable },
  'unused-parameter': {
    severity: 'advice',
    summary: 'A parameter that its recipe does not read',
    check: unusedParameter,
  },
  'unused-recipe': {
    severity: 'advice',
    summary: 'A recipe whose name starts with `_`, and that nothing runs',
    check: unusedRecipe,
  },
  shellcheck: { severity: 'advice', summary: "ShellCheck's findings, each under its own code, such as `SC2164`" },
};
