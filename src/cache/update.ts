// Brings a recipe's outputs up to date, while no other run works on them.
import { JrError } from '../diagnostics/error.js';
import { isHeldBy, type Lock } from '../system/files/lock.js';
import { parentOf } from '../system/files/paths.js';
import { remembered } from '../system/remembered.js';
import { Build, type FinishedRun } from './build.js';
import { type CacheRequest, checkRecipe, writesNothing } from './check.js';
import type { CacheContext } from './recipe/context.js';
import { DeclaredFiles } from './recipe/declared-files.js';
import type { BuildResult, DependencyResult } from './recipe/dependency-result.js';
import { lockEntry, lockPathOf, removeExpired } from './record/directory.js';
import { RecordFile } from './record/file.js';
import { recordPath } from './record/record.js';
import { undoKilledCleaning } from './restore/cleaning.js';
import { changeDuringRun } from './skip/change-during-run.js';
import type { CurrentState } from './skip/current-state.js';
import { RecordKeeper } from './skip/record-keeper.js';
import { type Check, NO_CACHE } from './skip/staleness.js';

/** The right to run a recipe and to write its record. */
interface Turn {
  readonly check: Check;
  readonly keeper: RecordKeeper;
  /** Releases the lock, if one was taken. */
  end(): void;
}

function turnWithoutLock(check: Check): Turn {
  return { check, keeper: new RecordKeeper(check.state), end: () => undefined };
}

/**
 * Takes the record's lock. `first` is the check that was made against `file`. The recipe is checked again if another jr
 * may have run it since.
 */
async function lockedTurn(request: CacheRequest, first: Check, file: RecordFile | undefined): Promise<Turn> {
  const { call, context, files, recordPath: path } = first.state;
  let hasWaited = false;
  const wait = (work: Promise<void>): Promise<void> => {
    hasWaited = true;
    return context.wait(work);
  };
  let lock: Lock;
  try {
    lock = await lockEntry(path, wait, (pid) => call.report({ kind: 'waiting', pid }));
  } catch (error) {
    if (error instanceof JrError) throw error;
    const turn = turnWithoutLock(first);
    turn.keeper.giveUp(error);
    return turn;
  }
  try {
    call.passOnClaim(lock.claim);
    const latest = RecordFile.read(path);
    const isOvertaken = hasWaited || latest?.firstLine !== file?.firstLine;
    const check = isOvertaken ? await checkRecipe(request, files, path, latest) : first;
    return { check, keeper: new RecordKeeper(check.state), end: lock.release };
  } catch (error) {
    lock.release();
    throw error;
  }
}

/**
 * Checks the recipe, and takes its lock if anything will be written. Returns undefined if the cache is to play no part.
 */
async function takeTurn(request: CacheRequest, files: DeclaredFiles, path: string): Promise<Turn | undefined> {
  const { call, context } = request;
  // A record is replaced in one step, so it can be read without the lock.
  const file = RecordFile.read(path);
  let check: Check;
  try {
    check = await checkRecipe(request, files, path, file);
  } catch (error) {
    // Under `--no-cache`, a recipe needs no inputs to run.
    if (context.noCache && !file && error instanceof JrError) return undefined;
    throw error;
  }
  if (writesNothing(check)) return turnWithoutLock(check);
  // `--no-cache` starts a record only for a recipe with `jr:restore` or `jr:clean`, which must know its own files.
  if (!context.noCache || check.state.recordFile || call.origin || call.cleans) return lockedTurn(request, check, file);
  const turn = turnWithoutLock(check);
  turn.keeper.isEnabled = false;
  return turn;
}

function isHeldByOuterRun(path: string, { outerClaims }: CacheContext): boolean {
  return outerClaims.length > 0 && isHeldBy(lockPathOf(path), outerClaims);
}

async function runUncached(
  { call, context }: CacheRequest,
  { outputs, directory }: DeclaredFiles,
  reason: string,
): Promise<BuildResult | undefined> {
  if (!call.mayRun) return undefined;
  call.report({ kind: 'runs', reason });
  const writer = { name: call.name, outputs, mayWriteAnywhere: true, directory: () => directory };
  await context.writes.during(writer, () => call.run(undefined));
  return { provenance: undefined, isRemade: true };
}

async function conclude(build: Build, state: CurrentState, run: FinishedRun): Promise<BuildResult> {
  const change = changeDuringRun(state, run.inputs);
  build.record(run, change);
  await build.store(run, change);
  return build.resultOfRun(run, change);
}

/** Decides, restores or runs, checks again, records and stores. */
async function update(request: CacheRequest, files: DeclaredFiles): Promise<BuildResult | undefined> {
  const { call, context } = request;
  const path = recordPath(call.identity);
  await context.rechecks.finishRecord(path);
  // The outer jr holds the lock and is waiting for this jr. The outer jr will record all that this run writes.
  if (isHeldByOuterRun(path, context))
    return runUncached(request, files, 'the recipe is called from one of its own commands');
  const turn = await takeTurn(request, files, path);
  if (!turn) return runUncached(request, files, NO_CACHE);
  let isConcluding = false;
  try {
    const { state, staleness } = turn.check;
    const build = new Build(request, turn.check, turn.keeper);
    remembered(context.requested, path, () => new Set()).add(state.fingerprint.arguments);
    if (staleness.reason === undefined) return build.skip(staleness);

    removeExpired(parentOf(path)!);
    if (turn.keeper.isEnabled) undoKilledCleaning(state);
    const body = staleness.body ?? (build.mayRestore ? await call.evaluate() : undefined);
    const restored = build.mayRestore ? await build.restore(staleness.reason, body) : undefined;
    if (restored || !call.mayRun) return restored;

    const run = await build.run(staleness.reason, body);
    if (!run) return { provenance: undefined };
    isConcluding = true;
    // The lock is held until the record has been written, even if that comes after this function has returned.
    const result = await context.rechecks.afterLook(path, call.dependencies, () =>
      conclude(build, state, run).finally(turn.end),
    );
    // If the look has to wait, the dependants' own looks cover the same files, so no wrong result can spread.
    return result ?? build.resultOfRun(run, changeDuringRun(state, run.inputs));
  } finally {
    if (!isConcluding) turn.end();
  }
}

/** Returns undefined if the recipe has to run, and `call.mayRun` is false. */
export async function bringUpToDate(request: CacheRequest): Promise<DependencyResult | undefined> {
  const { call, context } = request;
  const files = new DeclaredFiles(call, context);
  const result = await update(request, files);
  return result && context.results.add(call, files, { ...result, dependencies: call.dependencies });
}
