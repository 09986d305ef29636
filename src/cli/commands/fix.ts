// The part of `--lint --fix` that writes.
import { JrError } from '../../diagnostics/error.js';
import { lineOf } from '../../diagnostics/source.js';
import type { LintOptions } from '../../lint/lint.js';
import type { Entry } from '../../lint/report.js';
import { applySafeFixes } from '../../lint/safe-fixes.js';
import type { InspectOptions } from '../../load/inspect.js';
import { encode } from '../../system/files/encoding.js';
import { isFile } from '../../system/files/files.js';
import { pathFrom } from '../../system/files/relative.js';
import { replaceFile } from '../../system/files/replace-file.js';
import { attempt } from '../../system/os-error.js';
import { log } from '../../system/output.js';
import { listenForSignals } from '../../system/process/signals.js';
import { usageError } from '../flags.js';
import type { Request } from '../request.js';

/** Returns an entry for each file that cannot be written, so that the report still comes whole and in its format. */
export async function fixFiles(
  justfile: string | undefined,
  options: InspectOptions & LintOptions,
  { config }: Request,
): Promise<Entry[]> {
  if (justfile === undefined) throw usageError('--fix cannot change standard input', 'name a file with `--justfile`');
  // A pipe can be read only once, and the report needs its text.
  if (!isFile(justfile)) return [];
  const { files, applied } = await applySafeFixes(justfile, options);
  const failures: Entry[] = [];
  for (const [path, { text, encoding }] of files) {
    const fixes = applied.filter(({ at }) => at.source.path === path);
    const shown = pathFrom(config.invocationDirectory, path);
    // With a handler in place, a signal waits until the file has been replaced, and leaves no draft behind.
    listenForSignals();
    try {
      attempt(`write \`${shown}\``, () => replaceFile(path, encode(text, encoding)));
    } catch (error) {
      if (!(error instanceof JrError)) throw error;
      const help = ['make the file writable, or leave out `--fix`'];
      failures.push({ rule: 'fix', severity: 'error', at: fixes[0]?.at, message: error.message, help });
      continue;
    }
    for (const { rule, at, fix } of config.quiet ? [] : fixes)
      log(`fixed ${shown}:${lineOf(at)} [${rule}]: ${fix.title}`);
  }
  return failures;
}
