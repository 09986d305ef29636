// Everything that the result of a recipe depends on. One table yields the hashes in its record, the reason why it
// runs again, and the key under which it is stored.
import { relative, resolve } from 'node:path';
import type { Snapshot } from '../../fileset/snapshot.js';
import { pathFrom } from '../../system/files/relative.js';
import { sha256 } from '../../system/files/sha256.js';
import { archName, HOST } from '../../system/platform.js';
import type { Body, RecipeCall, Variable } from './call.js';
import { checkoutPaths, withoutCheckout } from './checkout.js';
import type { CacheContext } from './context.js';
import { INPUT_PERMISSIONS } from './declared-files.js';
import type { DependencyResult, DependencyState } from './dependency-result.js';

/** This number has to change whenever an existing key would come to mean something else. */
const KEY_VERSION = 1;

/** What the hashes take from a dependency. */
export interface HashedDependency extends Omit<DependencyState, 'result'> {
  readonly result: Pick<DependencyResult, 'name' | 'id' | 'provenance'>;
}

/** What is known of a recipe as it is about to run. */
export interface Facts {
  readonly call: RecipeCall;
  readonly context: CacheContext;
  readonly inputs: Snapshot;
  readonly dependencies: readonly HashedDependency[];
  /** The body is undefined until all else has been compared, because evaluating it may run backticks. */
  readonly body: Body | undefined;
}

export type NamedHash = readonly [name: string, hash: string];

/** The hashes that a record holds of one run, by the name of their ingredient. */
export interface Fingerprint {
  readonly arguments: string;
  readonly [ingredient: string]: string | readonly NamedHash[] | undefined;
}

/** A run as its record has it. */
export interface PastRun {
  readonly fingerprint: Fingerprint;
  readonly inputs: Snapshot;
  readonly outputPatterns: readonly string[];
}

interface Ingredient {
  /** The ingredient's part of the key, if it has one. The checkout's paths are taken out of the `given` section. */
  readonly key?: { readonly section: 'recipe' | 'dependencies' | 'given'; of(facts: Facts): unknown };
  /** The ingredient's part of the fingerprint. `hash` adds a salt, so that no value can be read from a record. */
  recorded?(facts: Facts, hash: (value: unknown) => string): Fingerprint[string];
  /** Why the recipe runs if the recorded part has changed. For a list, `name` is the item that has changed. */
  reason?(name: string, facts: Facts): string;
  /** Why the recipe runs, for an ingredient that has more to compare than a hash. */
  change?(facts: Facts, past: PastRun): string | undefined;
}

/**
 * Stored keys and records depend on the order of the rows. A new row yields undefined for a recipe
 * that does not use it, so that what users have stored is still found.
 */
const INGREDIENTS: Readonly<Record<string, Ingredient>> = {
  system: { key: { section: 'recipe', of: () => HOST } },
  architecture: { key: { section: 'recipe', of: () => archName(process.arch) } },
  name: { key: { section: 'recipe', of: ({ call }) => call.identity.id } },
  directory: {
    key: { section: 'recipe', of: ({ call }) => pathFrom(call.identity.directory, resolve(call.directory)) },
  },
  preset: {
    recorded: ({ call }) => call.exclusiveOutputs && 'yes',
    reason: () => '`jr:cache` was added or removed',
  },
  outputPatterns: {
    key: { section: 'recipe', of: ({ call }) => call.outputs },
    change({ call }, past) {
      if (areSame(call.outputs, past.outputPatterns)) return undefined;
      return call.exclusiveOutputs ? 'its list of outputs changed' : 'its `jr:outputs` changed';
    },
  },
  inputs: {
    key: { section: 'recipe', of: ({ inputs }) => inputs.summary.digest },
    change: ({ inputs }, past) => inputChange(past.inputs, inputs),
  },
  arguments: {
    key: { section: 'given', of: ({ call }) => call.arguments },
    recorded: ({ call }, hash) => hash(call.arguments),
    reason: () => 'its arguments changed',
  },
  variables: {
    key: { section: 'given', of: ({ call }) => call.variables.filter(affectsTheBuild) },
    recorded: ({ call }, hash) => hash(call.variables),
    reason: () => 'its exported variables changed',
  },
  environment: {
    key: { section: 'given', of: ({ call }) => call.environment.filter(affectsTheBuild) },
    recorded: ({ call }, hash) => call.environment.map((variable) => [variable[0], hash(variable)]),
    reason: (name) => `the variable \`${name}\` changed`,
  },
  // These files count through `dependencies`. The row comes first only so that the reason can name the file.
  topFiles: {
    recorded: ({ call, dependencies }) =>
      call.exclusiveOutputs && dependencies.flatMap(({ result }) => result.provenance?.fileHashes ?? []),
    reason: (name) => `\`${name}\`, at the top of the workspace, changed`,
  },
  dependencies: {
    key: { section: 'dependencies', of: ({ dependencies }) => keysOfDependencies(dependencies) },
    recorded: ({ dependencies }) => hashesOfDependencies(dependencies),
    reason: (id, { dependencies }) =>
      dependencyChange(dependencies.find(({ result }) => result.id === id)?.result.name ?? id),
    change({ dependencies }) {
      const unknown = dependencies.find(({ result }) => !result.provenance);
      return unknown && dependencyChange(unknown.result.name);
    },
  },
  shell: { key: { section: 'given', of: ({ call }) => call.shell } },
  body: {
    key: { section: 'given', of: ({ body }) => body },
    // In a record, the shell and the directory are part of the body's hash.
    recorded: ({ body, call }, hash) =>
      body && hash([body, call.shell, relative(call.identity.directory, call.directory)]),
    reason: () => 'its body changed',
  },
  // `jr:clean` is not in the key, since it makes no difference to what a clean checkout builds.
  clean: {
    recorded: ({ call }) => (call.cleans ? 'yes' : undefined),
    reason: () => '`jr:clean` was added or removed',
  },
  anywhere: {
    key: { section: 'given', of: ({ call }) => (call.restoresAnywhere ? 'anywhere' : undefined) },
    recorded: ({ call }) => (call.restoresAnywhere ? 'yes' : undefined),
    reason: () => 'its `jr:restore` changed',
  },
  log: {
    key: { section: 'given', of: ({ call }) => (call.keepsLog ? 'log' : undefined) },
    recorded: ({ call }) => (call.keepsLog ? 'yes' : undefined),
    reason: () => '`jr:log` was added or removed',
  },
  inherited: {
    key: { section: 'given', of: ({ call }) => call.inherited },
    recorded: ({ call }, hash) => call.inherited && hash(call.inherited),
    reason: () => 'the variables that `--inherit` passes to nested calls changed',
  },
  positional: {
    key: { section: 'given', of: ({ call }) => (call.hasPositionalArguments ? 'positional' : undefined) },
    recorded: ({ call }) => (call.hasPositionalArguments ? 'positional' : undefined),
    reason: () => '`positional-arguments` was added or removed',
  },
  guards: {
    key: { section: 'given', of: ({ call }) => (call.hasGuards ? 'guards' : undefined) },
    recorded: ({ call }) => (call.hasGuards ? 'guards' : undefined),
    reason: () => '`set guards` was added or removed',
  },
  extension: {
    key: { section: 'given', of: ({ call }) => call.scriptExtension && { extension: call.scriptExtension } },
    recorded: ({ call }, hash) => call.scriptExtension && hash(call.scriptExtension),
    reason: () => 'its `[extension]` changed',
  },
  // A log that was kept before a variable became secret holds its value.
  secrets: {
    key: { section: 'given', of: ({ call }) => call.secretsInLog && { secrets: call.secretsInLog } },
    recorded: ({ call }, hash) => call.secretsInLog && hash(call.secretsInLog),
    reason: () => 'its `jr:secret` changed',
  },
};

/** The names that a fingerprint may have. */
export const RECORDED_INGREDIENTS: readonly string[] = Object.keys(INGREDIENTS).filter(
  (name) => INGREDIENTS[name]!.recorded,
);

export function areSame(one: readonly string[], other: readonly string[]): boolean {
  return one.length === other.length && one.every((text, index) => text === other[index]);
}

/** Describes the first changed input for which `counts` is true. */
export function inputChange(before: Snapshot, after: Snapshot, counts?: (name: string) => boolean): string | undefined {
  for (const { name, kind } of before.differences(after, INPUT_PERMISSIONS))
    if (counts?.(name) ?? true) return `input \`${name}\` ${kind === 'changed' ? 'changed' : `is ${kind}`}`;
  return undefined;
}

function dependencyChange(name: string): string {
  return `its dependency \`${name}\` changed`;
}

/** The variables that say how to reach the cache have no bearing on what is built. */
function affectsTheBuild([name]: Variable): boolean {
  return !name.startsWith('JR_CACHE_');
}

function keysOfDependencies(states: readonly HashedDependency[]): string[] {
  const keys = states.map(
    ({ result, outputs, changedInputs }) =>
      `${result.id} ${result.provenance!.key()} ${outputs.summary.digest}${changedInputs ?? ''}`,
  );
  return [...new Set(keys)].sort();
}

export function hashOfDependency({ result, outputs, changedInputs }: HashedDependency): NamedHash {
  const parts = [result.provenance?.digest ?? '', outputs.summary.digest, outputs.summary.unreadDigest];
  if (changedInputs !== undefined) parts.push(changedInputs);
  return [result.id, parts.map((part) => part.slice(0, 24)).join('-')];
}

/** The list is sorted, as a parallel run may finish dependencies in any order. Equal runs of a recipe count once. */
export function hashesOfDependencies(states: readonly HashedDependency[]): NamedHash[] {
  const hashes = new Map(states.map(hashOfDependency).map((pair) => [pair.join(' '), pair]));
  return [...hashes.keys()].sort().map((key) => hashes.get(key)!);
}

/** The dependencies that a run's record lists. */
export function listedIn({ dependencies }: Fingerprint): readonly NamedHash[] {
  return typeof dependencies === 'object' ? dependencies : [];
}

function saltedHash(salt: string): (value: unknown) => string {
  return (value) => sha256(salt + JSON.stringify(value));
}

export function fingerprintOf(facts: Facts, salt: string): Fingerprint {
  const hash = saltedHash(salt);
  const fingerprint: Record<string, Fingerprint[string]> = {};
  for (const name of RECORDED_INGREDIENTS) fingerprint[name] = INGREDIENTS[name]!.recorded!(facts, hash);
  return fingerprint as Fingerprint;
}

/** Why the recipe runs, if its body differs from that of a past run. */
export function bodyChange(facts: Facts, salt: string, past: Fingerprint): string | undefined {
  const { recorded, reason } = INGREDIENTS['body']!;
  return recorded!(facts, saltedHash(salt)) === past['body'] ? undefined : reason!('body', facts);
}

/** One hash of a run, for the records of its dependants. */
export function digestOfRun(inputs: Snapshot, fingerprint: Fingerprint): string {
  const parts = RECORDED_INGREDIENTS.map((name) => fingerprint[name]).filter((part) => part !== undefined);
  return sha256(JSON.stringify([inputs.summary.digest, ...parts]));
}

/** Finds a name whose hash differs between the lists, or that is in only one of them. */
function changedName(before: readonly NamedHash[], after: readonly NamedHash[]): string | undefined {
  const lacks = (list: readonly NamedHash[]) => (pair: NamedHash, index: number) => {
    const isPair = (other: NamedHash | undefined): boolean => other?.[0] === pair[0] && other[1] === pair[1];
    return !isPair(list[index]) && !list.some(isPair);
  };
  return (after.find(lacks(before)) ?? before.find(lacks(after)))?.[0];
}

/** The first way in which the recipe differs from a past run. The body is left to `bodyChange`. */
export function reasonToRun(facts: Facts, fingerprint: Fingerprint, past: PastRun): string | undefined {
  for (const name in INGREDIENTS) {
    const { change, reason } = INGREDIENTS[name]!;
    const found = change?.(facts, past);
    if (found !== undefined) return found;
    if (!reason || name === 'body') continue;
    const [before, after] = [past.fingerprint[name], fingerprint[name]];
    if (typeof before === 'object' && typeof after === 'object') {
      const item = changedName(before, after);
      if (item !== undefined) return reason(item, facts);
    } else if (before !== after) return reason(name, facts);
  }
  return undefined;
}

/** A dependency that has no key, and so keeps the recipe from having one. */
export function keylessDependency({ dependencies }: Facts): string | undefined {
  return dependencies.find(({ result }) => result.provenance?.key() === undefined)?.result.name;
}

/** The key is the same wherever the checkout is. */
export function storeKeyOf(facts: Facts): string | undefined {
  if (keylessDependency(facts) !== undefined) return undefined;
  const section = (name: string): unknown[] =>
    Object.values(INGREDIENTS)
      .map(({ key }) => (key?.section === name ? key.of(facts) : undefined))
      .filter((value) => value !== undefined);
  const fixed = JSON.stringify([[KEY_VERSION, ...section('recipe')], ...section('dependencies')]);
  return sha256(fixed + withoutCheckout(section('given'), checkoutPaths(facts.call.identity, facts.context)));
}

/** The key for outputs that are right only under further conditions, such as the path of the checkout. */
export function narrowedKey(key: string, conditions: readonly string[]): string {
  return sha256(JSON.stringify([key, conditions]));
}
