// Compares a task, and the disk, with its record.
import { relative } from 'node:path';
import type { Snapshot } from '../fileset/snapshot.js';
import type { DeclaredFiles } from './declared-files.js';
import { type DependencyState, hashesOfDependencies, statesOf } from './product.js';
import type { RecordFile } from './record-file.js';
import { parseFormat1, upgrade } from './record-format-1.js';
import { type Conditions, type Hashed, parseRecord, type Run, type RunRecord, saltedHash } from './record.js';
import type { Invoked, Session, Task } from './task.js';

/** Of an input's permissions, only what git keeps counts. */
export const INPUT_PERMISSIONS = 0o100;
export const OUTPUT_PERMISSIONS = 0o777;

/** The state of things before a task runs. */
export interface Findings {
  readonly salt: string;
  readonly file: RecordFile | undefined;
  readonly record: RunRecord | undefined;
  readonly inputs: Snapshot;
  /** How they differ from the record's. */
  readonly inputChange: string | undefined;
  readonly dependencies: readonly DependencyState[];
  readonly conditions: Conditions;
}

export type Verdict =
  | { readonly reason: string; readonly body?: readonly string[] | undefined; readonly outputs?: Snapshot }
  | { readonly reason?: undefined; readonly body: readonly string[]; readonly outputs: Snapshot; readonly run: Run };

export function areSame(one: readonly string[], other: readonly string[]): boolean {
  return one.length === other.length && one.every((text, index) => text === other[index]);
}

export function inputChange(before: Snapshot, after: Snapshot): string | undefined {
  const [change] = before.differences(after, INPUT_PERMISSIONS);
  return change && `input \`${change.name}\` ${change.kind === 'changed' ? 'changed' : `is ${change.kind}`}`;
}

export function conditionsOf(task: Invoked, salt: string, dependencies: readonly DependencyState[]): Conditions {
  return {
    arguments: saltedHash(salt, task.arguments),
    variables: saltedHash(salt, task.variables),
    environment: task.environment.map((variable) => [variable[0], saltedHash(salt, variable)]),
    dependencies: hashesOfDependencies(dependencies),
  };
}

/** What runs the body, and where, counts as part of it. */
export function bodyHash(task: Invoked, session: Session, salt: string, body: readonly string[]): string {
  return saltedHash(salt, [body, task.runner, relative(session.root, task.directory)]);
}

/** `file` is the record at `path`. */
export async function examine(
  task: Task,
  files: DeclaredFiles,
  path: string,
  file: RecordFile | undefined,
): Promise<Findings> {
  const current = parseRecord(file);
  const old = file && !current ? parseFormat1(file.fields()) : undefined;
  const inputs = await files.surveyInputs(current?.inputs);
  if (!current || !inputs.repeats(current.inputs) || !areSame(task.inputs, current.inputPatterns))
    files.checkInputs(inputs);
  const record = old ? await upgrade(old, path, task, files, inputs) : current;
  const salt = record?.salt ?? crypto.randomUUID();
  const dependencies = await statesOf(task.dependencies);
  const conditions = conditionsOf(task, salt, dependencies);
  return {
    salt,
    file,
    record,
    inputs,
    inputChange: record && inputChange(record.inputs, inputs),
    dependencies,
    conditions,
  };
}

/** A name that has another hash in one list than in the other, or none. */
function changedName(before: readonly Hashed[], after: readonly Hashed[]): string | undefined {
  const lacks = (list: readonly Hashed[]) => (pair: Hashed, index: number) => {
    const isPair = (other: Hashed | undefined): boolean => other?.[0] === pair[0] && other[1] === pair[1];
    return !isPair(list[index]) && !list.some(isPair);
  };
  return (after.find(lacks(before)) ?? before.find(lacks(after)))?.[0];
}

function conditionChange(run: Run, { conditions, dependencies }: Findings): string | undefined {
  if (run.variables !== conditions.variables) return 'its exported variables changed';
  const variable = changedName(run.environment, conditions.environment);
  if (variable !== undefined) return `the variable \`${variable}\` changed`;
  const dependency =
    dependencies.find(({ product }) => !product.source)?.product.name ??
    changedName(run.dependencies, conditions.dependencies);
  return dependency && `its dependency \`${dependency}\` changed`;
}

function outputChange(files: DeclaredFiles, before: Snapshot, after: Snapshot): string | undefined {
  const [change] = before.differences(after, OUTPUT_PERMISSIONS);
  if (!change) return undefined;
  if (change.kind === 'changed') return `output \`${change.name}\` changed`;
  return `output \`${files.missingOutput() ?? change.name}\` is missing`;
}

/** The body comes last, because evaluating it may run backticks. */
export async function judge(task: Task, session: Session, files: DeclaredFiles, findings: Findings): Promise<Verdict> {
  const { record, salt, conditions } = findings;
  if (session.noCache) return { reason: '`--no-cache` is given' };
  if (!record || record.runs.length === 0) return { reason: 'there is no record of a successful run' };
  if (findings.inputChange) return { reason: findings.inputChange };
  const run = record.runs.find((candidate) => candidate.arguments === conditions.arguments);
  if (!run) return { reason: 'its arguments changed' };
  if (!areSame(task.outputs, record.outputPatterns)) return { reason: 'its `jr:outputs` changed' };
  const condition = conditionChange(run, findings);
  if (condition) return { reason: condition };
  // After a clean, that spares looking for each of the files.
  const missing = files.isFirstGone(run.outputs) ? files.missingOutput() : undefined;
  if (missing !== undefined) return { reason: `output \`${missing}\` is missing` };
  const outputs = await files.resurveyOutputs(run.outputs);
  const output = outputChange(files, run.outputs, outputs);
  if (output) return { reason: output, outputs };
  const body = await task.evaluate();
  if (!body || run.body !== bodyHash(task, session, salt, body)) return { reason: 'its body changed', body, outputs };
  return { body, outputs, run };
}
