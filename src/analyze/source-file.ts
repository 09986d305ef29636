import type { Ast, ImportNode, ModuleNode } from '../syntax/ast.js';

/** A parsed file, with the files that its `import` and `mod` items lead to. An optional one that is absent has no entry. */
export interface SourceFile {
  readonly ast: Ast;
  /** A file is the same object however it is reached, and no way leads back to it. */
  readonly linked: ReadonlyMap<ImportNode | ModuleNode, SourceFile>;
  /** The items that have no entry because of an error. */
  readonly unread?: ReadonlySet<ImportNode | ModuleNode>;
}

/** A file as a part of one module. */
export interface ModuleFile extends SourceFile {
  /** The offsets of the imports that lead here from the module's own file. */
  readonly importOffsets: readonly number[];
}
