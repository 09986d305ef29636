// Finds the calls of `just` in recipes, and the justfile that each will read.
import { resolve } from 'node:path';
import type { Command } from 'unbash';
import { justfileAbove } from '../load/justfile-above.js';
import { JUSTFILE_NAMES } from '../load/search.js';
import { workingDirectoryOf } from '../model/queries.js';
import { hasAttribute } from '../syntax/attribute-table.js';
import type { Placed } from '../syntax/shell-tree.js';
import { STAND_IN } from '../syntax/stand-in.js';
import { isDirectory } from '../system/files/files.js';
import { cleanPath, fileName, isAbsolute, parentOf } from '../system/files/paths.js';
import { remembered } from '../system/remembered.js';
import { type Argument, type CallWords, callWordsOf } from './call-words.js';
import { exportedText, knownText, mayReplaceExport, withExport } from './known-text.js';
import { isUnsureOf, type LintedModule, type Project } from './project.js';
import { mentions } from './shell/hole-values.js';
import type { Script, ShellCode } from './shell/scripts.js';
import { isInside, literalOf, nameOf } from './shell/tree.js';
import { maySet } from './shell/variables.js';

export interface JustCall extends CallWords {
  readonly script: Script;
  readonly command: Placed<Command>;
  /** The absolute path of the justfile that the call reads. */
  readonly justfile: string;
}

/** A call whose justfile has been loaded. */
export interface NestedCall extends JustCall {
  readonly target: LintedModule;
  /** Whether a name that the target lacks may be found in a justfile above it. */
  readonly mayFallBack: boolean;
}

function expanded(word: Argument, script: Script): string {
  const { code, recipe } = script;
  const parameters = recipe.node.parameters.map(({ name }) => name.text);
  let text = '';
  let from = word.pos;
  for (const { pos, end, expression } of word.text.includes(STAND_IN) ? code.holesIn(word) : []) {
    text += code.text.slice(from, pos) + knownText(expression, recipe.module, parameters);
    from = end;
  }
  return withExport(text + code.text.slice(from, word.end), (name) => {
    const value = exportedText(name, recipe.module);
    return value === STAND_IN || mayReplaceExport(name, recipe) || maySet(script, name, word) ? STAND_IN : value;
  });
}

function movesShell(command: Command): boolean {
  const name = nameOf(command) ?? '';
  const inner = name === 'builtin' || name === 'command' ? literalOf(command.args[0]) : name;
  return inner === 'cd' || inner === 'pushd' || inner === 'eval';
}

const firstCdLines = new WeakMap<Script['siblings'], number>();
const firstMoves = new WeakMap<Script['tree'], Command | undefined>();

function mayChangeDirectory(call: Placed<Command>, { tree, inserted, shell, siblings, index }: Script): boolean {
  if (shell.startsElsewhere) return true;
  // A `cd` on an earlier line has no effect, but it shows that another justfile is meant.
  const cdLine = remembered(firstCdLines, siblings, () =>
    siblings.findIndex((input) => /(?:^|&& *)(?:cd|pushd) [^&;]*$/.test(input.code.text)),
  );
  if (cdLine >= 0 && cdLine < index) return true;
  const move = remembered(firstMoves, tree, () => tree.commands.find(({ node }) => movesShell(node))?.node);
  if (move && (move.pos < call.node.pos || isInside(call, 'Function', 'For', 'While'))) return true;
  return mentions(inserted, 'cd');
}

/** Undefined unless it is certain in which directory the command runs. */
function directoryOf(call: Placed<Command>, script: Script): string | undefined {
  const { node, module, settings } = script.recipe;
  if (settings['no-cd'] || hasAttribute(node, 'no-cd') || hasAttribute(node, 'working-directory')) return undefined;
  if (isUnsureOf(module, 'no-cd', 'working-directory') || mayChangeDirectory(call, script)) return undefined;
  return cleanPath(workingDirectoryOf({ ...module.model, settings }));
}

function pathOf({ model }: LintedModule): string {
  return model.ast.source.path;
}

/** The modules are asked before the disk, since an editor may not have saved their files yet. */
function foundFrom(directory: string, { modules }: Project): string | undefined {
  const isFound = (path: string): boolean =>
    parentOf(path) === directory && JUSTFILE_NAMES.includes(fileName(path)!.toLowerCase());
  return modules.map(pathOf).find(isFound) ?? (isDirectory(directory) ? justfileAbove(directory) : undefined);
}

function justfileOf(
  { file, directory }: CallWords,
  call: Placed<Command>,
  script: Script,
  project: Project,
): string | undefined {
  if (file !== undefined && directory) return undefined;
  const way = file ?? directory?.path ?? '';
  const base = isAbsolute(way) ? way : directoryOf(call, script);
  if (base === undefined) return undefined;
  const path = resolve(base, way);
  if (file !== undefined) return path;
  const found = foundFrom(path, project);
  // An earlier command may put a justfile into a directory that has none yet.
  return directory && found !== undefined && parentOf(found) !== path ? undefined : found;
}

function justCallOf(command: Placed<Command>, script: Script, project: Project): JustCall | undefined {
  const { name, args } = command.node;
  if (!name || ['just', 'jr'].some((program) => script.tree.functions.has(program))) return undefined;
  const words = callWordsOf([name, ...args], (word) => expanded(word, script));
  const justfile = words && justfileOf(words, command, script, project);
  return justfile === undefined ? undefined : { ...words!, script, command, justfile };
}

const STEERING_VARIABLES = /\bJUST_(?:JUSTFILE|WORKING_DIRECTORY|ALLOW_MISSING|CEILING)/;

/** The calls of which it is certain which justfile they read, whether or not the project loads that file. */
export function justCallsIn(project: Project, { scripts }: ShellCode): JustCall[] {
  const files = project.modules.flatMap((module) => module.files);
  if (files.some(({ ast }) => STEERING_VARIABLES.test(ast.source.text))) return [];
  return scripts
    .filter(({ code }) => /just|jr|\$/.test(code.text) || code.holes.length > 0)
    .flatMap((script) => script.tree.commands.flatMap((command) => justCallOf(command, script, project) ?? []));
}

/** Those of the calls that read one of the project's justfiles. */
export function callsInto({ modules }: Project, calls: readonly JustCall[]): NestedCall[] {
  const byPath = new Map(modules.map((module) => [pathOf(module), module]));
  return calls.flatMap((call) => {
    const target = byPath.get(call.justfile);
    if (!target) return [];
    const mayFallBack = call.file === undefined && (target.model.settings.fallback || isUnsureOf(target, 'fallback'));
    return { ...call, target, mayFallBack };
  });
}

export function nestedCallsIn(project: Project, code: ShellCode): NestedCall[] {
  return callsInto(project, justCallsIn(project, code));
}

const HIDES_ERRORS = /[2&]> *\/dev\/null|\/dev\/null +2>&1/;
const ASKS_FOR_RECIPES = /(?:just|jr)\b.* (?:-[lns]|--dry-run|--dump|--list|--show|--summary|--usage)\b/i;

/** `! just x`, `just x 2>/dev/null` and `just --show x && just x` expect that the recipe may be missing. */
export function isProbe({ command: call, script: { code } }: NestedCall): boolean {
  const { node, parent } = call;
  if (parent?.node.type === 'Pipeline' && parent.node.prefixes.some(({ type }) => type === 'Negation')) return true;
  if (HIDES_ERRORS.test(code.text.slice(node.pos, node.end))) return true;
  return (
    isInside(call, 'If', 'AndOr') && ASKS_FOR_RECIPES.test(code.text.slice(0, node.end).replaceAll(STAND_IN, 'just'))
  );
}
