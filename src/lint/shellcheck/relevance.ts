// Which of ShellCheck's findings say something true and new about a recipe.
import { lineOf, type Span } from '../../diagnostics/source.js';
import { type Range, STAND_IN } from '../../syntax/stand-in.js';
import type { Finding } from '../finding.js';
import { mentions } from '../shell/hole-values.js';
import type { Script } from '../shell/scripts.js';
import { argumentTexts, nameOf } from '../shell/tree.js';
import { loadsDotenv, mayBeExported } from '../shell/variables.js';
import type { Comment } from './process.js';

const CANNOT_FOLLOW_SOURCE = [1090, 1091];
const UNUSED = 2034;
const UNASSIGNED = [2153, 2154];
const UNCHECKED_CD = [2103, 2164];
/** The 3000s are about portability. These few are older. */
const OLDER_BASHISMS = [2039, 2112, 2113, 2169];
/** What it says of `$(PORT)`: quote it, and do not run its output. */
const ABOUT_SUBSTITUTION = [2005, 2046, 2091];
/** What it says of `[ grep -q a b ]`: a command in a test, a constant test, and an unknown operator. */
const ABOUT_TESTS = [1009, 1014, 1072, 1073, 2050, 2057, 2058];
/** Blanks after a `\`, a comment that ends in one, and a flag as a command. */
const ABOUT_CONTINUATION = [1101, 1143, 2215];

/** Code that ShellCheck is not given may set or read any variable. */
function runsUnseenCode({ tree, inserted }: Script): boolean {
  if (/(?:^|[\s;&])(?:\.|source|eval) /.test(inserted)) return true;
  return tree.commands.some(({ node }) => {
    const name = nameOf(node) ?? '';
    // As in `export $(cat .env)`.
    if (name === 'export') return argumentTexts(node).some((arg) => /^[$`]/.test(arg));
    return ['.', 'source', 'eval'].includes(name);
  });
}

/** Whether the finding comes from seeing the script without its justfile. */
export function isArtefact({ code, message }: Comment, range: Range, script: Script): boolean {
  const { recipe, tree } = script;
  const { holes } = script.code;
  if (CANNOT_FOLLOW_SOURCE.includes(code) || message.includes(STAND_IN)) return true;
  if (holes.some((hole) => hole.pos <= range.pos && range.end <= hole.end)) return true;
  // jr checks the status of a line's last command itself.
  if (UNCHECKED_CD.includes(code)) return !recipe.isScript && range.end >= tree.statements.at(-1)!.command.end;
  if (code !== UNUSED && !UNASSIGNED.includes(code)) return false;
  // The place of a loop's unused variable is the word `for`, but the message starts with the name.
  const name = /\w+/.exec(code === UNUSED ? message : script.code.text.slice(range.pos, range.end))?.[0] ?? '';
  if (mayBeExported(name, recipe) || mentions(script.inserted, name)) return true;
  if (runsUnseenCode(script)) return true;
  // make's `$$name` is a use, and has a warning of its own.
  return code === UNUSED ? script.code.text.includes(`$$${name}`) : loadsDotenv(recipe);
}

function overlaps(a: Span, b: Span): boolean {
  return a.start < b.end && b.start < a.end;
}

/** Whether one of jr's own findings says the same. */
export function isRepeat(code: number, at: Span, own: Finding): boolean {
  if (own.at.source !== at.source) return false;
  switch (own.rule) {
    case 'bashism':
      return (Math.floor(code / 1000) === 3 || OLDER_BASHISMS.includes(code)) && lineOf(own.at) === lineOf(at);
    case 'lost-state':
      return (code === UNUSED || UNCHECKED_CD.includes(code)) && lineOf(own.at) === lineOf(at);
    case 'unexported-variable':
      return UNASSIGNED.includes(code) && overlaps(own.at, at);
    case 'make-variable':
      return ABOUT_SUBSTITUTION.includes(code) && overlaps(own.at, at);
    case 'command-in-test':
      return ABOUT_TESTS.includes(code) && lineOf(own.at) === lineOf(at);
    case 'broken-shebang':
    case 'misplaced-at':
      return overlaps(own.at, at);
    case 'broken-continuation':
      return ABOUT_CONTINUATION.includes(code) && Math.abs(lineOf(own.at) - lineOf(at)) <= 1;
    default:
      return false;
  }
}
