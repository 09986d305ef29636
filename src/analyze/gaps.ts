import type { BrokenItem } from '../syntax/ast.js';

/** Aliases and modules share the namespace of recipes. */
export type Namespace = 'recipe' | 'variable' | 'function' | 'setting';

/** What errors have left unknown about a module. Checks ask first, so that no error follows from an earlier one. */
export class Gaps {
  /** Whether a file of the module, or a part of one, could not be read. */
  hasUnreadText = false;
  private hasBrokenItem = false;
  private readonly lost = new Set<string>();

  get isEmpty(): boolean {
    return !this.hasUnreadText && !this.hasBrokenItem && this.lost.size === 0;
  }

  /** Notes a name whose definition is faulty or ambiguous. */
  lose(namespace: Namespace, name: string): void {
    this.lost.add(`${namespace} ${name}`);
  }

  /** One wrong character makes a recipe of an assignment, so the names count in every namespace. */
  addBroken({ kind, names }: BrokenItem): void {
    this.hasBrokenItem = true;
    if (kind === 'import') this.hasUnreadText = true;
    for (const name of names) this.lost.add(name);
  }

  hasLost(namespace: Namespace, name: string): boolean {
    return this.lost.size > 0 && (this.lost.has(name) || this.lost.has(`${namespace} ${name}`));
  }

  /** Whether the name might have a definition that is not in the model. */
  mayDefine(namespace: Namespace, name: string): boolean {
    return this.hasUnreadText || this.hasLost(namespace, name);
  }
}
