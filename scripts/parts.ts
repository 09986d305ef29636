// Splits jr's own code into parts, so that a run reads and unpacks only the code of the features that it uses.
// A file belongs to one part, so its state exists once. bin/jr.js loads a part when something in it is first used.
import { readdirSync } from 'node:fs';
import { join, posix, relative, sep } from 'node:path';
import { build, type Plugin } from 'esbuild';
import { ROOT } from './bundling.js';

export const FIRST_PART = 'jr';
const ENTRY = 'src/cli/main.ts';

/** The files and folders of each part. What they import outright joins them, unless it is named here or an earlier part has it. */
const PARTS: Readonly<Record<string, readonly string[]>> = {
  [FIRST_PART]: ['cli/main.ts'],
  run: [
    'cli/commands/run.ts',
    'run/output/channel.ts',
    'system/process/supervisor.ts',
    'system/process/nested-just.ts',
    'system/process/node-direct.ts',
  ],
  errors: [
    'diagnostics/render.ts',
    'diagnostics/suggest.ts',
    'cli/flag-help.ts',
    'lint/key-help.ts',
    'syntax/hints.ts',
    'syntax/layout-help.ts',
    'syntax/guess-header.ts',
  ],
  showing: [
    'load/known-values.ts',
    'present/format.ts',
    'present/list.ts',
    'present/usage.ts',
    'syntax/print-expression.ts',
  ],
  functions: [
    'builtins/case.ts',
    'builtins/datetime.ts',
    'builtins/semver.ts',
    'builtins/style.ts',
    'builtins/time-zone.ts',
    'system/files/hash.ts',
  ],
  values: ['model/service.ts', 'syntax/interpolations.ts'],
  processes: [
    'system/process/background.ts',
    'system/process/git.ts',
    'system/process/launch-failure.ts',
    'system/process/prompt.ts',
    'system/process/signal-log.ts',
    'system/process/stop.ts',
    'system/process/termination.ts',
    'system/process/tree.ts',
    'system/process/windows/',
  ],
  modules: ['model/wildcards.ts', 'load/links.ts'],
  output: ['run/output/', 'run/cache/log.ts'],
  lifetime: ['run/lifetime/'],
  ignores: ['fileset/git/'],
  files: [
    'run/invoke/variable-names.ts',
    'cache/recipe/checkout.ts',
    'run/graph/declarations.ts',
    'fileset/',
    'cache/store/settings.ts',
    'system/files/sha256.ts',
    'workspace/top.ts',
    'workspace/manifest.ts',
  ],
  managers: ['workspace/managers.ts', 'workspace/package-list.ts', 'workspace/pnpm-globs.ts'],
  graph: ['run/graph/files.ts', 'run/graph/packages.ts'],
  calls: [
    'run/execute/checks.ts',
    'run/execute/quoting.ts',
    'run/execute/templates.ts',
    'run/invoke/secrets.ts',
    'run/invoke/typed.ts',
    'run/invoke/value-pieces.ts',
    'run/schedule/tries.ts',
    'system/process/shells.ts',
    'system/process/typed-arguments.ts',
  ],
  skipping: ['run/cache/cached-recipe.ts'],
  needs: [
    'load/needs.ts',
    'model/first-word.ts',
    'present/each.ts',
    'run/cache/package-groups.ts',
    'run/invoke/each.ts',
    'run/invoke/filter.ts',
  ],
  locks: ['workspace/locks/parse.ts'],
  recording: [
    'cache/legacy/',
    'fileset/changes.ts',
    'run/cache/legacy.ts',
    'cache/restore/advice.ts',
    'cache/restore/cleaning.ts',
    'cache/restore/found-outputs.ts',
    'cache/restore/storable.ts',
    'cache/restore/tracked-run.ts',
    'cache/skip/change-during-run.ts',
    'system/files/lock.ts',
  ],
  watch: ['cli/commands/watch.ts'],
  tar: ['cache/store/pack.ts', 'cache/store/any-tar.ts', 'cache/store/unpack-streamed.ts'],
  restoring: ['cache/store/', 'cache/restore/archives.ts'],
  report: ['cli/commands/reported.ts', 'run/report/plan.ts'],
  lint: ['cli/commands/lint.ts'],
  audit: ['cli/commands/audit.ts'],
  lsp: ['cli/commands/lsp.ts'],
};
/** For whatever else is imported on demand. */
const LAST_PART = 'rest';

interface SourceFile {
  readonly imports: readonly { readonly file: string; readonly isOutright: boolean }[];
  readonly exports: readonly string[];
}

function importedFile(importer: string, specifier: string): string {
  return posix.join(posix.dirname(importer), specifier.replace(/\.js$/, '.ts'));
}

async function readSourceFiles(): Promise<Map<string, SourceFile>> {
  const { metafile } = await build({
    absWorkingDir: ROOT,
    entryPoints: (readdirSync(join(ROOT, 'src'), { recursive: true }) as string[])
      .filter((name) => name.endsWith('.ts') && !name.endsWith('.d.ts'))
      .map((name) => join('src', name)),
    bundle: true,
    external: ['*'],
    format: 'esm',
    outdir: 'unwritten',
    write: false,
    metafile: true,
  });
  const files = new Map<string, SourceFile>();
  for (const { entryPoint, imports, exports } of Object.values(metafile.outputs)) {
    const own = imports
      .filter(({ path }) => /^\..*\.js$/.test(path))
      .map(({ path, kind }) => ({ file: importedFile(entryPoint!, path), isOutright: kind === 'import-statement' }));
    files.set(entryPoint!, { imports: own, exports });
  }
  return files;
}

/** The part of each file that the command line can reach. */
function assignParts(files: ReadonlyMap<string, SourceFile>): Map<string, string> {
  // A Set's iterator also visits what is added on the way.
  const used = new Set([ENTRY]);
  for (const importer of used) for (const { file } of files.get(importer)!.imports) used.add(file);

  const partOf = new Map<string, string>();
  for (const [part, prefixes] of Object.entries(PARTS)) {
    for (const prefix of prefixes) {
      const named = [...used].filter((file) => file.startsWith(`src/${prefix}`));
      if (named.length === 0) console.error(`the part \`${part}\` names src/${prefix}, which nothing imports`);
      for (const file of named) if (!partOf.has(file)) partOf.set(file, part);
    }
  }
  for (const part of Object.keys(PARTS)) {
    const members = new Set([...used].filter((file) => partOf.get(file) === part));
    for (const importer of members) {
      partOf.set(importer, part);
      for (const { file, isOutright } of files.get(importer)!.imports)
        if (isOutright && !partOf.has(file)) members.add(file);
    }
  }
  for (const file of used) if (!partOf.has(file)) partOf.set(file, LAST_PART);
  return partOf;
}

export interface Split {
  /** For each part, the source of its entry, which provides the files that other parts import. */
  readonly entries: ReadonlyMap<string, string>;
  /** Turns an import from another part into a `require` that bin/jr.js understands. */
  linker(part: string): Plugin;
}

export async function splitIntoParts(): Promise<Split> {
  const files = await readSourceFiles();
  const partOf = assignParts(files);
  const shared = new Set([ENTRY]);
  for (const [importer, part] of partOf)
    for (const { file } of files.get(importer)!.imports) if (partOf.get(file) !== part) shared.add(file);

  const entries = new Map<string, string>();
  for (const [index, file] of [...shared].entries()) {
    const part = partOf.get(file)!;
    const fields = files.get(file)!.exports.map((name) => `${name}: file${index}.${name}`);
    const code = `import * as file${index} from './${file}';\nprovided['${file}'] = { ${fields.join(', ')} };\n`;
    entries.set(part, (entries.get(part) ?? '') + code);
  }

  const linker = (part: string): Plugin => ({
    name: 'parts',
    setup(builder) {
      builder.onResolve({ filter: /^\..*\.js$/ }, ({ path, importer, kind }) => {
        const file = importedFile(relative(ROOT, importer).replaceAll(sep, '/'), path);
        const owner = partOf.get(file) ?? part;
        if (owner === part) return undefined;
        return { path: `${owner}:${file}${kind === 'import-statement' ? ':later' : ''}`, external: true };
      });
    },
  });
  return { entries, linker };
}
