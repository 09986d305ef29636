import { existsSync, readdirSync } from 'node:fs';
import { errorAt } from '../diagnostics/error.js';
import { ticked } from '../diagnostics/phrases.js';
import type { ImportNode, ModuleNode } from '../syntax/ast.js';
import { userDirectory } from '../system/files/directories.js';
import { isDirectory, isFile } from '../system/files/files.js';
import { attempt, orUndefined } from '../system/os-error.js';
import { cleanPath, joinPath, parentOf } from '../system/files/paths.js';
import { entriesNamed, JUSTFILE_NAMES } from './search.js';

/** What finding a file needs to know. */
export interface Disk {
  isFile(path: string): boolean;
  exists(path: string): boolean;
  /** Empty if it is no directory. */
  entries(directory: string): string[];
}

function entriesOnDisk(directory: string): string[] {
  const read = (): string[] => readdirSync(directory);
  return orUndefined(read) ?? (isDirectory(directory) ? attempt(`search \`${directory}\` for a module`, read) : []);
}

export const DISK: Disk = { isFile, exists: existsSync, entries: entriesOnDisk };

/** As they are commonly spelt. */
export const MODULE_FILE_NAMES: readonly string[] = ['mod.just', ...JUSTFILE_NAMES, 'Justfile'];

function resolveFrom(directory: string, path: string): string {
  const home = path.startsWith('~/') ? userDirectory('home') : undefined;
  return joinPath(directory, home === undefined ? path : joinPath(home, path.replace(/^~\/+/, '')));
}

/** The file that the item may stand for and, for a module, the directory that may hold its file instead. */
function placesFor(node: ImportNode | ModuleNode): { readonly file: string; readonly directory?: string } {
  const parent = parentOf(node.span.source.path)!;
  if (node.kind === 'import') return { file: cleanPath(resolveFrom(parent, node.path.value)) };
  const directory = resolveFrom(parent, node.path?.value ?? node.name.text);
  return { file: node.path ? directory : `${directory}.just`, directory };
}

/** The paths at which a file for the item might appear. */
export function possibleFiles(node: ImportNode | ModuleNode): string[] {
  const { file, directory } = placesFor(node);
  const inDirectory = directory === undefined ? [] : MODULE_FILE_NAMES.map((name) => joinPath(directory, name));
  return [file, ...inDirectory].map((path) => cleanPath(path));
}

/** The file that an `import` or `mod` stands for. Undefined if it is optional and absent. */
export function linkedFile(node: ImportNode | ModuleNode, disk: Disk): string | undefined {
  return node.kind === 'import' ? importedFile(node, disk) : moduleFile(node, disk);
}

function importedFile(node: ImportNode, disk: Disk): string | undefined {
  const { path, optional } = node;
  const { file } = placesFor(node);
  if (disk.isFile(file)) return file;
  if (!optional)
    throw errorAt(path.span, `there is no file \`${file}\` to import`, 'write `import?` if it may be missing');
  return undefined;
}

export function moduleFilesAmong(entries: readonly string[]): string[] {
  return [...entries.filter((entry) => entry === 'mod.just'), ...entriesNamed(entries, JUSTFILE_NAMES)];
}

function moduleFile(node: ModuleNode, disk: Disk): string | undefined {
  const { name, path, optional } = node;
  const { file, directory } = placesFor(node);
  const parent = parentOf(name.source.path)!;
  const given = path?.value ?? name.text;
  const single = path ? given : `${given}.just`;
  const entries = disk.entries(directory!);
  const inDirectory = moduleFilesAmong(entries).map((entry) => cleanPath(joinPath(given, entry)));
  const isSingle = path ? entries.length === 0 && disk.isFile(file) : disk.exists(file);
  const found = isSingle ? [...inDirectory, single] : inDirectory;
  if (found.length > 1)
    throw errorAt(
      name,
      `module \`${name.text}\` has more than one source file: ${ticked(found, 'and')}`,
      'remove one, or give the path after the name',
    );
  if (found.length === 1) return cleanPath(resolveFrom(parent, found[0]!));
  if (optional) return undefined;
  throw errorAt(
    name,
    `module \`${name.text}\` has no source file`,
    `create \`${single}\` or \`${given}/mod.just\`, or write \`mod?\` if it may be missing`,
  );
}
