// What the npm build and the standalone build share.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { BuildOptions, Plugin } from 'esbuild';

export const ROOT = resolve(__dirname, '..');
export const DIST = join(ROOT, 'dist');

/** `import text from './file?raw'`, as vitest also understands it. */
const rawFiles: Plugin = {
  name: 'raw-files',
  setup(build) {
    build.onResolve({ filter: /\?raw$/ }, ({ path, resolveDir }) => ({
      path: join(resolveDir, path.replace(/\?raw$/, '')),
      suffix: '?raw',
    }));
    build.onLoad({ filter: /./ }, ({ path, suffix }) =>
      suffix === '?raw' ? { contents: readFileSync(path), loader: 'text' } : undefined,
    );
  },
};

/** jr tells chalk when to use colour. Left to find out, chalk would load `node:tty` and `node:os`. */
const chalkWithoutDetection: Plugin = {
  name: 'chalk-without-detection',
  setup(build) {
    build.onResolve({ filter: /^#supports-color$/ }, ({ path }) => ({ path, namespace: 'no-color' }));
    build.onLoad({ filter: /./, namespace: 'no-color' }, () => ({
      contents: 'export default { stdout: false, stderr: false };',
    }));
  },
};

/** With `DEBUG=*`, the proxy agents would print each request through `debug`, and with it the cache's token. */
const withoutDebug: Plugin = {
  name: 'without-debug',
  setup(build) {
    build.onResolve({ filter: /^debug$/ }, ({ path }) => ({ path, namespace: 'no-debug' }));
    build.onLoad({ filter: /./, namespace: 'no-debug' }, () => ({ contents: 'module.exports = () => () => {};' }));
  },
};

/** rregex reads its WebAssembly from beside its script, where no bundle has it. */
const embeddedRegexEngine: Plugin = {
  name: 'embedded-regex-engine',
  setup(build) {
    build.onResolve({ filter: /^rregex$/ }, () => ({ path: require.resolve('rregex') }));
    build.onLoad({ filter: /rregex[\\/]lib[\\/]commonjs\.cjs$/ }, ({ path }) => {
      const source = readFileSync(path, 'utf8');
      const engine = readFileSync(join(dirname(path), 'rregex.wasm'), 'base64');
      const contents = source.replace(
        /^const path = .*\nconst bytes = .*$/m,
        () => `const bytes = Buffer.from('${engine}', 'base64');`,
      );
      if (contents === source)
        throw new Error('rregex no longer loads its WebAssembly in the way that this build expects');
      return { contents };
    });
  },
};

export function bundleOptions(...plugins: Plugin[]): BuildOptions & { metafile: true } {
  return {
    absWorkingDir: ROOT,
    bundle: true,
    platform: 'node',
    format: 'cjs',
    target: 'node20',
    minify: true,
    legalComments: 'none',
    metafile: true,
    mainFields: ['module', 'main'],
    external: ['bun:ffi'],
    // `import()` becomes `require`, which needs neither the ES module loader nor a turn of the event loop.
    supported: { 'dynamic-import': false },
    // Packages that are ES modules use this to make themselves a `require`. Windows refuses a URL without a drive.
    define: { 'import.meta.url': JSON.stringify('file:///C:/jr.cjs') },
    plugins: [...plugins, rawFiles, chalkWithoutDetection, withoutDebug, embeddedRegexEngine],
  };
}

/** The licence of every package that went into the given bundles. */
export function licenceNotices(inputs: readonly string[]): string {
  const packages = new Set(inputs.flatMap((input) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input) ?? []));
  return [...packages]
    .sort()
    .map((directory) => {
      const { name, version } = JSON.parse(readFileSync(join(ROOT, directory, 'package.json'), 'utf8')) as {
        name: string;
        version: string;
      };
      const file = readdirSync(join(ROOT, directory)).find((entry) => /^licen[cs]e/i.test(entry));
      if (!file) throw new Error(`${name} is bundled, but has no licence file`);
      return `${name} ${version}\n${'='.repeat(72)}\n\n${readFileSync(join(ROOT, directory, file), 'utf8').trim()}\n`;
    })
    .join('\n\n');
}
