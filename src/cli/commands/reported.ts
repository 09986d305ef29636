// `--plan`, `--report` and `--report-json`.
import { JrError } from '../../diagnostics/error.js';
import type { Config } from '../../model/config.js';
import { writeJson } from '../../run/report/json.js';
import { Report } from '../../run/report/report.js';
import type { RunHooks } from '../../run/run.js';
import { currentDirectory } from '../../system/files/files.js';
import { orUndefined } from '../../system/os-error.js';
import type { Supervisor } from '../../system/process/supervisor.js';
import { asJrError, report as showError } from '../report.js';

/** Ends `run` with its report, however it ends, unless that `isUnwanted` by then. */
export async function reported(
  config: Config,
  supervisor: Supervisor,
  run: (hooks: RunHooks) => Promise<void>,
  isUnwanted: () => boolean = () => false,
): Promise<void> {
  const planner = config.plans ? new (await import('../../run/report/plan.js')).Planner() : undefined;
  const report = new Report(config);
  const release = supervisor.hold();
  let exitCode: number | undefined;
  let failure: JrError | undefined;
  try {
    await run({ planner, onStart: (summary) => report.add(summary) });
  } catch (error) {
    failure = asJrError(error);
    exitCode = showError(error, config);
  }
  try {
    if (!isUnwanted()) report.write(failure);
  } catch (error) {
    const own = showError(error, config);
    exitCode ??= own;
  }
  release();
  if (exitCode !== undefined) throw new JrError('the run failed', { exitCode, kind: 'reported', silent: true });
}

/** Writes the JSON of a command that failed before its run began, so that a script always has some to read. */
export function reportEarlyFailure(thrown: unknown, file: string): void {
  const error = asJrError(thrown);
  if (error.kind === 'reported' || error.kind === 'stopped') return;
  // The error has been shown, and matters more than a report that cannot be written.
  orUndefined(() => writeJson([], error, file, currentDirectory()));
}
