// What is remembered of a recipe with `jr:inputs`. docs/skipping.md describes the format.
import type { Snapshot } from '../fileset/snapshot.js';
import { fileName } from '../system/files/paths.js';
import { sha256 } from '../system/files/sha256.js';
import { entryPath } from './directory.js';
import { type RecordFile, writeRecordFile } from './record-file.js';
import { isTexts, parseSnapshot, parseSummary, storedFiles, storedSnapshot } from './stored-snapshot.js';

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

/** What a run did with the files among its outputs that were not its own. */
export interface Sharing {
  /** Those that it left as they were. */
  readonly foreign: readonly string[];
  /** Whether the recipe has been seen to remove such files. */
  readonly clears: boolean;
}

/** One successful run. */
export interface Run extends Conditions {
  readonly body: string;
  readonly outputs: Snapshot;
  /** Known only with `jr:restore`. */
  readonly sharing?: Sharing | undefined;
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

function parseRun(value: unknown): Run | undefined {
  const run = Object(value) as Run;
  const outputs = parseSnapshot(run.outputs);
  const isWhole =
    isTexts([run.arguments, run.variables, run.body]) &&
    isTexts(run.sharing?.foreign ?? []) &&
    [run.environment, run.dependencies].every((pairs) => Array.isArray(pairs) && pairs.every(isTexts));
  return isWhole && outputs ? { ...run, outputs } : undefined;
}

/** Undefined if the record is damaged, or in another format. */
export function parseRecord(file: RecordFile | undefined): RunRecord | undefined {
  const fields = file?.fields() ?? {};
  const { version, recipe, salt, inputPatterns, outputPatterns, rewritten } = fields;
  if (version !== FORMAT_VERSION || typeof recipe !== 'string' || typeof salt !== 'string') return undefined;
  if (!isTexts(inputPatterns) || !isTexts(outputPatterns) || !isTexts(rewritten)) return undefined;
  const inputs = parseSummary(fields['inputs'], () => fields['inputFiles'] ?? JSON.parse(String(file!.inputFiles())));
  const runs = Array.isArray(fields['runs']) ? fields['runs'].map(parseRun) : undefined;
  if (!inputs || !runs?.every((run) => run !== undefined)) return undefined;
  return { recipe, salt, inputPatterns, outputPatterns, rewritten, runs, inputs };
}

/** `inputFiles` is their JSON, if that is at hand. */
export function writeRecord(path: string, { inputs, runs, ...rest }: RunRecord, inputFiles: Buffer | undefined): void {
  const stored = runs.map((run) => ({ ...run, outputs: storedSnapshot(run.outputs) }));
  const fields = { version: FORMAT_VERSION, ...rest, runs: stored, inputs: inputs.summary };
  writeRecordFile(path, fields, inputFiles ?? Buffer.from(JSON.stringify(storedFiles(inputs))));
}
