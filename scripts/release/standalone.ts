// Makes the same source into one executable that needs no Node.
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build } from 'esbuild';
import { bundleOptions, licenceNotices } from '../bundling.js';
import { bunName, executableName, fetchBun, hostTarget } from './targets.js';

// A Bun executable would otherwise read these from whatever directory it is started in.
const NO_AUTOLOAD = ['--no-compile-autoload-dotenv', '--no-compile-autoload-bunfig'];

/** Bun warns of every `new RegExp(variable)`, and of the worker that only Node starts. It has no flag to turn that off. */
const EXPECTED_WARNING = /^warn: TS1000(?:58|82): .*\r?\n +at .*(?:\r?\n)*/gm;

export interface Standalone {
  readonly executable: string;
  /** The licences of the packages that are bundled in it. */
  readonly notices: string;
}

/** Machine code starts sooner, but Bun makes it only for the system that it runs on. */
function compilerFlags(target: string): string[] {
  if (target === hostTarget()) return ['--target=bun', '--aot'];
  return [`--target=${bunName(target)}`, '--bytecode', `--compile-executable-path=${fetchBun(target)}`];
}

function runBun(args: readonly string[], cwd: string): void {
  const { status, error, stdout, stderr } = spawnSync(fetchBun(hostTarget()), args, { cwd, encoding: 'utf8' });
  if (error) throw error;
  process.stderr.write((stderr + stdout).replace(EXPECTED_WARNING, ''));
  if (status !== 0) throw new Error(`bun ${args.join(' ')} failed`);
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
    runBun(
      ['build', '--compile', ...compilerFlags(target), ...NO_AUTOLOAD, `--outfile=${executable}`, 'jr.js', 'worker.js'],
      scratch,
    );
    return { executable, notices: licenceNotices(Object.keys(metafile.inputs)) };
  } finally {
    rmSync(scratch, { recursive: true });
  }
}
