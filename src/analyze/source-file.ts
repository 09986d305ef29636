import type { Ast, ImportNode, ModuleNode } from '../syntax/ast.js';

/** A parsed file, with the files that its `import` and `mod` items lead to. An optional one that is absent has no entry. */
export interface SourceFile {
  readonly ast: Ast;
  /** The offsets of the imports that lead here from the module's own file. */
  readonly importOffsets: readonly number[];
  readonly linked: ReadonlyMap<ImportNode | ModuleNode, SourceFile>;
  /** The items that have no entry because of an error. */
  readonly unread?: ReadonlySet<ImportNode | ModuleNode>;
}
