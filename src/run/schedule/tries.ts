// `jr:retry` and `jr:timeout`.
import { JrError } from '../../diagnostics/error.js';
import { isStop, TIMEOUT_EXIT_CODE } from '../../diagnostics/stop.js';
import type { Duration } from '../../model/duration.js';
import type { Retry } from '../../model/justfile.js';
import { interruption, onSignal, signalExitCode } from '../../system/process/signals.js';
import type { Job } from '../execute/job.js';

/** Runs the job's commands once, and stops them if they take longer than the limit. */
export async function withinTimeLimit<T>(job: Job, limit: Duration, run: () => Promise<T>): Promise<T> {
  const { supervisor, owner, recipe } = job;
  const message = `recipe \`${recipe.name}\` timed out after ${limit.text}`;
  const stop = new JrError(message, { kind: 'stopped' });
  let hasTimedOut = false;
  owner.hasTimeLimit = true;
  const timer = setTimeout(() => {
    hasTimedOut = true;
    supervisor.stopOwner(owner, stop);
  }, limit.milliseconds);
  const running = run();
  const [result] = await Promise.allSettled([running]);
  clearTimeout(timer);
  if (!hasTimedOut) return running;
  // If the whole run has been stopped as well, that reason matters more than the limit.
  if (result.status === 'rejected' && result.reason !== stop && isStop(result.reason)) throw result.reason;
  await supervisor.resumeOwner(owner);
  throw job.stopReason ?? new JrError(message, { exitCode: TIMEOUT_EXIT_CODE });
}

/** A program that has put the terminal into raw mode sees Ctrl-C alone, and then exits with 130. */
function mayBeRetried(job: Job, error: unknown): error is JrError {
  const { supervisor, stopReason } = job;
  if (isStop(error) || stopReason || supervisor.stopReason || supervisor.caught) return false;
  const { kind, exitCode } = error as JrError;
  return kind !== 'bad-call' && exitCode !== signalExitCode('SIGINT');
}

async function pauseFor({ supervisor }: Job, { milliseconds }: Duration): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  let stopListening: (() => void) | undefined;
  const pause = new Promise((resolve, reject) => {
    timer = setTimeout(resolve, milliseconds);
    stopListening = onSignal((signal) => {
      reject(interruption(signal));
      return true;
    });
  });
  await supervisor.unlessStopped(pause).finally(() => {
    clearTimeout(timer);
    stopListening!();
  });
}

/**
 * Repeats the whole turn, so that a cached recipe cleans its outputs before each try. `turn` adds to the job's `tries`
 * when it comes to the commands, and a failure before that is not retried.
 */
export async function withRetries<T>(job: Job, { times, pause }: Retry, turn: () => Promise<T>): Promise<T> {
  const { progress, channel, config } = job;
  for (let tries = 1; ; tries++) {
    try {
      return await turn();
    } catch (error) {
      if (tries > times || progress.tries !== tries || !mayBeRetried(job, error)) throw error;
      const when = pause ? ` in ${pause.text}` : '';
      if (!config.quiet)
        channel.warn(`warning: ${error.message}; trying again${when} (try ${tries + 1} of ${times + 1})`);
    }
    if (pause) await pauseFor(job, pause);
    job.wasInterrupted = false;
  }
}
