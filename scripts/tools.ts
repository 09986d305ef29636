// Large npm packages that only one build, test or benchmark needs. Each is fetched on first use, so that
// `npm ci` and an install from git stay small.
import { execSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';

const HOME = resolve(__dirname, '../node_modules/.cache/jr-tools');

/** The directory of the package, which has its dependencies beside it. It may be one for another system. */
export function fetchPackage(name: string, version: string): string {
  const prefix = join(HOME, `${name.replace('/', '-')}-${version}`);
  if (!existsSync(prefix)) {
    mkdirSync(HOME, { recursive: true });
    const draft = mkdtempSync(join(HOME, 'draft-'));
    try {
      // Through a shell, because npm is a batch file on Windows. `--force` lets it pass the check of `os` and `cpu`.
      execSync(
        `npm install --loglevel=error --no-audit --no-fund --ignore-scripts --force --prefix . ${name}@${version}`,
        {
          cwd: draft,
          stdio: ['ignore', 'ignore', 'inherit'],
        },
      );
      renameSync(draft, prefix);
    } catch (error) {
      // Another process may have fetched it meanwhile.
      if (!existsSync(prefix)) throw error;
    } finally {
      rmSync(draft, { recursive: true, force: true });
    }
  }
  return join(prefix, 'node_modules', name);
}
