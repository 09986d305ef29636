// One hash for each entry of a lock file, of the entry and all that it leads to. The cost is linear in the size of the
// file, since an entry's hash is made from its dependencies' hashes. Entries that lead to each other are hashed together.
import { sha256 } from '../../system/files/sha256.js';
import type { LockEntry } from './graph.js';

type Entries = ReadonlyMap<string, LockEntry>;

interface Visit {
  readonly id: string;
  /** The entry's place among the entries that are in no component yet. */
  readonly place: number;
  /** The lowest such place that the entry is known to lead to. */
  lowest: number;
  nextDependency: number;
}

/** The strongly connected components, each after those that it leads to. This is Tarjan's algorithm. */
function* componentsOf(entries: Entries): Generator<string[]> {
  const places = new Map<string, number>();
  const open: string[] = [];
  const visits: Visit[] = [];
  const begin = (id: string): void => {
    places.set(id, open.length);
    visits.push({ id, place: open.length, lowest: open.length, nextDependency: 0 });
    open.push(id);
  };
  for (const start of entries.keys()) {
    if (!places.has(start)) begin(start);
    for (let visit = visits.at(-1); visit; visit = visits.at(-1)) {
      const dependency = entries.get(visit.id)!.dependencies[visit.nextDependency++];
      if (dependency) {
        const [, id] = dependency;
        if (id === undefined || !entries.has(id)) continue;
        if (places.has(id)) visit.lowest = Math.min(visit.lowest, places.get(id)!);
        else begin(id);
        continue;
      }
      visits.pop();
      if (visit.lowest < visit.place) {
        const user = visits.at(-1)!;
        user.lowest = Math.min(user.lowest, visit.lowest);
        continue;
      }
      const component = open.splice(visit.place);
      for (const id of component) places.set(id, Infinity);
      yield component;
    }
  }
}

/** Returns undefined if a dependency has no hash. */
function hashOfEntry(
  { content, dependencies }: LockEntry,
  hashOf: (id: string) => string | undefined,
): string | undefined {
  const lines: string[] = [];
  for (const [name, id] of dependencies) {
    const hash = id === undefined ? undefined : hashOf(id);
    if (hash === undefined) return undefined;
    lines.push(`${name} ${hash}`);
  }
  return sha256(`${content}\n${[...new Set(lines)].sort().join('\n')}`);
}

/** Within a component, the entries know each other by `labels`. */
function hashesWithin(
  labels: ReadonlyMap<string, string>,
  entries: Entries,
  known: ReadonlyMap<string, string>,
): (string | undefined)[] {
  return Array.from(labels.keys(), (id) =>
    hashOfEntry(entries.get(id)!, (used) => labels.get(used) ?? known.get(used)),
  );
}

function hashComponent(ids: readonly string[], entries: Entries, known: Map<string, string>): void {
  // An ID may say where a package is installed, which must not count. So an entry's label is made from its content.
  const labels = new Map(ids.map((id) => [id, ids.length === 1 ? 'itself' : sha256(entries.get(id)!.content)]));
  let hashes = hashesWithin(labels, entries, known);
  if (hashes.includes(undefined)) return;
  if (ids.length === 1) return void known.set(ids[0]!, hashes[0]!);
  if (new Set(hashes).size > new Set(labels.values()).size) {
    // Two copies of one package have different dependencies, so only their IDs tell them apart.
    const byId = new Map(ids.map((id) => [id, id]));
    hashes = hashesWithin(byId, entries, known).map((hash, index) => hash + ids[index]!);
  }
  const whole = sha256([...new Set(hashes)].sort().join());
  for (const [index, id] of ids.entries()) known.set(id, sha256(whole + hashes[index]));
}

/** The hashes by ID. An entry has none if it leads to a dependency that the file lacks. */
export function hashesOfEntries(entries: Entries): Map<string, string> {
  const known = new Map<string, string>();
  for (const component of componentsOf(entries)) hashComponent(component, entries, known);
  return known;
}
