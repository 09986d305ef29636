// Makes the same source into one executable that needs no Node.
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build } from 'esbuild';
import { bundleOptions, licenceNotices } from '../bundling.js';
import { bunName, executableName, fetchBun, hostTarget } from './targets.js';
import { trimFor } from './trim.js';

export interface Standalone {
  readonly executable: string;
  /** The licences of the packages that are bundled in it. */
  readonly notices: string;
}

/** Machine code starts sooner, but Bun makes it only for the system that it runs on. */
function bunOptions(target: string, outfile: string): object {
  const build = { entrypoints: ['jr.js', 'worker.js'], target: 'bun' };
  // A Bun executable would otherwise read these files from whatever directory it is started in.
  const compile = { outfile, autoloadDotenv: false, autoloadBunfig: false };
  // The functions' source takes 6 MB, and only their `toString()` would read it.
  if (target === hostTarget())
    return { ...build, compile: { ...compile, aot: true, functionSource: false, trim: trimFor('machine code') } };
  const other = { target: bunName(target), executablePath: fetchBun(target) };
  return { ...build, bytecode: true, compile: { ...compile, ...other, trim: trimFor('bytecode') } };
}

function runBun(options: object, cwd: string): void {
  const args = [join(__dirname, 'bun-build.ts'), JSON.stringify(options)];
  const { status, error } = spawnSync(fetchBun(hostTarget()), args, { cwd, stdio: ['ignore', 'inherit', 'inherit'] });
  if (error) throw error;
  if (status !== 0) throw new Error('Bun could not compile the executable');
}

export async function buildStandalone(target: string, directory: string): Promise<Standalone> {
  const scratch = mkdtempSync(join(tmpdir(), 'jr-build-'));
  try {
    const { metafile } = await build({
      ...bundleOptions(),
      entryPoints: { jr: 'src/standalone.ts', worker: 'src/worker.ts' },
      outdir: scratch,
    });
    mkdirSync(directory, { recursive: true });
    const executable = join(directory, executableName('jr', target));
    runBun(bunOptions(target, executable), scratch);
    return { executable, notices: licenceNotices(Object.keys(metafile.inputs)) };
  } finally {
    rmSync(scratch, { recursive: true });
  }
}
