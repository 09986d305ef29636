import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';

/**
 * A process that is ending may still write, as bash saves its history when its terminal closes.
 * So each try lists the directory again, which Node's own `maxRetries` does not.
 */
function remove(directory) {
  return vi.waitFor(() => rmSync(directory, { recursive: true, force: true }), { timeout: 30_000 });
}

/** A directory that goes when the test ends, after any clean-up that is registered later. */
export function scratchDirectory() {
  const directory = realpathSync.native(mkdtempSync(join(tmpdir(), 'jr-test-')));
  onTestFinished(() => remove(directory));
  return directory;
}
