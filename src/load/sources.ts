import type { SourceFile } from '../analyze/source-file.js';
import { errorAt, JrError } from '../diagnostics/error.js';
import { LIMITS } from '../diagnostics/limits.js';
import type { Span } from '../diagnostics/source.js';
import type { Ast, ImportNode, ModuleNode } from '../syntax/ast.js';
import { isEnabledOn } from '../syntax/attribute-table.js';
import { joinPath, parentOf } from '../system/files/paths.js';
import { HOST } from '../system/platform.js';

export type Link = ImportNode | ModuleNode;

/** Where files come from, and where errors go. */
export interface Reader {
  /** Undefined for a file that is optional and absent. */
  find(link: Link): string | undefined | Promise<string | undefined>;
  parse(path: string, label: string): Ast | Promise<Ast>;
  /** Hears of an error in following a link. If it returns, loading goes on without that file. */
  fail(error: JrError, at: Span): void;
}

interface Loaded extends SourceFile {
  readonly linked: Map<Link, SourceFile>;
  readonly unread: Set<Link>;
  readonly moduleDepth: number;
  readonly parent: Loaded | undefined;
}

/** A file that has been found but not yet read. */
interface Pending {
  readonly path: string;
  readonly link: Link;
  readonly parent: Loaded;
}

export function placeOf(link: Link): Span {
  return link.kind === 'import' ? link.path.span : link.name;
}

function checkNesting({ path, link, parent }: Pending): void {
  for (let ancestor: Loaded | undefined = parent; ancestor; ancestor = ancestor.parent) {
    if (ancestor.ast.source.path === path)
      throw errorAt(placeOf(link), `\`${path}\` is loaded by \`${parent.ast.source.path}\`, and so by itself`);
  }
  if (link.kind === 'module' && parent.moduleDepth === LIMITS.moduleDepth)
    throw errorAt(link.name, `modules may nest at most ${LIMITS.moduleDepth} deep`);
}

function attach(ast: Ast, { link, parent }: Pending): Loaded {
  const file: Loaded = {
    ast,
    importOffsets: link.kind === 'import' ? [...parent.importOffsets, placeOf(link).start] : [],
    linked: new Map(),
    unread: new Set(),
    moduleDepth: parent.moduleDepth + Number(link.kind === 'module'),
    parent,
  };
  parent.linked.set(link, file);
  return file;
}

/** Parses every file that the root justfile leads to. */
export async function loadSources(ast: Ast, reader: Reader): Promise<SourceFile> {
  const root: Loaded = {
    ast,
    importOffsets: [],
    linked: new Map(),
    unread: new Set(),
    moduleDepth: 0,
    parent: undefined,
  };
  const base = joinPath(parentOf(ast.source.path) ?? '', '');
  const asts = new Map<string, Ast>();
  const stack: Pending[] = [];
  let followed = 0;

  function giveUp(error: unknown, link: Link, parent: Loaded): void {
    if (!(error instanceof JrError)) throw error;
    reader.fail(error, placeOf(link));
    parent.unread.add(link);
  }

  async function followLinks(parent: Loaded): Promise<void> {
    for (const link of parent.ast.items) {
      if ((link.kind !== 'import' && link.kind !== 'module') || !isEnabledOn(link, HOST)) continue;
      if (followed > LIMITS.sourceFiles) {
        parent.unread.add(link);
        continue;
      }
      try {
        const path = await reader.find(link);
        if (path !== undefined) checkNesting({ path, link, parent });
        if (++followed > LIMITS.sourceFiles)
          throw errorAt(placeOf(link), `a justfile may load at most ${LIMITS.sourceFiles} files`);
        if (path !== undefined) stack.push({ path, link, parent });
      } catch (error) {
        giveUp(error, link, parent);
      }
    }
  }

  await followLinks(root);
  for (let pending = stack.pop(); pending; pending = stack.pop()) {
    const { path, link, parent } = pending;
    try {
      if (!asts.has(path))
        asts.set(path, await reader.parse(path, path.startsWith(base) ? path.slice(base.length) : path));
    } catch (error) {
      giveUp(error, link, parent);
      continue;
    }
    await followLinks(attach(asts.get(path)!, pending));
  }
  return root;
}
