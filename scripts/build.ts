// Builds the npm package's dist/: a launcher, one bundle of jr's own code, and a chunk for each large library.
import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build, type Plugin } from 'esbuild';
import { bundleOptions, DIST, licenceNotices, ROOT } from './bundling.js';

/** The libraries that are loaded on first use, with what jr takes from each. */
const CHUNKS: Readonly<Record<string, string>> = {
  '@clack/prompts': '{ autocomplete, isCancel, log, text }',
  chokidar: '{ watch }',
  commander: '{ Command, Option }',
  dotenv: '{ parse }',
  execa: '{ execa }',
  'hash-wasm': '{ createBLAKE3 }',
  ignore: '{ default }',
  'markdown-it': '{ default }',
  picomatch: '{ default }',
  rregex: '{ RRegex }',
  tinyglobby: '{ globSync }',
};

function chunkPath(library: string): string {
  return `./chunks/${library.replace(/^@/, '').replace('/', '-')}.cjs`;
}

const chunksApart: Plugin = {
  name: 'chunks-apart',
  setup(builder) {
    builder.onResolve({ filter: /^[^.]/ }, ({ path }) => (Object.hasOwn(CHUNKS, path) ? { path: chunkPath(path), external: true } : undefined));
  },
};

async function main(): Promise<void> {
  mkdirSync(DIST, { recursive: true });
  for (const entry of readdirSync(DIST)) if (entry !== 'jr' && entry !== 'jr.exe') rmSync(join(DIST, entry), { recursive: true });

  const bundle = join(DIST, 'jr.cjs');
  const results = await Promise.all([
    // Wrapped as a function for the launcher, which compiles it as a script.
    build({ ...bundleOptions(chunksApart), entryPoints: ['src/cli/main.ts'], outfile: bundle, banner: { js: '(function(module,require){' }, footer: { js: '})' } }),
    ...Object.entries(CHUNKS).map(([library, names]) =>
      build({ ...bundleOptions(), stdin: { contents: `export ${names} from '${library}';`, resolveDir: ROOT }, outfile: join(DIST, chunkPath(library)) }),
    ),
  ]);

  const code = readFileSync(bundle);
  if (code.some((byte) => byte > 0x7f)) throw new Error('the bundle must be ASCII, because the launcher reads it as Latin-1');
  const id = createHash('sha256').update(code).digest('hex').slice(0, 16);
  await build({ ...bundleOptions(), entryPoints: ['src/launcher.ts'], outfile: join(DIST, 'launcher.cjs'), define: { BUILD_ID: JSON.stringify(id) } });
  writeFileSync(join(DIST, 'THIRD-PARTY-LICENSES.txt'), licenceNotices(results.flatMap(({ metafile }) => Object.keys(metafile.inputs))));
}

void main();
