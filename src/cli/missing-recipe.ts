// What jr can still say once a command line has led to no recipe.
import { readFileSync } from 'node:fs';
import { quote } from '../builtins/strings.js';
import { JrError } from '../diagnostics/error.js';
import { ticked } from '../diagnostics/phrases.js';
import { loadJustfiles } from '../load/justfile.js';
import { findJustfile, type Location } from '../load/search.js';
import type { Module } from '../model/justfile.js';
import { recipeAt } from '../run/invoke/invocations.js';
import { isFile } from '../system/files/files.js';
import { ancestors, joinPath, parentOf } from '../system/files/paths.js';
import { orUndefined } from '../system/os-error.js';
import { print } from '../system/output.js';
import { invokedAs } from '../system/runtime.js';
import { counterpartOf } from './flag-help.js';
import { longOption, OPTIONS } from './option-table.js';
import { requestedHelp } from './recipe-help.js';
import type { Request } from './request.js';
import { shownPath } from './shown-path.js';

/** A justfile in which the recipe was looked for. */
export interface Tried {
  readonly location: Location;
  readonly root: Module;
}

/** In the order in which make tries them. */
const MAKEFILES = ['GNUmakefile', 'makefile', 'Makefile'];

function shellWord(text: string): string {
  return /^[\w:./@+-]+$/.test(text) ? text : quote(text);
}

function nearestFile(names: readonly string[], here: string): { path: string; text: string } | undefined {
  const path = [...ancestors(here)].flatMap((directory) => names.map((name) => joinPath(directory, name))).find(isFile);
  return path === undefined ? undefined : orUndefined(() => ({ path, text: readFileSync(path, 'utf8') }));
}

function inPackage(name: string, here: string): string | undefined {
  const file = nearestFile(['package.json'], here);
  const script: unknown = orUndefined(() => JSON.parse(file!.text.replace(/^\uFEFF/, '')).scripts[name]);
  if (typeof script !== 'string') return undefined;
  return `\`${shownPath(file!.path, here)}\` has a script of that name: \`npm run ${shellWord(name)}\``;
}

function inMakefile(name: string, here: string): string | undefined {
  const file = nearestFile(MAKEFILES, here);
  // A rule has its targets before a colon. `:=` and `::=` assign.
  const rules = Array.from(file?.text.matchAll(/^([^\s#:=][^\n#:=]*):(?!:*=)/gm) ?? [], (match) => match[1]!);
  if (!rules.some((targets) => targets.split(/\s+/).includes(name))) return undefined;
  const path = shownPath(file!.path, here);
  const directory = parentOf(file!.path) === here ? '' : `-C ${path.slice(0, path.lastIndexOf('/'))} `;
  return `\`${path}\` has a target of that name: \`make ${directory}${shellWord(name)}\``;
}

async function inGlobalJustfile(
  name: string,
  { search }: Request,
  tried: readonly Tried[],
): Promise<string | undefined> {
  try {
    const location = findJustfile({ ...search, globalJustfile: true });
    if (tried.some((each) => each.location.justfile === location.justfile)) return undefined;
    const { root } = await loadJustfiles(location, { overrides: [], unstable: true, tempdir: undefined });
    recipeAt(root, name.split(' '), 0);
    return `your global justfile has a recipe of that name: \`${invokedAs()} -g ${name}\``;
  } catch {
    return undefined;
  }
}

/** For `jr list` and `jr help`. */
function asCommand(name: string): string | undefined {
  const flag = longOption(name === 'ls' ? 'list' : name);
  const isCommand = flag === 'help' || flag === 'version' || (flag && OPTIONS[flag].command && !OPTIONS[flag].hidden);
  return isCommand ? `did you mean \`${invokedAs()} --${flag}\`?` : undefined;
}

async function otherPlaces(name: string, request: Request, tried: readonly Tried[]): Promise<string[]> {
  const here = request.search.invocationDirectory;
  const places = [await inGlobalJustfile(name, request, tried), inPackage(name, here), inMakefile(name, here)];
  const found = places.filter((place) => place !== undefined);
  const flag = found.length === 0 ? (asCommand(name) ?? counterpartOf(name)) : undefined;
  return flag === undefined ? found : [flag];
}

function searchedFiles({ search }: Request, tried: readonly Tried[]): string[] {
  const here = search.invocationDirectory;
  const paths = tried.flatMap(({ location }) => location.justfile ?? []);
  if (paths.every((path) => parentOf(path) === here)) return [];
  const shown = paths.map((path) => shownPath(path, here));
  return [`the ${paths.length === 1 ? 'justfile in use is' : 'justfiles in use are'} ${ticked(shown, 'and')}`];
}

/** Throws the error, with where else the missing name is found. With nothing `tried`, there is no justfile. */
export async function withOtherPlaces(error: unknown, request: Request, tried: readonly Tried[]): Promise<never> {
  if (!(error instanceof JrError) || (error.kind !== 'unknown-recipe' && error.kind !== 'no-justfile')) throw error;
  const name = error.kind === 'no-justfile' ? request.words[0] : /`(.*)`$/s.exec(error.message)?.[1];
  const places = name === undefined ? [] : await otherPlaces(name, request, tried);
  throw error.with({ help: [...error.help, ...places, ...searchedFiles(request, tried)] });
}

/** Prints a recipe's help if the command line asks for that, and otherwise throws the error. */
export async function helpOrThrow(error: unknown, request: Request, tried: readonly Tried[]): Promise<void> {
  const roots = tried.map(({ root }) => root);
  const help = error instanceof JrError ? await requestedHelp(roots, request) : undefined;
  return help === undefined ? withOtherPlaces(error, request, tried) : print(help);
}
