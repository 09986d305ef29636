// The lines that jr asks a user to add, to a recipe or to `.gitignore`.
import { posix } from 'node:path';
import { JrError } from '../../diagnostics/error.js';
import { isWithin, lastName, parentPath, slashed } from '../../fileset/paths.js';
import { literalPattern } from '../../fileset/pattern.js';
import { isObjectFile } from '../../fileset/scratch.js';
import type { DeclaredFiles } from '../recipe/declared-files.js';

/**
 * The pattern for an undeclared file and its kind: the ignored directory that holds it, or all objects, or its name.
 */
function patternFor(name: string, files: DeclaredFiles): string {
  // A directory outside the recipe's own may hold the files of other recipes too.
  if (name.startsWith('../')) return literalPattern(name);
  const ignored = files.ignoredDirectoryOf(files.pathOf(name));
  if (ignored !== undefined) return literalPattern(files.nameOf(ignored));
  if (!isObjectFile(name)) return literalPattern(name);
  const [first, ...rest] = name.split('/');
  const objects = `*${name.slice(name.lastIndexOf('.'))}`;
  return rest.length === 0 ? objects : `${literalPattern(first!)}/**/${objects}`;
}

export function adviceToDeclare(name: string, files: DeclaredFiles): string {
  const key = files.declaration.exclusiveOutputs && files.isIgnored(files.pathOf(name)) ? 'jr:cache' : 'jr:outputs';
  return `add \`[metadata("${key}", ${JSON.stringify(patternFor(name, files))})]\``;
}

export function adviceToExclude(name: string, files: DeclaredFiles): string {
  return `list \`${JSON.stringify(`!${patternFor(name, files)}`)}\` instead if no tool reads the file`;
}

/** `name` is a file that `jr:cache` names, and that git does not ignore. */
export function unignoredOutputError(name: string, files: DeclaredFiles): JrError {
  const { identity, name: recipe } = files.declaration;
  const [path, top] = [files.pathOf(name), slashed(identity.top)];
  const message = `git does not ignore \`${name}\`, which \`jr:cache\` names as an output of recipe \`${recipe}\``;
  const keep =
    `if the recipe does not generate the file, keep it out of the outputs: ` +
    `add \`${JSON.stringify(`!${literalPattern(name)}`)}\` to \`jr:cache\``;
  if (!isWithin(parentPath(path), top))
    return new JrError(message, { help: 'the file is outside the project, so list it under `jr:outputs` instead' });
  const pattern = files.outputs.included.find((each) => files.outputs.only(each).matches(path))!;
  const { base, isLiteral } = pattern.routes.find((route) => isWithin(path, route.base))!;
  const isAnyDepth = isLiteral ? parentPath(base) === files.directory : !pattern.text.includes('/');
  const fromTop = posix.relative(top, isLiteral ? base : posix.join(files.directory, pattern.text));
  const line = isAnyDepth ? lastName(fromTop) : fromTop;
  const ignore = `add the line \`${line}\` to \`${top === files.directory ? '' : `${top}/`}.gitignore\``;
  const untrack = files.isTracked(path) ? [`git also tracks the file; untrack it with \`git rm -r --cached\``] : [];
  return new JrError(message, { help: [ignore, ...untrack, keep] });
}
