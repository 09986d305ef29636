// Builds an earlier revision of jr once, for the benchmark to run beside the current one.
import { execFileSync, execSync } from 'node:child_process';
import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ROOT } from '../bundling.js';
import { provide } from '../tools.js';

/** The directory in which both forms of jr have been built from `revision`, by that revision's own scripts and lock file. */
export function buildBaseline(revision: string): string {
  const git = (...args: string[]): string => execFileSync('git', args, { cwd: ROOT, encoding: 'utf8' }).trim();
  const commit = git('rev-parse', '--verify', '--end-of-options', `${revision}^{commit}`);
  return provide(`jr-${commit}`, (draft) => {
    // The draft lies in `node_modules`, where esbuild would ignore tsconfig.json and so build other code.
    const source = mkdtempSync(join(tmpdir(), 'jr-baseline-'));
    try {
      git('archive', '--output', join(source, 'source.tar'), commit);
      const steps = ['tar -xf source.tar', 'npm ci --ignore-scripts', 'npm run build', 'npm run build:standalone'];
      execSync(steps.join(' && '), { cwd: source, stdio: ['ignore', 'ignore', 'inherit'] });
      for (const name of ['bin', 'dist', 'package.json'])
        cpSync(join(source, name), join(draft, name), { recursive: true });
    } finally {
      rmSync(source, { recursive: true, force: true });
    }
  });
}
