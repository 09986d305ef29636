// A recipe and its run as plain data, which is all that skipping and restoring know of them.
import type { FileSet } from '../fileset/file-set.js';
import type { Wait } from '../system/files/lock.js';
import type { Product } from './product.js';
import type { Origin } from './store/outputs.js';
import type { Store } from './store/store.js';
import type { Writes } from './writes.js';

export type Variable = readonly [name: string, value: string | undefined];

/** The files that a recipe names. */
export interface Declaration {
  /** With its modules: `api::build`. */
  readonly name: string;
  /** Where it runs. */
  readonly directory: string;
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
}

/** One invocation of a recipe. */
export interface Invoked extends Declaration {
  /** The value of each parameter, and then the positional arguments. */
  readonly arguments: readonly (readonly string[])[];
  /** What the justfile exports, in order of name. */
  readonly variables: readonly Variable[];
  /** Those that `jr:env` names, and inherited ones that override `.env`. */
  readonly environment: readonly Variable[];
  /** The shell or interpreter. */
  readonly runner: unknown;
  /** Of everything that it waited for, however indirectly. */
  readonly dependencies: readonly Product[];
}

export interface Task extends Invoked {
  /** Only with `jr:restore`. */
  readonly origin: Origin | undefined;
  /** The body as it would be now. Undefined if that cannot be known without running it. */
  evaluate(): Promise<readonly string[] | undefined>;
  /** Returns the body as it ran, or undefined if it was cut short. It is given the body, if that has been evaluated. */
  run(evaluated: readonly string[] | undefined): Promise<readonly string[] | undefined>;
  report(event: Event): void;
}

export type Event =
  | { readonly kind: 'skipped' }
  | { readonly kind: 'restored'; readonly from: 'local' | 'remote' }
  | { readonly kind: 'runs' | 'not restored' | 'not recorded' | 'not stored'; readonly reason: string }
  | { readonly kind: 'not created'; readonly output: string };

/** A recipe that declares outputs. */
export interface Producer {
  readonly name: string;
  readonly outputs: FileSet;
}

/** What the tasks of one run share. */
export interface Session {
  /** The path of the root justfile. */
  readonly justfile: string;
  /** Where the root justfile's recipes run. */
  readonly root: string;
  readonly noCache: boolean;
  /** `JR_CACHE_DIR`. The store in it is neither input nor output, even if it lies among them. */
  readonly storeDirectory: string | undefined;
  readonly writes: Writes;
  /** For each recipe, the hashes of the argument lists with which it has been run or skipped. */
  readonly confirmed: Map<string, Set<string>>;
  readonly wait: Wait;
  /** All that the justfile has, whether they are part of the run or not. */
  producers(): readonly Producer[];
  store(): Promise<Pick<Store, 'restore' | 'save'>>;
}
