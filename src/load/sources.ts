import type { SourceFile } from '../analyze/source-file.js';
import { errorAt, JrError } from '../diagnostics/error.js';
import { LIMITS } from '../diagnostics/limits.js';
import type { Span } from '../diagnostics/source.js';
import type { Ast, ImportNode, ModuleNode } from '../syntax/ast.js';
import { isEnabledOn } from '../syntax/attribute-table.js';
import { joinPath, parentOf } from '../system/files/paths.js';
import { HOST, type Os } from '../system/platform.js';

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
  readonly linked: Map<Link, Loaded>;
  readonly unread: Set<Link>;
}

/** A file whose links are being followed. */
interface Frame {
  readonly file: Loaded;
  /** The files that have been found but not yet read. As in just, the last is read first. */
  readonly pending: { readonly path: string; readonly link: Link }[];
}

export function placeOf(link: Link): Span {
  return link.kind === 'import' ? link.path.span : link.name;
}

/** Parses each file once, however many links lead to it. */
export class Sources {
  private readonly files = new Map<string, Loaded>();
  /** The files on the way from the root to the one at hand. */
  private readonly open = new Set<string>();
  private readonly base: string;

  /** Messages name files from the directory of `rootPath`. */
  constructor(
    rootPath: string,
    private readonly reader: Reader,
    private readonly os: Os = HOST,
  ) {
    this.base = joinPath(parentOf(rootPath) ?? '', '');
  }

  /** Loads every file that a justfile leads to. */
  async from(ast: Ast): Promise<SourceFile> {
    const stack = [await this.enter(ast)];
    const root = stack[0]!.file;
    for (let frame = stack.at(-1); frame; frame = stack.at(-1)) {
      const next = frame.pending.pop();
      if (!next) {
        this.open.delete(stack.pop()!.file.ast.source.path);
        continue;
      }
      const { path, link } = next;
      try {
        if (!this.files.has(path)) stack.push(await this.enter(await this.parse(path, link)));
        frame.file.linked.set(link, this.files.get(path)!);
      } catch (error) {
        this.giveUp(error, link, frame.file);
      }
    }
    this.checkDepth(root);
    return root;
  }

  /** As `from`, for a further justfile, which may have been loaded already. */
  async at(path: string): Promise<SourceFile> {
    return this.files.get(path) ?? this.from(await this.reader.parse(path, this.labelOf(path)));
  }

  /** The file of a module of that name, wherever its `mod` line is. */
  moduleNamed(name: string): string | undefined {
    for (const { linked } of this.files.values())
      for (const [link, { ast }] of linked)
        if (link.kind === 'module' && link.name.text === name) return ast.source.path;
    return undefined;
  }

  private labelOf(path: string): string {
    return path.startsWith(this.base) ? path.slice(this.base.length) : path;
  }

  private parse(path: string, link: Link): Ast | Promise<Ast> {
    if (this.files.size > LIMITS.sourceFiles)
      throw errorAt(placeOf(link), `a justfile may load at most ${LIMITS.sourceFiles} files`);
    return this.reader.parse(path, this.labelOf(path));
  }

  private async enter(ast: Ast): Promise<Frame> {
    const frame: Frame = { file: { ast, linked: new Map(), unread: new Set() }, pending: [] };
    this.files.set(ast.source.path, frame.file);
    this.open.add(ast.source.path);
    for (const link of ast.items) {
      if ((link.kind !== 'import' && link.kind !== 'module') || !isEnabledOn(link, this.os)) continue;
      try {
        const path = await this.reader.find(link);
        if (path === undefined) continue;
        if (this.open.has(path))
          throw errorAt(placeOf(link), `\`${path}\` is loaded by \`${ast.source.path}\`, and so by itself`);
        frame.pending.push({ path, link });
      } catch (error) {
        this.giveUp(error, link, frame.file);
      }
    }
    return frame;
  }

  /** What counts is the shortest way to a module, since long chains of shared libraries are no fault. */
  private checkDepth(root: Loaded): void {
    const seen = new Set<Loaded>();
    let level = new Set([root]);
    for (let depth = 0; level.size > 0; depth++) {
      const below = new Set<Loaded>();
      const tooDeep: [Link, Loaded][] = [];
      // A Set's iterator also visits the imports that are added on the way.
      for (const file of level) {
        if (seen.has(file)) continue;
        seen.add(file);
        for (const [link, target] of file.linked) {
          if (link.kind === 'import') level.add(target);
          else if (depth < LIMITS.moduleDepth) below.add(target);
          else if (!seen.has(target) && !level.has(target)) tooDeep.push([link, file]);
        }
      }
      for (const [link, file] of tooDeep)
        this.giveUp(errorAt(placeOf(link), `modules may nest at most ${LIMITS.moduleDepth} deep`), link, file);
      level = below;
    }
  }

  private giveUp(error: unknown, link: Link, file: Loaded): void {
    if (!(error instanceof JrError)) throw error;
    this.reader.fail(error, placeOf(link));
    file.linked.delete(link);
    file.unread.add(link);
  }
}
