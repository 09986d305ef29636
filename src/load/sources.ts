import type { SourceFile } from '../analyze/source-file.js';
import { errorAt } from '../diagnostics/error.js';
import { LIMITS } from '../diagnostics/limits.js';
import type { Source } from '../diagnostics/source.js';
import type { Ast, ImportNode, ModuleNode } from '../syntax/ast.js';
import { isEnabledOn } from '../syntax/attribute-table.js';
import { parse } from '../syntax/parser.js';
import { joinPath, parentOf } from '../system/files/paths.js';
import { HOST } from '../system/platform.js';
import { importedFile, moduleFile } from './module-file.js';
import { readText, toSource } from './read-source.js';

/** A file that has been found but not yet read. */
interface Pending {
  readonly path: string;
  readonly importOffsets: readonly number[];
  readonly moduleDepth: number;
  readonly parent: Pending | undefined;
  attach(file: SourceFile): void;
}

function follow(
  node: ImportNode | ModuleNode,
  from: Pending,
  linked: Map<ImportNode | ModuleNode, SourceFile>,
): Pending | undefined {
  const [path, at] = node.kind === 'import' ? [importedFile(node), node.path.span] : [moduleFile(node), node.name];
  if (path === undefined) return undefined;
  for (let ancestor: Pending | undefined = from; ancestor; ancestor = ancestor.parent) {
    if (ancestor.path === path) throw errorAt(at, `\`${path}\` is loaded by \`${from.path}\`, and so by itself`);
  }
  const moduleDepth = from.moduleDepth + Number(node.kind === 'module');
  if (moduleDepth > LIMITS.moduleDepth) throw errorAt(at, `modules may nest at most ${LIMITS.moduleDepth} deep`);
  const importOffsets = node.kind === 'import' ? [...from.importOffsets, at.start] : [];
  return { path, importOffsets, moduleDepth, parent: from, attach: (file) => linked.set(node, file) };
}

/** Parses the root justfile and every file that it leads to. `onFile` hears of each before it is read. */
export function loadSources(root: Source, onFile?: (path: string) => void): SourceFile {
  const base = joinPath(parentOf(root.path)!, '');
  const asts = new Map<string, Ast>([[root.path, parse(root)]]);
  let result: SourceFile | undefined;
  let loaded = 0;
  const stack: Pending[] = [
    { path: root.path, importOffsets: [], moduleDepth: 0, parent: undefined, attach: (file) => (result = file) },
  ];
  for (let pending = stack.pop(); pending; pending = stack.pop()) {
    const { path, importOffsets } = pending;
    onFile?.(path);
    const ast =
      asts.get(path) ?? parse(toSource(path, path.startsWith(base) ? path.slice(base.length) : path, readText(path)));
    asts.set(path, ast);
    const linked = new Map<ImportNode | ModuleNode, SourceFile>();
    pending.attach({ ast, importOffsets, linked });
    for (const node of ast.items) {
      if ((node.kind !== 'import' && node.kind !== 'module') || !isEnabledOn(node, HOST)) continue;
      const next = follow(node, pending, linked);
      if (next) stack.push(next);
      if (++loaded > LIMITS.sourceFiles)
        throw errorAt(
          node.kind === 'import' ? node.path.span : node.name,
          `a justfile may load at most ${LIMITS.sourceFiles} files`,
        );
    }
  }
  return result!;
}
