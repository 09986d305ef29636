// Builds dist/jr: the same source as one executable that needs no Node.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build } from 'esbuild';
import { bundleOptions, DIST, licenceNotices, ROOT } from './bundling.js';

const BUN_FLAGS = [
  '--compile',
  '--target=bun',
  '--aot',
  // A Bun executable would otherwise read these from whatever directory it is started in.
  '--no-compile-autoload-dotenv',
  '--no-compile-autoload-bunfig',
];

/** Taken from its platform package, because the `bun` package only finds it through an install script. */
function bunExecutable(): string {
  const packages = join(ROOT, 'node_modules', '@oven');
  const found = (existsSync(packages) ? readdirSync(packages) : [])
    .flatMap((name) => ['bun', 'bun.exe'].map((file) => join(packages, name, 'bin', file)))
    .find(existsSync);
  return found ?? join(ROOT, 'node_modules', 'bun', 'bin', 'bun.exe');
}

async function main(): Promise<void> {
  const scratch = mkdtempSync(join(tmpdir(), 'jr-build-'));
  try {
    const { metafile } = await build({
      ...bundleOptions(),
      entryPoints: ['src/standalone.ts'],
      outfile: join(scratch, 'jr.js'),
    });
    mkdirSync(DIST, { recursive: true });
    execFileSync(bunExecutable(), ['build', ...BUN_FLAGS, `--outfile=${join(DIST, 'jr')}`, 'jr.js'], {
      cwd: scratch,
      stdio: 'inherit',
    });
    writeFileSync(join(DIST, 'THIRD-PARTY-LICENSES.txt'), licenceNotices(Object.keys(metafile.inputs)));
  } finally {
    rmSync(scratch, { recursive: true });
  }
}

void main();
