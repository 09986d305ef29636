import { Auditor } from '../../audit/auditor.js';
import { hasFindings, reportOf } from '../../audit/report.js';
import { Tracer } from '../../audit/trace.js';
import { JrError } from '../../diagnostics/error.js';
import type { RunGraph } from '../../run/graph/graph.js';
import type { BodyObserver } from '../../run/schedule/body.js';
import { print } from '../../system/output.js';

/** Prints what the recipes of `run` use without declaring it. If one fails, those before it are still reported. */
export async function audit(graph: RunGraph, run: (observer: BodyObserver) => Promise<void>): Promise<void> {
  const tracer = await Tracer.find();
  const auditor = new Auditor(graph.whole, typeof tracer === 'string' ? undefined : tracer);
  try {
    await run(auditor);
  } finally {
    print(reportOf(auditor.findings, typeof tracer === 'string' ? tracer : undefined));
  }
  if (auditor.findings.some(hasFindings)) throw new JrError('the declarations are not complete', { silent: true });
}
