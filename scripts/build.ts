// Builds the npm package's dist/: one bundle of jr's own code, and a chunk for each large library.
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
    builder.onResolve({ filter: /^[^.]/ }, ({ path }) =>
      Object.hasOwn(CHUNKS, path) ? { path: chunkPath(path), external: true } : undefined,
    );
  },
};

async function main(): Promise<void> {
  mkdirSync(DIST, { recursive: true });
  for (const entry of readdirSync(DIST))
    if (entry !== 'jr' && entry !== 'jr.exe') rmSync(join(DIST, entry), { recursive: true });

  const bundle = join(DIST, 'jr.cjs');
  const results = await Promise.all([
    // Wrapped as a function for bin/jr.js, which compiles it as a script.
    build({
      ...bundleOptions(chunksApart),
      entryPoints: ['src/cli/main.ts'],
      outfile: bundle,
      banner: { js: '(function(module,require){' },
      footer: { js: '})' },
    }),
    ...Object.entries(CHUNKS).map(([library, names]) =>
      build({
        ...bundleOptions(),
        stdin: { contents: `export ${names} from '${library}';`, resolveDir: ROOT },
        outfile: join(DIST, chunkPath(library)),
      }),
    ),
  ]);

  const code = readFileSync(bundle, 'utf8');
  writeFileSync(bundle, `/*${createHash('sha256').update(code).digest('hex').slice(0, 16)}*/${code}`);
  writeFileSync(
    join(DIST, 'THIRD-PARTY-LICENSES.txt'),
    licenceNotices(results.flatMap(({ metafile }) => Object.keys(metafile.inputs))),
  );
}

void main();
