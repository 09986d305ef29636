// Both of Yarn's formats list each entry under all the descriptors, such as `name@^1.0.0`, that resolve to it.
import { remembered } from '../../system/remembered.js';
import type { Fields } from '../manifest.js';
import { linesOf, type LockedDependency, nameIn } from './graph.js';

export class Descriptors {
  private readonly ids = new Map<string, string>();
  private readonly idsByName = new Map<string, Set<string>>();

  add(descriptor: string, id: string): void {
    this.ids.set(descriptor, id);
    remembered(this.idsByName, nameIn(descriptor), () => new Set()).add(id);
  }

  /** The ID for the first of the ranges that the file has. */
  find(name: string, ranges: readonly string[]): string | undefined {
    return ranges.map((range) => this.ids.get(`${name}@${range}`)).find((id) => id !== undefined);
  }

  /** Where the file does not say which version is meant, every version counts. */
  everyVersionOf(name: string): LockedDependency[] {
    return Array.from(this.idsByName.get(name) ?? [], (id) => [name, id]);
  }

  /** Yarn installs no peers for a workspace package, which then finds whichever version another package has brought. */
  peersOf(fields: Fields): LockedDependency[] {
    const installed = new Set(linesOf(fields).map(([name]) => name));
    return linesOf(fields, ['peerDependencies']).flatMap(([name]) =>
      installed.has(name) ? [] : this.everyVersionOf(name),
    );
  }
}
