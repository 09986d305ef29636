// A fix for each error that comes without one. They are kept here, so that a plain run does not load them.
import type { JrError } from '../diagnostics/error.js';
import { lineOf } from '../diagnostics/source.js';
import type { ParsedFile } from '../syntax/recover.js';
import { withKeyHelp } from './key-help.js';

/** The first row whose pattern is in the message applies. */
const FIXES: readonly (readonly [message: RegExp, help: string])[] = [
  [/^cannot read /, 'check that the file is there and may be read'],
  [/^cannot set /, 'name only variables that `--variables` lists'],
  [/^there is no file |has no source file$/, 'create the file, or put `?` after the keyword if it may be missing'],
  [/and so by itself$/, 'remove one `import` or `mod` of the circle'],
  [/^this justfile needs just /, 'upgrade jr, or lower `minimum-version`'],
  [/the limit of|may (?:nest|be repeated|load) at most|nest more than/, 'split it into smaller parts'],

  [/^variable .* is not defined$/, 'define it with `:=`, make it a parameter, or put quotes around it if it is text'],
  [/, which is not a recipe/, 'add the recipe, or correct the name'],
  [/^there is no function /, 'correct the name, or define the function'],
  [/^there is no (?:setting|attribute) |has no key /, 'correct the name, or remove it'],
  [/ depends on itself: /, 'remove one step of the circle'],
  [/has the same name as|has two (?:parameters|options) named/, 'rename one of the two'],
  [/ twice\b|cannot have both|cannot be combined|start with both|is both defined|, but so is /, 'keep one of the two'],
  [/ only one /, 'keep one, and remove the others'],

  [/^recipe .* takes .*, but is given/, 'pass what its parameters ask for, as in `(recipe "argument")`'],
  [/ takes .*, but (?:is given|has) |takes no value/, 'add or remove arguments to match'],
  [/needs a default, because/, 'give it a default, or move it before the parameters that have one'],
  [/comes after a variadic parameter/, 'move the parameter with `+` or `*` to the end'],
  [/is a flag, so it cannot have a default/, 'remove the default'],
  [/has no such parameter$/, 'add the parameter, or correct its name in the attribute'],
  [/only applies to a variadic/, 'put `+` or `*` before the parameter, or add `multiple`'],
  [/ option name of parameter /, "write the bare name, as in `long='force'` or `short='f'`"],
  [/must come before keys$/, 'move it to the front'],
  [/cannot have the attribute/, 'remove the attribute, or move it to a recipe'],
  [/string literals? ?(?:here)?$/, 'write the text itself, in plain quotes'],
  [/needs `set lists`$/, 'add `set lists`'],
  [/^invalid regular expression/, 'correct it, with a `\\` before each character that is meant as text'],
  [/^assertion failed/, 'make its condition hold, or remove the `assert`'],

  [/is never closed$/, 'add the closing mark'],
  [/has nothing to close$/, 'remove it, or add the opening bracket'],
  [/does not match the/, 'close each bracket with its own kind, the innermost first'],
  [/^the file ends after/, 'remove the `\\`, or add the line that it continues to'],
  [/^unexpected character/, 'remove it, put it in quotes, or indent the line if it belongs to a recipe'],
  [/^expected a value/, 'write a string in quotes, a variable, a call or a backtick'],
  [
    /^expected a parameter or ':'/,
    'a recipe starts with `name:`, a variable with `name :=`, and a command is indented',
  ],
  [/^expected a recipe, /, 'start an item at the left margin, and a command indented below its recipe'],
  [/^expected the end of the line/, 'remove the rest of the line, or move it to a line of its own'],
  [/^expected /, 'write what is expected here, or look for a missing quote or bracket before it'],
];

/** The other messages say themselves what a value must be. */
export const GENERAL_FIX = 'change it to what the message asks for, or remove it';

export function helpFor(error: JrError, files: readonly ParsedFile[]): readonly string[] {
  // An open quote or bracket may be noticed far below.
  const cause = files.find(({ errors }) => errors[0] === error)?.cause;
  if (cause) return [`the cause seems to be on line ${lineOf(cause.at!)}: ${cause.message}`];
  const { message, help } = withKeyHelp(error);
  if (help.length > 0) return help;
  return [FIXES.find(([pattern]) => pattern.test(message))?.[1] ?? GENERAL_FIX];
}
