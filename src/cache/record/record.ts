// What is remembered of a recipe with `jr:inputs`. docs/contributing/stored-formats.md describes the format.
import type { Snapshot } from '../../fileset/snapshot.js';
import { fileName } from '../../system/files/paths.js';
import { sha256 } from '../../system/files/sha256.js';
import { type Fingerprint, RECORDED_INGREDIENTS } from '../recipe/fingerprint.js';
import type { Identity } from '../recipe/identity.js';
import { entryPath, hideFromGit } from './directory.js';
import { type RecordFile, writeRecordFile } from './file.js';
import { isTexts, parseSnapshot, parseSummary, storedFiles, storedSnapshot } from './stored-snapshot.js';

const FORMAT_VERSION = 3;

/** Whether an output is the recipe's own: `written` by this run, `kept` from an earlier one, or else `foreign`. */
export const OWNERSHIP = { foreign: '0', written: '1', kept: '2' } as const;
export type Ownership = keyof typeof OWNERSHIP;

/** What matched a recipe's outputs after a run. */
export interface OutputsLeft {
  /** The hash of the run's arguments. */
  readonly arguments: string;
  readonly outputs: Snapshot;
  /** A character of `OWNERSHIP` for each of the outputs. */
  readonly own: string;
}

/** One successful run. */
export interface Run extends OutputsLeft {
  readonly fingerprint: Fingerprint;
  /** What the run printed, if the recipe has `jr:log`. */
  readonly printed?: Buffer | undefined;
}

/** What jr has learnt of the files in which the recipe's tools may remember what they have built. */
export interface ToolState {
  /** The files that runs have written beside the outputs. This is undefined if jr has never looked for such files. */
  readonly undeclared?: readonly string[] | undefined;
  /** A file because of which a tool may have left outputs unmade. No run is stored while this is set. */
  readonly stateFile?: string | undefined;
}

/**
 * Which files the recipe has written. The record keeps this history through a change of inputs, and through a failure.
 */
export interface OutputHistory extends ToolState {
  /** The runs that saw exactly the record's inputs. */
  readonly runs: readonly Run[];
  /** The files that are still there from other runs. */
  readonly earlier: readonly OutputsLeft[];
  /** Why the last run is not among `runs`, as a reason to run again. */
  readonly unrecorded?: string | undefined;
}

export interface RunRecord extends OutputHistory {
  readonly recipe: string;
  readonly salt: string;
  readonly inputPatterns: readonly string[];
  readonly outputPatterns: readonly string[];
  readonly inputs: Snapshot;
}

export function isOwn({ own }: OutputsLeft, index: number): boolean {
  return own[index] === OWNERSHIP.written || own[index] === OWNERSHIP.kept;
}

/** The indexes of the outputs that the recipe wrote. */
export function ownIndexes(left: OutputsLeft): number[] {
  return [...left.outputs.names.keys()].filter((index) => isOwn(left, index));
}

export function pastOutputsOf(history: OutputHistory | undefined): OutputsLeft[] {
  return history ? [...history.runs, ...history.earlier] : [];
}

export function recordPath(identity: Pick<Identity, 'justfile' | 'name' | 'variant' | 'value'>): string {
  const { justfile, name, variant, value } = identity;
  const call = value === undefined ? variant : JSON.stringify([value, variant]);
  const suffix = call === undefined ? '' : `-${sha256(call).slice(0, 32)}`;
  return entryPath(justfile, `jr-${sha256(JSON.stringify([fileName(justfile), name]))}${suffix}`);
}

function parseOutputsLeft(value: unknown): OutputsLeft | undefined {
  // If the record does not say who wrote the files, none of them is the recipe's own.
  const { arguments: given, outputs: stored, own = '' } = Object(value) as Record<string, unknown>;
  const outputs = parseSnapshot(stored);
  const isWhole = typeof given === 'string' && typeof own === 'string' && outputs;
  return isWhole ? { arguments: given, outputs, own } : undefined;
}

function parseRun(value: unknown): Run | undefined {
  const left = parseOutputsLeft(value);
  const parts = RECORDED_INGREDIENTS.map((name) => [name, Object(value)[name]] as const);
  const isWhole = parts.every(([, part = '']) =>
    Array.isArray(part) ? part.every(isTexts) : typeof part === 'string',
  );
  const stored: unknown = Object(value)['printed'];
  const printed = typeof stored === 'string' ? Buffer.from(stored, 'base64') : undefined;
  return left && isWhole ? { ...left, fingerprint: Object.fromEntries(parts) as Fingerprint, printed } : undefined;
}

function parseList<T>(value: unknown, parse: (item: unknown) => T | undefined): T[] | undefined {
  const items = Array.isArray(value) ? value.map(parse) : undefined;
  return items?.every((item) => item !== undefined) ? (items as T[]) : undefined;
}

/** Returns undefined if the record is damaged, or is not of the `wanted` version. */
export function parseRecord(file: RecordFile | undefined, wanted: number = FORMAT_VERSION): RunRecord | undefined {
  const fields = file?.fields() ?? {};
  const { version, recipe, salt, inputPatterns, outputPatterns } = fields;
  if (version !== wanted) return undefined;
  if (typeof recipe !== 'string' || typeof salt !== 'string') return undefined;
  if (!isTexts(inputPatterns) || !isTexts(outputPatterns)) return undefined;
  const textOf = (value: unknown): string | undefined => (typeof value === 'string' ? value : undefined);
  // Records of 0.3.0 have `builtOn` and `missing` in place of `stateFile`.
  const stateFile = textOf(fields['stateFile'] ?? fields['builtOn'] ?? Object(fields['missing'])[0]);
  const undeclared = isTexts(fields['undeclared']) ? fields['undeclared'] : undefined;
  const unrecorded = textOf(fields['unrecorded']);
  const inputs = parseSummary(fields['inputs'], () => fields['inputFiles'] ?? JSON.parse(String(file!.inputFiles())));
  const runs = parseList(fields['runs'], parseRun);
  const earlier = parseList(fields['earlier'] ?? [], parseOutputsLeft);
  if (!inputs || !runs || !earlier) return undefined;
  return { recipe, salt, inputPatterns, outputPatterns, runs, earlier, undeclared, stateFile, unrecorded, inputs };
}

function storedOutputsLeft(left: OutputsLeft): object {
  return { arguments: left.arguments, outputs: storedSnapshot(left.outputs), own: left.own };
}

/** `inputFiles` is the JSON of the inputs. A caller that has it already can pass it, to save time. */
export function writeRecord(path: string, record: RunRecord, inputFiles: Buffer | undefined): void {
  const { inputs, runs, earlier, ...rest } = record;
  const fields = {
    version: FORMAT_VERSION,
    ...rest,
    runs: runs.map((run) => ({
      ...run.fingerprint,
      ...storedOutputsLeft(run),
      printed: run.printed?.toString('base64'),
    })),
    earlier: earlier.map(storedOutputsLeft),
    inputs: inputs.summary,
  };
  writeRecordFile(path, fields, inputFiles ?? Buffer.from(JSON.stringify(storedFiles(inputs))));
  hideFromGit(path);
}
