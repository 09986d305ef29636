// `--plan`, `--report` and `--report-json`.
import { JrError } from '../../diagnostics/error.js';
import type { Config } from '../../model/config.js';
import { Report } from '../../run/report/report.js';
import type { RunHooks } from '../../run/run.js';
import type { Supervisor } from '../../system/process/supervisor.js';
import { report as showError } from '../report.js';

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
  try {
    await run({ planner, onStart: (summary) => report.add(summary) });
  } catch (error) {
    exitCode = showError(error, config);
  }
  try {
    if (!isUnwanted()) report.write();
  } catch (error) {
    const own = showError(error, config);
    exitCode ??= own;
  }
  release();
  if (exitCode !== undefined) throw new JrError('the run failed', { exitCode, silent: true });
}
