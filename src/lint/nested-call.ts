// Reads a call of `just` in a recipe: which justfile it will find, and the words that it passes on.
import type { Command } from 'unbash';
import { textOf } from '../diagnostics/source.js';
import { justfileAbove } from '../load/justfile-above.js';
import { JUSTFILE_NAMES } from '../load/search.js';
import { workingDirectoryOf } from '../model/queries.js';
import { hasAttribute } from '../syntax/attribute-table.js';
import { isDirectory } from '../system/files/files.js';
import { cleanPath, fileName, parentOf } from '../system/files/paths.js';
import { isUnsureOf, type LintedModule } from './project.js';
import { mentions } from './shell/hole-values.js';
import type { Script } from './shell/scripts.js';
import { STAND_IN } from './shell/text.js';
import { isInside, literalOf, nameOf, type Placed } from './shell/tree.js';

type Argument = Command['args'][number];

export interface NestedCall {
  readonly target: LintedModule;
  /** What follows the flags and the overrides. */
  readonly words: readonly Argument[];
}

/** The flags that leave alone both the search and the meaning of the words, with how many values each takes. */
const PLAIN_FLAGS: ReadonlyMap<string, number> = new Map([
  ...'-n -q -v -vv --dry-run --explain --fail-fast --highlight --keep-going --no-deps --no-dotenv --no-highlight --one --parallel --quiet --time --timestamp --unstable --verbose --watch --yes'
    .split(' ')
    .map((flag) => [flag, 0] as const),
  ['--color', 1],
  ['--jobs', 1],
  ['--timeout', 1],
  ['--set', 2],
]);

const WRAPPERS = new Set(['exec', 'command', 'sudo', 'nohup']);

/** Whether the word is nothing but `{{name()}}`, with or without quotes. */
function isCallOf(name: string, word: Argument | undefined, { code }: Script): boolean {
  if (!word?.text.includes(STAND_IN)) return false;
  const written = textOf(code.spanOf(word)).replace(/["'\s]/g, '');
  return written === `{{${name}()}}` || written === `{{quote(${name}())}}`;
}

function movesShell(command: Command): boolean {
  const name = nameOf(command) ?? '';
  const inner = name === 'builtin' || name === 'command' ? literalOf(command.args[0]) : name;
  return inner === 'cd' || inner === 'pushd' || inner === 'eval';
}

function mayChangeDirectory(call: Placed<Command>, { tree, inserted, siblings, index }: Script): boolean {
  // A `cd` on an earlier line has no effect, but it shows that another justfile is meant.
  const earlier = siblings.slice(0, index);
  if (earlier.some((input) => /(?:^|&& *)(?:cd|pushd) [^&;]*$/.test(input.code.text))) return true;
  const mayRunLater = isInside(call, 'Function', 'For', 'While');
  if (tree.commands.some(({ node }) => (mayRunLater || node.pos < call.node.pos) && movesShell(node))) return true;
  return mentions(inserted, 'cd');
}

function isFoundIn(directory: string, path: string): boolean {
  return parentOf(path) === directory && JUSTFILE_NAMES.includes(fileName(path)!.toLowerCase());
}

function foundBySearch({ recipe: { node, module, settings } }: Script, root: LintedModule): LintedModule | undefined {
  if (settings['no-cd'] || hasAttribute(node, 'no-cd') || hasAttribute(node, 'working-directory')) return undefined;
  if (isUnsureOf(module, 'no-cd', 'working-directory')) return undefined;
  const directory = cleanPath(workingDirectoryOf({ ...module.model, settings }));
  const pathOf = ({ model }: LintedModule): string => model.ast.source.path;
  let target = [module, root].find((candidate) => isFoundIn(directory, pathOf(candidate)));
  if (!target && isDirectory(directory) && justfileAbove(directory) === pathOf(root)) target = root;
  return target && !target.model.settings.fallback && !isUnsureOf(target, 'fallback') ? target : undefined;
}

/** Undefined unless it is certain that the command runs recipes of one of this project's justfiles. */
export function nestedCallOf(call: Placed<Command>, script: Script, root: LintedModule): NestedCall | undefined {
  const { name, args } = call.node;
  const words = WRAPPERS.has(literalOf(name) ?? '') ? args : [name, ...args];
  const program = literalOf(words[0]) ?? '';
  if (program !== 'just' && program !== 'jr' && !isCallOf('just_executable', words[0], script)) return undefined;
  if (script.tree.functions.has(program)) return undefined;

  let namesRoot = false;
  let next = 1;
  for (; next < words.length; next++) {
    const { text } = words[next]!;
    if ((text === '-f' || text === '--justfile') && isCallOf('justfile', words[next + 1], script)) {
      namesRoot = true;
      next++;
    } else if (PLAIN_FLAGS.has(text)) next += PLAIN_FLAGS.get(text)!;
    else if (/^["']?-/.test(text)) return undefined;
    else if (!/^[\w:-]+=/.test(text)) break;
  }
  if (!namesRoot && mayChangeDirectory(call, script)) return undefined;
  const target = namesRoot ? root : foundBySearch(script, root);
  return target && { target, words: words.slice(next) as Argument[] };
}
