import { relative, sep } from 'node:path';
import { LSPErrorCodes, ResponseError, type WorkspaceEdit } from 'vscode-languageserver';
import { lineOf, textOf } from '../diagnostics/source.js';
import type { Edit } from '../lint/finding.js';
import type { Name, StringLiteral } from '../syntax/ast.js';
import { isName } from '../syntax/token.js';
import { parentOf } from '../system/files/paths.js';
import { mentionLeftBehind } from './exported-names.js';
import { definitionsOf, meaningAt, type Place } from './lookup.js';
import { type Reference, referencesAt } from './navigation.js';
import { comparePlaces, isWildcard } from './occurrences.js';
import { outsideReferences } from './outside-calls.js';
import { possibleCallsWarning } from './possible-calls.js';
import type { Project } from './project.js';
import { workspaceEdit } from './quick-fixes.js';
import type { Workspace } from './workspace.js';

function refusal(reason: string): ResponseError {
  return new ResponseError(LSPErrorCodes.RequestFailed, reason);
}

/** The name at the cursor, if it is one that the justfile defines. */
export function renamableAt(place: Place): Name {
  const meaning = meaningAt(place);
  if (!meaning) throw refusal('there is no recipe, variable or other name here to rename');
  if (isWildcard(meaning.name)) throw refusal(`\`${meaning.name.text}\` is a pattern, so it cannot be renamed`);
  if (definitionsOf(place.project, meaning).length === 0)
    throw refusal(`\`${meaning.name.text}\` is not defined in this justfile, so it cannot be renamed`);
  return meaning.name;
}

/** A broken item has no tree, so a use of the name in it would be left behind. */
function checkBrokenItems(projects: readonly Project[], name: string): void {
  const broken = projects.flatMap(({ inspection }) => inspection.files.flatMap(({ ast }) => ast.broken));
  const user = broken.find(({ span }) =>
    textOf(span)
      .split(/[^\w-]+/)
      .includes(name),
  );
  if (user)
    throw refusal(
      `the item on line ${lineOf(user.span)} of ${user.span.source.label} mentions \`${name}\` and has a syntax error; fix that first`,
    );
}

function checkSizes(projects: readonly Project[]): void {
  const [path] = projects.flatMap(({ tooLarge }) => [...tooLarge]);
  if (path !== undefined) throw refusal(`\`${path}\` may use the name, and is too large for the language server`);
}

function checkShellText(references: readonly Reference[], oldName: string, newName: string): void {
  const mention = mentionLeftBehind(references);
  if (mention)
    throw refusal(
      `\`${oldName}\` is exported, and line ${lineOf(mention)} of ${mention.source.label} may read it in a way that cannot be renamed`,
    );
  const isExpansion = ({ name, isDefinition }: Reference): boolean =>
    !isDefinition && /\$(?:\{[#!]?)?$/.test(name.source.text.slice(Math.max(0, name.start - 3), name.start));
  if (newName.includes('-') && references.some(isExpansion))
    throw refusal(`the shell reads \`$${oldName}\`, and a shell variable cannot have \`-\` in its name`);
}

/** A module without a path finds its file by its name, so it is given the path. */
function editFor({ name, item, module, isDefinition }: Reference, text: string): Edit {
  if (!isDefinition || item.kind !== 'module' || !('attributes' in item) || item.path) return { at: name, text };
  const file = module.modules.get(name.text)?.ast.source.path;
  if (file === undefined) throw refusal(`module \`${name.text}\` is found by its name, and its file is not loaded`);
  return { at: name, text: `${text} '${relative(parentOf(name.source.path)!, file).replaceAll(sep, '/')}'` };
}

function editedTexts(edits: readonly Edit[]): Map<string, string> {
  const texts = new Map<string, string>();
  for (const { at, text } of edits.toSorted((a, b) => b.at.start - a.at.start)) {
    const before = texts.get(at.source.path) ?? at.source.text;
    texts.set(at.source.path, before.slice(0, at.start) + text + before.slice(at.end));
  }
  return texts;
}

/** For each occurrence, the index of the first that means the same. A sound rename changes none. */
function bindingsOf({ occurrences }: Project): string {
  const firsts = new Map<string, number>();
  for (const [index, { key }] of occurrences.entries()) if (!firsts.has(key)) firsts.set(key, index);
  return occurrences.map(({ key }) => firsts.get(key)).join();
}

/** Each value of `jr:needs` that has a wildcard, with the number of recipes that it matches. */
function wildcardsOf({ inspection: { linked } }: Project): { literal: StringLiteral; matches: number }[] {
  return linked.starts
    .flatMap((recipe) => [...linked.needsOf(recipe)])
    .filter(([{ value }]) => value.includes('*'))
    .map(([literal, { targets }]) => ({ literal, matches: new Set(targets.map(({ recipe }) => recipe)).size }))
    .sort((a, b) => comparePlaces(a.literal.span, b.literal.span));
}

function checkWildcards(before: Project, after: Project, name: string): void {
  const later = wildcardsOf(after);
  const changed = wildcardsOf(before).find(({ matches }, index) => matches !== later[index]?.matches)?.literal;
  if (changed)
    throw refusal(
      `the name \`${name}\` would change what \`${changed.value}\` matches on line ${lineOf(changed.span)} of ${changed.span.source.label}`,
    );
}

/** Tries the rename, which finds every kind of clash: duplicates, shadowing, built-in names and keywords. */
function checkOutcome(before: Project, after: Project, name: string): void {
  const old = before.inspection.errors.map(({ message }) => message);
  const { errors } = after.inspection;
  if (errors.length > old.length) {
    const { message } = errors.find((error) => !old.includes(error.message)) ?? errors[0]!;
    throw refusal(`the name \`${name}\` would cause an error: ${message}`);
  }
  checkWildcards(before, after, name);
  if (bindingsOf(before) !== bindingsOf(after)) throw refusal(`the name \`${name}\` is already in use there`);
}

export interface Renaming {
  readonly edit: WorkspaceEdit;
  /** Tells the user where the old name stays in text that may be a call. */
  readonly warning?: string | undefined;
}

export async function rename(place: Place, newName: string, workspace: Workspace): Promise<Renaming> {
  const { text: oldName } = renamableAt(place);
  if (!isName(newName))
    throw refusal(
      `\`${newName}\` is not a name, which starts with a letter or \`_\` and goes on with letters, digits, \`_\` and \`-\``,
    );
  if (newName === oldName) return { edit: { changes: {} } };
  const projects = await workspace.withNeighbours(place.project);
  checkSizes(projects);
  checkBrokenItems(projects, oldName);
  const references = referencesAt(place, projects);
  checkShellText(references, oldName, newName);
  const outside = await outsideReferences(references, projects, workspace);
  const edits = [
    ...references.map((found) => ({ ...editFor(found, newName), project: found.project })),
    ...outside.map(({ name, project }) => ({ at: name, text: newName, project })),
  ];
  const texts = editedTexts(edits);
  for (const project of projects) checkOutcome(project, await workspace.inspect(project.root, texts), newName);
  return { edit: workspaceEdit(edits, workspace), warning: possibleCallsWarning(references, projects) };
}
