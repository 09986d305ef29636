import type { BodyObserver } from '../../run/schedule/body.js';
import { supervisorFor } from '../load.js';
import type { Request } from '../request.js';
import { runSelected, select, withReport } from '../select.js';

export async function run(request: Request): Promise<void> {
  if (request.config.watches) return (await import('./watch.js')).watch(request);
  const selected = await select(request);
  // The supervisor comes first, since it must note jr's descriptors before any helper program is started.
  const supervisor = supervisorFor(request);
  await withReport(request.config, supervisor, async (hooks) => {
    const start = (observer?: BodyObserver): Promise<void> => runSelected(selected, supervisor, { ...hooks, observer });
    await (request.flags.has('audit') ? (await import('./audit.js')).audit(selected.graph, start) : start());
  });
}
