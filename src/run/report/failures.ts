// The summary with which `--keep-going` ends. The summary counts the rows of `--report`, so that the two always agree.
import { count } from '../../diagnostics/phrases.js';
import { log } from '../../system/output.js';
import type { RunSummary } from '../schedule/context.js';
import { rowsOf } from './rows.js';

export function summarizeFailures(run: RunSummary, began: number): void {
  const rows = rowsOf(run, began);
  const failed = rows.filter(({ outcome }) => outcome === 'fail');
  const skipped = rows.filter(({ outcome }) => outcome === 'not-run');
  log(`${count(failed.length, 'recipe')} failed, ${skipped.length} skipped`);
  for (const { label, reason, exitCode } of failed)
    log(`  failed:  ${label} (${exitCode === undefined ? reason : `exit code ${exitCode}`})`);
  for (const { label } of skipped) log(`  skipped: ${label}`);
}
