import { lineOf, type Span, textOf } from '../../diagnostics/source.js';
import type { Line } from '../../syntax/ast.js';
import { hasAttribute } from '../../syntax/attribute-table.js';
import { commandsOf, isShebang } from '../../syntax/line.js';
import { replacement } from '../edits.js';
import type { Problem } from '../finding.js';
import { isWhole, type LintedRecipe } from '../project.js';
import { shellFor } from '../shell/dialect.js';
import type { Subject } from '../subject.js';

/** With other arguments than flags, the line is a command that has been commented out. */
const INTERPRETER =
  /(?:usr\/(?:local\/)?)?bin\/(?:env(?: +-S)? +[\w.-]+|\w*sh|python[\d.]*|node|perl|ruby)(?: +-.*)? *$/;
const BROKEN = new RegExp(`^(?:(?:#|!#|!|# +!|@#!)/|#!?(?=[bu]))(${INTERPRETER.source})`);

function textSpan({ source, start, fragments: [first] }: Line): Span {
  return { source, start, end: start + (typeof first === 'string' ? first.trimEnd().length : 0) };
}

/** A comment leaves a recipe that runs, and `#!bin/python` may be a program in the project. */
function alwaysFails(text: string, recipe: LintedRecipe): boolean {
  if (text.startsWith('#!usr/')) return true;
  return text.startsWith('!') && !recipe.isScript && isWhole(recipe.module) && shellFor(recipe) !== undefined;
}

function brokenFirstLine(line: Line, recipe: LintedRecipe): Problem | undefined {
  const at = textSpan(line);
  const path = BROKEN.exec(textOf(at))?.[1];
  if (path === undefined) return undefined;
  return {
    at,
    message: isShebang(line)
      ? 'the path in this shebang has no leading `/`'
      : 'this is not a shebang, so each line of the recipe has its own shell',
    help: `write \`#!/${path}\``,
    fix: {
      ...replacement(at, `#!/${path}`),
      isSafe: alwaysFails(textOf(at), recipe),
      effect: isShebang(line) ? 'names another interpreter' : 'runs the recipe as one script, past any failure',
    },
  };
}

function lateShebang({ node, isScript }: LintedRecipe): Problem | undefined {
  // A here-document may hold a script of its own.
  if (isScript || textOf(node.span).includes('<<')) return undefined;
  const continuations = commandsOf(node.body, true).flatMap((lines) => lines.slice(1));
  const line = node.body
    .slice(1)
    .find((each) => /^#! ?\//.test(textOf(textSpan(each))) && !continuations.includes(each));
  if (!line) return undefined;
  return {
    at: textSpan(line),
    message: 'this shebang is only a comment, because it is not the first line of its recipe',
    help: `move it above line ${lineOf(node.body[0]!)}`,
  };
}

export function* brokenShebang({ recipes }: Subject): Iterable<Problem> {
  for (const recipe of recipes) {
    const { node } = recipe;
    if (node.body.length === 0 || hasAttribute(node, 'script')) continue;
    const problem = brokenFirstLine(node.body[0]!, recipe) ?? lateShebang(recipe);
    if (problem) yield problem;
  }
}
