import type { DocumentLink, Location } from 'vscode-languageserver';
import { contains, type Span } from '../diagnostics/source.js';
import { DISK, linkedFile, possibleFiles } from '../load/module-file.js';
import { type Link, placeOf } from '../load/sources.js';
import type { Ast } from '../syntax/ast.js';
import { orUndefined } from '../system/os-error.js';
import { definitionsOf, meaningAt, type Place } from './lookup.js';
import type { Occurrence } from './occurrences.js';
import { calledAt } from './outside-calls.js';
import type { Project } from './project.js';
import type { Workspace } from './workspace.js';

export interface Reference extends Occurrence {
  readonly project: Project;
}

const FILE_START = { start: { line: 0, character: 0 }, end: { line: 0, character: 0 } };

export function locationOf(project: Project, span: Span, workspace: Workspace): Location {
  return { uri: workspace.uriOf(span.source.path), range: project.rangeOf(span) };
}

function linksIn({ items }: Ast): Link[] {
  return items.filter((item) => item.kind === 'import' || item.kind === 'module');
}

/** The file may be open and not saved, or be for another platform and not loaded. */
function fileOf(link: Link, project: Project): string | undefined {
  return possibleFiles(link).find((path) => project.astOf(path)) ?? orUndefined(() => linkedFile(link, DISK));
}

/** The file that the path of an `import` or `mod` at the cursor names. */
function fileAt({ project, ast, offset }: Place): string | undefined {
  const link = linksIn(ast).find(({ path }) => path && contains(path.span, offset));
  return link && fileOf(link, project);
}

export function documentLinks({ project, ast }: Place, workspace: Workspace): DocumentLink[] {
  return linksIn(ast).flatMap((link) => {
    const file = fileOf(link, project);
    const range = project.rangeOf(link.path?.span ?? placeOf(link));
    return file === undefined ? [] : [{ range, target: workspace.uriOf(file) }];
  });
}

/** The definition of a module is its file. */
export async function definition(cursor: Place, workspace: Workspace): Promise<Location[]> {
  const called = await calledAt(cursor, workspace);
  if (typeof called === 'string') return [{ uri: workspace.uriOf(called), range: FILE_START }];
  const { project, meaning } = called ?? { project: cursor.project, meaning: meaningAt(cursor) };
  const submodule = meaning?.namespace === 'recipe' ? meaning.module.modules.get(meaning.name.text) : undefined;
  const file = submodule?.ast.source.path ?? fileAt(cursor);
  if (file !== undefined) return [{ uri: workspace.uriOf(file), range: FILE_START }];
  if (!meaning) return [];
  const needs = project.occurrences.filter(({ isNeed, name }) => isNeed && spotOf(name) === spotOf(meaning.name));
  const meanings = needs.length > 0 ? new Map(needs.map((need) => [need.key, need])).values() : [meaning];
  const names = new Set([...meanings].flatMap((each) => definitionsOf(project, each)).map(({ name }) => name));
  return [...names].map((name) => locationOf(project, name, workspace));
}

function spotOf({ source, start }: Span): string {
  return `${start} ${source.path}`;
}

/**
 * Every occurrence of the thing at the cursor, once for each place. A file that is loaded more than once gives
 * one place several meanings, and then the occurrences of all of them count.
 */
export function referencesAt(place: Place, projects: readonly Project[]): Reference[] {
  const meaning = meaningAt(place);
  // A pattern such as `lint-*` shares the key of each recipe that it matches, but not the name.
  const seed = place.project.occurrences.find(
    ({ key, name }) => key === meaning?.key && name.text === meaning.name.text,
  );
  if (!seed) return [];
  const found = new Map<string, Reference>([[spotOf(seed.name), { ...seed, project: place.project }]]);
  const namesakes = projects.map((project) => ({
    project,
    occurrences: project.occurrences.filter(({ name }) => name.text === seed.name.text),
  }));
  for (let known = 0; known < found.size;) {
    known = found.size;
    for (const { project, occurrences } of namesakes) {
      const keys = new Set(occurrences.filter(({ name }) => found.has(spotOf(name))).map(({ key }) => key));
      for (const occurrence of occurrences)
        if (keys.has(occurrence.key)) found.set(spotOf(occurrence.name), { ...occurrence, project });
    }
  }
  return [...found.values()];
}
