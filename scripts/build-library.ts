// Builds what `import … from 'jr'` and `require('jr')` get. Both share one copy of the code, and one set of types.
import { copyFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build, type Metafile, type Plugin } from 'esbuild';
import { bundleOptions, DIST, ROOT } from './bundling.js';

const EXPORTS = '{ format, lint, load, parse }';

/** `chunksApart` leaves out the large libraries that the command line has in dist/chunks already. */
export async function buildExports(chunksApart: Plugin): Promise<{ readonly metafile: Metafile }> {
  const result = await build({
    ...bundleOptions(chunksApart),
    entryPoints: ['src/api/index.ts'],
    outfile: join(DIST, 'library.cjs'),
  });
  copyFileSync(join(ROOT, 'src/api/public.d.ts'), join(DIST, 'library.d.cts'));
  writeFileSync(join(DIST, 'library.mjs'), `import jr from './library.cjs';\n\nexport const ${EXPORTS} = jr;\n`);
  writeFileSync(join(DIST, 'library.d.mts'), `export * from './library.cjs';\n`);
  return result;
}
