// Reads a call of `just` in a recipe: which justfile it will find, and the words that it passes on.
import type { Command } from 'unbash';
import { textOf } from '../diagnostics/source.js';
import { justfileAbove } from '../load/justfile-above.js';
import { JUSTFILE_NAMES } from '../load/search.js';
import { workingDirectoryOf } from '../model/queries.js';
import { hasAttribute } from '../syntax/attribute-table.js';
import type { Placed } from '../syntax/shell-tree.js';
import { STAND_IN } from '../syntax/stand-in.js';
import { isDirectory } from '../system/files/files.js';
import { cleanPath, fileName, parentOf } from '../system/files/paths.js';
import { isUnsureOf, lintedLineageOf, type LintedModule, type Project } from './project.js';
import { mentions } from './shell/hole-values.js';
import type { Script, ShellCode } from './shell/scripts.js';
import { isInside, literalOf, nameOf } from './shell/tree.js';

export type Argument = Command['args'][number];

export interface NestedCall {
  readonly script: Script;
  readonly command: Placed<Command>;
  readonly target: LintedModule;
  /** Whether a name that the target lacks may be found in a justfile above it. */
  readonly mayFallBack: boolean;
  /** Each `name=value` and `--set name`, with the word that has the name. */
  readonly overrides: readonly { readonly name: string; readonly word: Argument }[];
  /** What follows the flags and the overrides. */
  readonly words: readonly Argument[];
}

/** The flags that leave alone both the search and the meaning of the words, with how many values each takes. */
const PLAIN_FLAGS: ReadonlyMap<string, number> = new Map([
  ...'-n -q -v -vv --dry-run --explain --fail-fast --highlight --inherit --keep-going --no-cache --no-deps --no-dotenv --no-highlight --no-input --one --parallel --quiet --quote-arguments --report --time --timestamp --unstable --verbose --watch --yes'
    .split(' ')
    .map((flag) => [flag, 0] as const),
  ['--color', 1],
  ['--output', 1],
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
  return target;
}

/** Undefined unless it is certain that the command runs recipes of one of this project's justfiles. */
function nestedCallOf(call: Placed<Command>, script: Script, root: LintedModule): NestedCall | undefined {
  const { name, args } = call.node;
  const words = WRAPPERS.has(literalOf(name) ?? '') ? args : [name, ...args];
  const program = literalOf(words[0]) ?? '';
  if (program !== 'just' && program !== 'jr' && !isCallOf('just_executable', words[0], script)) return undefined;
  if (script.tree.functions.has(program)) return undefined;

  let namesRoot = false;
  const overrides: NestedCall['overrides'][number][] = [];
  let next = 1;
  for (; next < words.length; next++) {
    const word = words[next] as Argument;
    const { text } = word;
    const set = text === '--set' ? literalOf(words[next + 1]) : undefined;
    if (set !== undefined) overrides.push({ name: set, word: words[next + 1] as Argument });
    if ((text === '-f' || text === '--justfile') && isCallOf('justfile', words[next + 1], script)) {
      namesRoot = true;
      next++;
    } else if (PLAIN_FLAGS.has(text)) next += PLAIN_FLAGS.get(text)!;
    else if (/^["']?-/.test(text)) return undefined;
    else if (!/^[\w:-]+=/.test(text)) break;
    else if (!text.split('=')[0]!.includes(STAND_IN)) overrides.push({ name: text.split('=')[0]!, word });
  }
  if (!namesRoot && mayChangeDirectory(call, script)) return undefined;
  const target = namesRoot ? root : foundBySearch(script, root);
  if (!target) return undefined;
  const mayFallBack = !namesRoot && (target.model.settings.fallback || isUnsureOf(target, 'fallback'));
  return { script, command: call, target, mayFallBack, overrides, words: words.slice(next) as Argument[] };
}

const STEERING_VARIABLES = /\bJUST_(?:JUSTFILE|WORKING_DIRECTORY|ALLOW_MISSING|CEILING)/;

export function nestedCallsIn({ modules }: Project, { scripts }: ShellCode): NestedCall[] {
  if (modules.some(({ files }) => files.some(({ ast }) => STEERING_VARIABLES.test(ast.source.text)))) return [];
  return scripts
    .filter(({ code }) => /just|jr/.test(code.text) || code.holes.length > 0)
    .flatMap((script) => {
      const root = lintedLineageOf(script.recipe.module).at(-1)!;
      return script.tree.commands.flatMap((command) => nestedCallOf(command, script, root) ?? []);
    });
}

const HIDES_ERRORS = /[2&]> *\/dev\/null|\/dev\/null +2>&1/;
const ASKS_FOR_RECIPES = /(?:just|jr)\b.* (?:-[lns]|--dry-run|--dump|--list|--show|--summary)\b/;

/** `! just x`, `just x 2>/dev/null` and `just --show x && just x` expect that the recipe may be missing. */
export function isProbe({ command: call, script: { code } }: NestedCall): boolean {
  const { node, parent } = call;
  if (parent?.node.type === 'Pipeline' && parent.node.prefixes.some(({ type }) => type === 'Negation')) return true;
  if (HIDES_ERRORS.test(code.text.slice(node.pos, node.end))) return true;
  return (
    isInside(call, 'If', 'AndOr') && ASKS_FOR_RECIPES.test(code.text.slice(0, node.end).replaceAll(STAND_IN, 'just'))
  );
}
