// The lines in which jr says what the cache did with a recipe.
import { relative } from 'node:path';
import type { CacheEvent } from '../../cache/recipe/call.js';
import { count } from '../../diagnostics/phrases.js';
import { escapeControls } from '../../diagnostics/text.js';
import { SGR } from '../../system/style.js';
import type { Job } from '../execute/job.js';
import { reportWait } from '../execute/lock-wait.js';
import { decide, reasonToRun } from '../execute/progress.js';

function noteOutcome({ progress }: Job, event: CacheEvent): void {
  if (event.kind === 'not restored') progress.notRestored = event.reason;
  if (event.kind === 'runs') decide(progress, 'run', reasonToRun(event.reason, progress.notRestored));
  if (event.kind === 'skipped') decide(progress, 'skip', 'up to date');
  if (event.kind === 'restored') decide(progress, 'restore', event.reason);
}

function lineOnMoved({ names, directory, days }: CacheEvent & { kind: 'moved' }, from: string): string {
  const more = names.length > 1 ? ` and ${count(names.length - 1, 'more file')}` : '';
  return `moved \`${escapeControls(names[0]!)}\`${more} to \`${relative(from, directory)}\`, which is kept for ${days} days`;
}

export function reportEvent(job: Job, event: CacheEvent): void {
  noteOutcome(job, event);
  const { channel, config } = job;
  const name = `\`${job.label}\``;
  if (event.kind === 'warning') return channel.warn(`warning: ${event.message}`);
  if (config.quiet) return;
  if (event.kind === 'not recorded' && event.namesFile)
    return channel.warn(`${name} will run again next time: ${event.reason}`);
  switch (event.kind) {
    case 'waiting':
      return reportWait(job, event.pid);
    case 'skipped':
      return channel.log(`skipping ${name}: up to date`);
    case 'restored':
      return channel.log(`restored ${name} from the ${event.from === 'remote' ? 'remote ' : ''}cache`);
    case 'not stored':
      return channel.warn(`not storing ${name}: ${event.reason}`);
    case 'not cleaned':
      return channel.warn(`not cleaning ${name}: ${event.reason}`);
    case 'moved':
      return channel.warn(lineOnMoved(event, config.invocationDirectory));
    case 'stored for this checkout':
      return channel.warn(`storing ${name} for this checkout only: ${event.reason}`);
    default: {
      const what = event.kind === 'runs' ? 'runs' : `is ${event.kind}`;
      if (config.verbosity > 0) channel.log(job.paint(SGR.boldCyan, `===> ${name} ${what} because ${event.reason}`));
    }
  }
}
