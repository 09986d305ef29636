import type { Module } from '../model/justfile.js';
import { joined } from '../model/value.js';
import { provideJust } from '../system/process/nested-just.js';
import { type Environment, foldName, HOST, type Os, readVariable, variableKey } from '../system/platform.js';
import type { Scope } from './scope.js';

/** What a justfile does to the environment that jr inherited. An undefined value removes the variable. */
export type Exports = Map<string, string | undefined>;

/** The `.env` values, then the exports of each scope from the outermost to `scope`. */
export function exportsOf(
  { settings, unexports }: Module,
  dotenv: ReadonlyMap<string, string>,
  scope: Scope | undefined,
): Exports {
  const exports: Exports = new Map(dotenv);
  const scopes: Scope[] = [];
  for (let at = scope; at; at = at.parent) scopes.unshift(at);
  for (const { bindings } of scopes) {
    for (const name of unexports) exports.set(name, undefined);
    for (const [name, { value, exported }] of bindings) {
      if ((exported || settings.export) && value.length > 0) exports.set(name, joined(value));
    }
  }
  return exports;
}

/** The value that a child process gets: the exported one, or else the inherited one. */
export function childVariable(exports: Exports, name: string): string | undefined {
  return exports.has(name) ? exports.get(name) : readVariable(name);
}

/** Lets the values of `[env]` attributes outrank the other exports, on Windows in any spelling. */
export function overrideExports(exports: Exports, values: ReadonlyMap<string, string>, os: Os): void {
  const names = [...values.keys()];
  if (os === 'windows') names.sort();
  for (const name of names) {
    const spellings = [...exports.keys()].filter((other) => foldName(other, os) === foldName(name, os));
    for (const spelling of spellings.length > 0 ? spellings : [name]) exports.set(spelling, values.get(name));
  }
}

/**
 * On Windows `a` and `A` are one variable. As in just, it takes the value of the name that sorts last,
 * and the spelling that was inherited or else sorts first.
 */
export function applyExports(env: Record<string, string | undefined>, exports: Exports, os: Os): void {
  const names = [...exports.keys()];
  if (os === 'windows') names.sort();
  for (const name of names) env[variableKey(env, name, os)] = exports.get(name);
  for (const name of names) {
    const key = variableKey(env, name, os);
    if (env[key] === undefined) delete env[key];
  }
}

let inherited: Environment | undefined;

/** The whole environment of a child process. */
export function childEnvironment(exports: Exports, cwd: string): Environment {
  // Each read of `process.env` is a call into the runtime, so it is copied only once.
  const env: Record<string, string | undefined> = Object.assign(
    Object.create(null),
    (inherited ??= { ...process.env }),
  );
  applyExports(env, exports, HOST);
  if (!exports.has('PATH') || exports.get('PATH') !== undefined) provideJust(env, cwd);
  return env;
}
