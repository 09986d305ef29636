// Builds the npm package's dist/: jr's own code in a few parts, and a chunk for each large library.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build, type Metafile, type Plugin } from 'esbuild';
import { buildExports } from './build-library.js';
import { bundleOptions, DIST, licenceNotices, ROOT } from './bundling.js';
import { FIRST_PART, splitIntoParts } from './parts.js';
import { withoutLeadingSpreads } from './spreads.js';

type Built = { readonly metafile: Metafile };

/** What other builds put into dist/. */
const KEPT = ['jr', 'jr.exe'];

/** The libraries that are loaded on first use, with what jr takes from each. */
const CHUNKS: Readonly<Record<string, string>> = {
  '@clack/prompts': '{ autocomplete, confirm, isCancel, log, select, text }',
  commander: '{ Command, Option }',
  dotenv: '{ parse }',
  execa: '{ execa }',
  'hash-wasm': '{ createBLAKE3 }',
  'http-proxy-agent': '{ HttpProxyAgent }',
  'https-proxy-agent': '{ HttpsProxyAgent }',
  'js-yaml': '{ FAILSAFE_SCHEMA, loadAll }',
  semver: '{ compare, intersects, satisfies, valid, validRange }',
  rregex: '{ RRegex }',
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

function buildChunk(library: string, names: string): Promise<Built> {
  return build({
    ...bundleOptions(),
    stdin: { contents: `export ${names} from '${library}';`, resolveDir: ROOT },
    outfile: join(DIST, chunkPath(library)),
  });
}

/** A part is a function for bin/jr.js to compile as a script. It starts with its hash, which names its code cache. */
async function buildPart(part: string, entry: string, linker: Plugin): Promise<Built> {
  const result = await build({
    ...bundleOptions(linker, chunksApart),
    stdin: { contents: entry, resolveDir: ROOT },
    write: false,
  });
  const code = `(function(provided,require){${withoutLeadingSpreads(result.outputFiles[0]!.text)}})`;
  // It is read as Latin-1, which is quicker.
  if (Buffer.byteLength(code) !== code.length)
    throw new Error(`the part \`${part}\` is not ASCII; escape the character`);
  const hash = createHash('sha256').update(code).digest('hex').slice(0, 16);
  writeFileSync(join(DIST, part === FIRST_PART ? 'jr.cjs' : `chunks/jr-${part}.cjs`), `/*${hash}*/${code}`);
  return result;
}

async function main(): Promise<void> {
  for (const entry of existsSync(DIST) ? readdirSync(DIST) : [])
    if (!KEPT.includes(entry)) rmSync(join(DIST, entry), { recursive: true });
  mkdirSync(join(DIST, 'chunks'), { recursive: true });

  const { entries, linker } = await splitIntoParts();
  const results = await Promise.all([
    ...Array.from(entries, ([part, entry]) => buildPart(part, entry, linker(part))),
    ...Object.entries(CHUNKS).map(([library, names]) => buildChunk(library, names)),
    buildExports(chunksApart),
    build({
      ...bundleOptions(),
      entryPoints: { 'code-cache': 'src/system/code-cache.ts', worker: 'src/worker.ts' },
      outdir: join(DIST, 'chunks'),
      outExtension: { '.js': '.cjs' },
    }),
  ]);
  writeFileSync(
    join(DIST, 'THIRD-PARTY-LICENSES.txt'),
    licenceNotices(results.flatMap(({ metafile }) => Object.keys(metafile.inputs))),
  );
}

void main();
