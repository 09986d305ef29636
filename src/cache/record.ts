// What is remembered of a recipe with `jr:inputs`. docs/skipping.md describes the format.
import { readFileSync } from 'node:fs';
import { Snapshot } from '../fileset/snapshot.js';
import { writeAtomically } from '../system/files/files.js';
import { fileName } from '../system/files/paths.js';
import { sha256 } from '../system/files/sha256.js';
import { attempt, orUndefined } from '../system/os-error.js';
import { entryPath } from './directory.js';

const FORMAT_VERSION = 2;

/** A name, and a hash of what it stood for. */
export type Hashed = readonly [name: string, hash: string];

/** What a run was given, apart from its files. Every hash is salted, so that no value can be read from it. */
export interface Conditions {
  readonly arguments: string;
  readonly variables: string;
  readonly environment: readonly Hashed[];
  readonly dependencies: readonly Hashed[];
}

/** One successful run. */
export interface Run extends Conditions {
  readonly body: string;
  readonly outputs: Snapshot;
}

export interface RunRecord {
  readonly recipe: string;
  readonly salt: string;
  readonly inputPatterns: readonly string[];
  readonly outputPatterns: readonly string[];
  /** The inputs that were written to while the recipe last ran. */
  readonly rewritten: readonly string[];
  /** The runs that saw exactly these inputs. */
  readonly runs: readonly Run[];
  readonly inputs: Snapshot;
}

export function recordPath(justfile: string, recipe: string): string {
  return entryPath(justfile, `jr-${sha256(JSON.stringify([fileName(justfile), recipe]))}`);
}

export function saltedHash(salt: string, value: unknown): string {
  return sha256(salt + JSON.stringify(value));
}

export function isTexts(value: unknown): value is string[] {
  return Array.isArray(value) && value.every((member) => typeof member === 'string');
}

function parseRun(value: unknown): Run | undefined {
  const run = Object(value) as Run;
  const outputs = Snapshot.parse(run.outputs);
  const isWhole =
    isTexts([run.arguments, run.variables, run.body]) &&
    [run.environment, run.dependencies].every((pairs) => Array.isArray(pairs) && pairs.every(isTexts));
  return isWhole && outputs ? { ...run, outputs } : undefined;
}

/** Undefined if there is none. */
export function readRecordText(path: string): string | undefined {
  return orUndefined(() => readFileSync(path, 'utf8'));
}

/** The fields of a record in any format, or none if it is damaged. */
export function fieldsOf(text: string | undefined): Record<string, unknown> {
  return Object(text && orUndefined(() => JSON.parse(text)));
}

/** Undefined if the record is damaged, or in another format. */
export function parseRecord(fields: Record<string, unknown>): RunRecord | undefined {
  const { version, recipe, salt, inputPatterns, outputPatterns, rewritten } = fields;
  if (version !== FORMAT_VERSION || typeof recipe !== 'string' || typeof salt !== 'string') return undefined;
  if (!isTexts(inputPatterns) || !isTexts(outputPatterns) || !isTexts(rewritten)) return undefined;
  const inputs = Snapshot.parse(fields['inputs']);
  const runs = Array.isArray(fields['runs']) ? fields['runs'].map(parseRun) : undefined;
  if (!inputs || !runs?.every((run) => run !== undefined)) return undefined;
  return { recipe, salt, inputPatterns, outputPatterns, rewritten, runs, inputs };
}

export function writeRecord(path: string, record: RunRecord): void {
  attempt(`write \`${path}\``, () => writeAtomically(path, JSON.stringify({ version: FORMAT_VERSION, ...record })));
}
