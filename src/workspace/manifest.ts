// Reads `package.json` and `pnpm-workspace.yaml`, which hold whatever their authors have written.
import { JrError } from '../diagnostics/error.js';
import { remembered } from '../system/remembered.js';

/** The text of a file, or undefined if there is none. */
export type ReadText = (path: string) => Promise<string | undefined>;

export type Fields = Readonly<Record<string, unknown>>;

/** A peer dependency is left out, as turbo does. A package that builds against one lists it as a development dependency too. */
export const DEPENDENCY_FIELDS: readonly string[] = ['dependencies', 'devDependencies', 'optionalDependencies'];

/** A line of a manifest that links a package of the workspace. */
export interface Link {
  readonly field: string;
  readonly name: string;
  readonly specifier: string;
  readonly directory: string;
}

/** None, if the value is not an object. */
export function fieldsOf(value: unknown): Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value) ? (value as Fields) : {};
}

/** The `workspaces` of a `package.json`. Yarn also takes an object, which in a package may hold only `nohoist`. */
export function workspacesIn(manifest: Fields | undefined): unknown {
  const workspaces = manifest?.['workspaces'];
  return Array.isArray(workspaces) || typeof workspaces !== 'object' ? workspaces : fieldsOf(workspaces)['packages'];
}

export function nameOf(manifest: Fields | undefined): string | undefined {
  const name = manifest?.['name'];
  return typeof name === 'string' ? name : undefined;
}

async function parseYaml(text: string): Promise<unknown> {
  const { loadAll } = await import('js-yaml');
  return loadAll(text)[0];
}

/** Reads each file once. */
export class Manifests {
  private readonly known = new Map<string, Promise<Fields | undefined>>();

  constructor(readonly readText: ReadText) {}

  /** Undefined if there is no such file. */
  read(path: string): Promise<Fields | undefined> {
    return remembered(this.known, path, () => this.parse(path));
  }

  private async parse(path: string): Promise<Fields | undefined> {
    const text = (await this.readText(path))?.replace(/^\uFEFF/, '');
    if (text === undefined) return undefined;
    const isJson = path.endsWith('.json');
    try {
      return fieldsOf(isJson ? JSON.parse(text) : await parseYaml(text));
    } catch (error) {
      const [cause] = (error as Error).message.split('\n');
      throw new JrError(`\`${path}\` is not valid ${isJson ? 'JSON' : 'YAML'}: ${cause}`);
    }
  }
}
