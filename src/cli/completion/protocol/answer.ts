// What just offers at the cursor: recipes, variables, paths and flags, wherever a plain word may stand.
import type { Module } from '../../../model/justfile.js';
import { orUndefined } from '../../../system/os-error.js';
import type { Environment } from '../../../system/platform.js';
import { type Flags, parsePartialFlags } from '../../flags.js';
import { arityOf } from '../../option-spec.js';
import { OPTION_NAMES, type OptionName, OPTIONS } from '../../option-table.js';
import { requestOf } from '../../request.js';
import { offerFor } from '../candidates.js';
import { type Candidate, isOffered, justfileOf, namesIn, prefixAll } from '../names.js';
import { expandHome, pathsStartingWith } from './paths.js';

/** The words after the program's name. */
export interface Line {
  readonly before: readonly string[];
  readonly current: string;
  readonly after: readonly string[];
}

/** The flags up to the first mistake. */
function readableFlags(words: readonly string[], env: Environment): Flags {
  const usable = orUndefined(() => parsePartialFlags([], env)) ? env : {};
  for (let length = words.length; length > 0; length--) {
    const flags = orUndefined(() => parsePartialFlags(words.slice(0, length), usable));
    if (!flags) continue;
    if (length < words.length) flags.open = undefined;
    return flags;
  }
  return parsePartialFlags([], usable);
}

/** The justfile that the line is about, and the flags that say what to offer from it. */
interface Subject {
  readonly root: Module | undefined;
  readonly flags: Flags;
}

async function subjectOf({ before, after }: Line, env: Environment): Promise<Subject> {
  const isValue = readableFlags(before, env).open !== undefined;
  const flags = readableFlags((isValue ? before : [...before, ...after]).map(expandHome), env);
  const request = orUndefined(() => requestOf(flags));
  return { root: request && (await justfileOf(request)), flags };
}

/** just knows only the variables of the justfile itself. */
function ownVariables({ root, flags }: Subject): Candidate[] {
  return root ? namesIn(root, 'variable', flags).filter(({ word }) => !word.includes('::')) : [];
}

function valuesOf(name: OptionName, current: string, subject: Subject): Candidate[] {
  const { choices, completes } = OPTIONS[name];
  const { root, flags } = subject;
  if (choices) return choices.map((word) => ({ word }));
  if (completes === 'file' || completes === 'directory') return pathsStartingWith(current, completes);
  if (completes === 'variable') return ownVariables(subject);
  // just has no `--filter`, so its values come with jr's further candidates.
  if (!completes || completes === 'filter' || !root) return [];
  const modules = name === 'usage' || name === 'clean' ? namesIn(root, 'module', flags) : [];
  return [...modules, ...namesIn(root, completes, flags)];
}

function plainWords(current: string, subject: Subject): Candidate[] {
  const { root, flags } = subject;
  return [
    ...(root ? namesIn(root, 'recipe', flags) : []),
    ...ownVariables(subject).map(({ word }) => ({ word: `${word}=` })),
    ...pathsStartingWith(current, 'any'),
  ];
}

/**
 * Each flag once: after a single dash by its letter, if it has one. just offers its flags even after a recipe, where
 * none is read, so jr leaves its own out there.
 */
function flagWords(current: string, isAfterRecipe: boolean): Candidate[] {
  return OPTION_NAMES.filter((name) => !OPTIONS[name].hidden && !(isAfterRecipe && OPTIONS[name].addition)).map(
    (name) => {
      const { short, help } = OPTIONS[name];
      return { word: short && /^-[^-]?$/.test(current) ? `-${short}` : `--${name}`, description: help };
    },
  );
}

/** `--flag=` or `-f`, where the current word goes on with that flag's value. */
function attachedFlag(current: string): { readonly prefix: string; readonly name: OptionName } | undefined {
  const prefix = /^--[\w-]+=|^-[a-z](?:=|(?=.))/i.exec(current)?.[0];
  if (prefix === undefined) return undefined;
  const name = readableFlags([prefix.replace(/=$/, '')], {}).open?.name;
  return name && { prefix, name };
}

async function candidatesOfJust(line: Line, env: Environment): Promise<Candidate[]> {
  const { before, current } = line;
  const subject = await subjectOf(line, env);
  if (before.includes('--')) return plainWords(current, subject);

  const { open, words } = readableFlags(before, env);
  const values = open ? valuesOf(open.name, current, subject) : [];
  if (open && open.count < arityOf(OPTIONS[open.name])[0]) return values;

  const attached = attachedFlag(current);
  if (!attached) return [...values, ...plainWords(current, subject), ...flagWords(current, words.length > 0)];
  return prefixAll(attached.prefix, valuesOf(attached.name, current.slice(attached.prefix.length), subject));
}

/** A module's recipes after its name, a recipe's own options, `dir/recipe`, and a path after `NAME=`. */
async function candidatesOfJr({ before, current }: Line): Promise<Candidate[]> {
  const { candidates, paths } = await offerFor(before.map(expandHome), current);
  const assignment = paths === 'files' ? /^[\w:-]+=/.exec(current)?.[0] : undefined;
  if (assignment === undefined) return [...candidates];
  return prefixAll(assignment, pathsStartingWith(current.slice(assignment.length), 'any'));
}

function fitting(candidates: readonly Candidate[], current: string): Candidate[] {
  const offered = candidates.filter((candidate) => isOffered(candidate, current));
  const shown = offered.filter(({ isHidden }) => !isHidden);
  const byWord = new Map<string, Candidate>();
  for (const candidate of shown.length > 0 ? shown : offered)
    if (!byWord.has(candidate.word)) byWord.set(candidate.word, candidate);
  return [...byWord.values()];
}

/** So that Tab does what it did, jr's further candidates come only where just has none, or the values are known. */
export async function answer(line: Line, env: Environment): Promise<Candidate[]> {
  const usual = fitting(await candidatesOfJust(line, env), line.current);
  // The first word is never a parameter's value, so the justfile need not be loaded again.
  if (usual.length > 0 && line.before.length === 0) return usual;
  const further = fitting(await candidatesOfJr(line), line.current);
  return usual.length === 0 || further.some(({ isValue }) => isValue) ? further : usual;
}
