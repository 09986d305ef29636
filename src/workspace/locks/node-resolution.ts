// npm's and Bun's lock files say where each package lies, and leave it to Node's rules which one an import finds.
import { type Fields, fieldsOf } from '../manifest.js';
import { linesOf, type LockedDependency } from './graph.js';

/** `find` gives the ID of the package that an import finds. An optional dependency or a peer need not be installed. */
export function dependenciesFound(fields: Fields, find: (name: string) => string | undefined): LockedDependency[] {
  const optional = fieldsOf(fields['optionalDependencies']);
  const required = linesOf(fields, ['dependencies', 'devDependencies']).filter(
    ([name]) => !Object.hasOwn(optional, name),
  );
  const found = new Map(required.map(([name]) => [name, find(name)]));
  for (const [name] of linesOf(fields, ['optionalDependencies', 'peerDependencies'])) {
    const id = find(name);
    if (id !== undefined) found.set(name, id);
  }
  return [...found];
}
