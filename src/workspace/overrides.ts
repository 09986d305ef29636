// The `overrides` and `resolutions` of a workspace, which replace what the manifests of its packages ask for.
import type { Manager } from './managers.js';
import { DEPENDENCY_FIELDS, type Fields, fieldsOf } from './manifest.js';

/** `NAME` or `NAME@RANGE`. */
interface Selector {
  readonly name: string;
  readonly range: string | undefined;
}

export interface Override extends Selector {
  /** The only package in whose manifest the override applies. */
  readonly parent: Selector | undefined;
  readonly specifier: string;
}

/** pnpm writes `parent>name`, and Yarn `parent/name`. A `>` after one of `@ |` belongs to a range. */
const KEY =
  /^(?:\*\*\/)?(?:((?:@[^/]+\/)?[^/@>]+)(?:@([^/]*?[^/ |]))?[/>](?:\*\*\/)?)?((?:@[^/]+\/)?[^/@>]+)(?:@(?:npm:)?([^/]*))?$/;

/** npm writes `parent: { name: … }`, in which the key `.` stands for the parent itself. */
function flattened(table: unknown): [key: string, value: unknown][] {
  return Object.entries(fieldsOf(table)).flatMap(([key, value]): [string, unknown][] =>
    typeof value === 'string'
      ? [[key, value]]
      : Object.entries(fieldsOf(value)).map(([name, inner]) => [
          name === '.' ? key : `${key}>${name}`,
          fieldsOf(inner)['.'] ?? inner,
        ]),
  );
}

function entriesFor(manager: Manager, manifest: Fields, settings: Fields): [key: string, value: unknown][] {
  const resolutions = flattened(manifest['resolutions']);
  switch (manager) {
    case 'pnpm': {
      const inManifest = [...flattened(fieldsOf(manifest['pnpm'])['overrides']), ...resolutions];
      return inManifest.length > 0 ? inManifest : flattened(settings['overrides']);
    }
    case 'npm':
      return flattened(manifest['overrides']);
    case 'yarn1':
      // Yarn 1 starts a path above the workspace's packages, so `parent/name` never reaches them.
      return resolutions.filter(([key]) => /^(?:\*\*\/|(?:@[^/]+\/)?[^/]+$)/.test(key));
    case 'yarn':
      return resolutions.filter(([key]) => !key.startsWith('**/'));
    default:
      return flattened(manifest['overrides'] ?? manifest['resolutions']);
  }
}

/** `$name` stands for what the top manifest asks for under that name. */
function dereferenced(specifier: string, manifest: Fields): unknown {
  if (!specifier.startsWith('$')) return specifier;
  return DEPENDENCY_FIELDS.map((field) => fieldsOf(manifest[field])[specifier.slice(1)]).find(Boolean);
}

/** The overrides in the top's manifest or settings, the most specific first. */
export function overridesIn(manager: Manager, manifest: Fields, settings: Fields): Override[] {
  const overrides: Override[] = [];
  for (const [key, value] of entriesFor(manager, manifest, settings)) {
    const [, parent, parentRange, name, range] = KEY.exec(key) ?? [];
    const specifier = typeof value === 'string' ? dereferenced(value, manifest) : undefined;
    if (name === undefined || typeof specifier !== 'string') continue;
    overrides.push({
      name,
      range,
      parent: parent === undefined ? undefined : { name: parent, range: parentRange },
      specifier,
    });
  }
  const rankOf = ({ parent, range }: Override): number => (parent ? 2 : 0) + (range === undefined ? 0 : 1);
  return overrides.sort((one, other) => rankOf(other) - rankOf(one));
}

/** Whether the override replaces what the manifest `user` asks for under the override's name. */
export async function applies(
  { parent, range }: Override,
  specifier: string,
  user: Fields,
  manager: Manager,
): Promise<boolean> {
  if (parent && parent.name !== user['name']) return false;
  const isSameRange = range === undefined || range === specifier.replace(/^npm:/, '');
  if (isSameRange && parent?.range === undefined) return true;
  // Yarn compares only the text of ranges.
  if (manager === 'yarn') return false;
  const { intersects, satisfies, validRange } = await import('semver');
  if (parent?.range !== undefined && !satisfies(String(user['version']), parent.range)) return false;
  return isSameRange || (validRange(range) !== null && validRange(specifier) !== null && intersects(range, specifier));
}
