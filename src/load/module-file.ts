import { existsSync, readdirSync } from 'node:fs';
import { errorAt } from '../diagnostics/error.js';
import { ticked } from '../diagnostics/phrases.js';
import type { ImportNode, ModuleNode } from '../syntax/ast.js';
import { userDirectory } from '../system/files/directories.js';
import { isDirectory, isFile } from '../system/files/files.js';
import { attempt } from '../system/os-error.js';
import { cleanPath, joinPath, parentOf } from '../system/files/paths.js';
import { entriesNamed, JUSTFILE_NAMES } from './search.js';

function resolveFrom(directory: string, path: string): string {
  const home = path.startsWith('~/') ? userDirectory('home') : undefined;
  return joinPath(directory, home === undefined ? path : joinPath(home, path.replace(/^~\/+/, '')));
}

/** The file that an `import` names. Undefined if it is optional and absent. */
export function importedFile({ path, optional }: ImportNode): string | undefined {
  const file = cleanPath(resolveFrom(parentOf(path.span.source.path)!, path.value));
  if (isFile(file)) return file;
  if (!optional)
    throw errorAt(path.span, `there is no file \`${file}\` to import`, 'write `import?` if it may be missing');
  return undefined;
}

function moduleFilesIn(directory: string): string[] {
  const entries = isDirectory(directory)
    ? attempt(`search \`${directory}\` for a module`, () => readdirSync(directory))
    : [];
  return [...entries.filter((entry) => entry === 'mod.just'), ...entriesNamed(entries, JUSTFILE_NAMES)];
}

/** The file that a `mod` stands for. Undefined if it is optional and absent. */
export function moduleFile({ name, path, optional }: ModuleNode): string | undefined {
  const parent = parentOf(name.source.path)!;
  const given = path?.value ?? name.text;
  const single = path ? given : `${given}.just`;
  const inDirectory = moduleFilesIn(resolveFrom(parent, given)).map((entry) => cleanPath(joinPath(given, entry)));
  const found = (path ? isFile : existsSync)(resolveFrom(parent, single)) ? [...inDirectory, single] : inDirectory;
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
