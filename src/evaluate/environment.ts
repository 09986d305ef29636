import type { Module } from '../model/justfile.js';
import { joined } from '../model/value.js';
import { provideJust } from '../system/process/nested-just.js';
import { type Environment, foldName, HOST, variableKey } from '../system/platform.js';
import type { Scope } from './scope.js';

/** What a justfile does to the environment that jr inherited. An undefined value removes the variable. */
export type Exports = Map<string, string | undefined>;

/** On Windows `a` and `A` are one variable, so the order counts, and just's is by name. */
function inOrder<T>(entries: ReadonlyMap<string, T>): Iterable<[string, T]> {
  return HOST === 'windows' ? [...entries].sort(([a], [b]) => (a < b ? -1 : 1)) : entries;
}

/** The `.env` values, then the exports of each scope from the outermost to `scope`, then those of `[env]` attributes. */
export function exportsOf(
  { settings, unexports }: Module,
  dotenv: ReadonlyMap<string, string>,
  scope: Scope | undefined,
  attributes: ReadonlyMap<string, string> = new Map(),
): Exports {
  const exports: Exports = new Map();
  const spellings = new Map<string, string>();
  const set = (name: string, value: string | undefined): void => {
    const folded = foldName(name, HOST);
    if (!spellings.has(folded)) spellings.set(folded, name);
    exports.set(spellings.get(folded)!, value);
  };
  for (const [name, value] of inOrder(dotenv)) set(name, value);
  const scopes: Scope[] = [];
  for (let at = scope; at; at = at.parent) scopes.unshift(at);
  for (const { bindings } of scopes) {
    for (const name of unexports) set(name, undefined);
    for (const [name, { value, exported }] of inOrder(bindings)) {
      if ((exported || settings.export) && value.length > 0) set(name, joined(value));
    }
  }
  for (const [name, value] of inOrder(attributes)) set(name, value);
  return exports;
}

let inherited: Environment | undefined;

/** The whole environment of a child process. */
export function childEnvironment(exports: Exports, cwd: string): Environment {
  // Each read of `process.env` is a call into the runtime, so it is copied only once.
  const env: Record<string, string | undefined> = Object.assign(
    Object.create(null),
    (inherited ??= { ...process.env }),
  );
  for (const [name, value] of exports) {
    const key = variableKey(env, name, HOST);
    if (value === undefined) delete env[key];
    else env[key] = value;
  }
  if (!exports.has('PATH') || exports.get('PATH') !== undefined) provideJust(env, cwd);
  return env;
}
