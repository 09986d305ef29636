import type { Config } from '../model/config.js';
import type { Module } from '../model/justfile.js';
import type { Value } from '../model/value.js';

/** What a built-in function may know about the place from which it is called. */
export interface CallContext {
  readonly config: Config;
  readonly root: Module;
  readonly module: Module;
  /** The file in which the call is written. */
  readonly sourceFile: string;
  readonly workingDirectory: string;
  readonly dotenv: ReadonlyMap<string, string>;
  readonly recipeName: string | undefined;
  readonly isDependency: boolean;
  shell(command: string, args: readonly string[]): Promise<string>;
}

/** A boolean is `'true'` or `'false'`, or with `set lists`, `'true'` or `[]`. */
export type Result = string | boolean | Value;
