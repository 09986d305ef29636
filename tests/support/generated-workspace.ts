// Random workspaces whose recipes read exactly what their declarations, or the manual, say that they may.
import { posix } from 'node:path';
import fc from 'fast-check';

const CACHED = '"jr:inputs", "src", "jr:outputs", "dist", "jr:restore", "jr:clean"';
const CARET = '"jr:needs", "^build"';

/** The `jr:` keys of each kind of package's `build`. A package of the kind `none` has no justfile. */
const KINDS = {
  cached: `${CACHED}, ${CARET}`,
  ignoring: `"jr:inputs", ".", "jr:gitignore", "jr:outputs", "dist", "jr:restore", "jr:clean", ${CARET}`,
  withoutCaret: CACHED,
  outputsOnly: `"jr:outputs", "dist", ${CARET}`,
  plain: CARET,
  none: undefined,
};

export const SIZE = 5;
const kind = fc.constantFrom('cached', 'cached', 'cached', 'none', ...Object.keys(KINDS));
const drawn = fc.record({
  kind,
  uses: fc.array(fc.nat(SIZE), { minLength: 1, maxLength: 2 }),
  readsVersion: fc.boolean(),
});

/** Each package uses only earlier ones. The last is always cached, so that there is something to skip. */
export const workspaces = fc.array(drawn, { minLength: SIZE, maxLength: SIZE }).map((packages) =>
  packages.map((each, index) => ({
    ...each,
    name: `p${index}`,
    kind: index === SIZE - 1 ? 'cached' : each.kind,
    uses: index === 0 ? [] : [...new Set(each.uses.map((used) => used % index))],
  })),
);

export const hasRecipe = ({ kind }) => kind !== 'none';

function allUsedBy(packages, { uses }) {
  return [...new Set(uses.flatMap((index) => [packages[index], ...allUsedBy(packages, packages[index])]))];
}

/** A package counts by its recipe's declarations, or else by its files that git does not ignore. */
function filesReadFrom({ name, kind }) {
  if (kind === 'none' || kind === 'plain') return [`../${name}/src/a`, `../${name}/notes`];
  return [`../${name}/dist/out`, ...(kind === 'outputsOnly' ? [] : [`../${name}/src/a`])];
}

/** The files that a package's `build` reads, from the package's own directory. */
function filesReadBy(packages, own) {
  if (own.kind === 'withoutCaret') return ['src/a'];
  return ['src/a', '../../pnpm-lock.yaml', '../../package.json', ...allUsedBy(packages, own).flatMap(filesReadFrom)];
}

/** The files that a package's `build` reads and that no recipe makes, from the top of the workspace. */
export function sourcesOf(packages, name) {
  const read = filesReadBy(
    packages,
    packages.find((each) => each.name === name),
  );
  return read.filter((file) => !file.endsWith('/out')).map((file) => posix.join('packages', name, file));
}

/** The two hooks let a test act while the recipe runs: before it reads its files, and after. */
function justfileOf(packages, own) {
  const hook = (when) => `[ ! -e "$HOOKS/${own.name}.${when}" ] || sh "$HOOKS/${own.name}.${when}"`;
  const read = `{ echo {{ version }}; cat ${filesReadBy(packages, own).join(' ')} 2>&1; } | cksum > dist/out`;
  const version = own.readsVersion ? 'trim(read("../../VERSION"))' : '""';
  return `version := ${version}\n[metadata(${KINDS[own.kind]})]\nbuild:\n  @${hook('before')}; mkdir -p dist; ${read}; ${hook('after')}\n`;
}

export function filesOf(packages) {
  const files = {
    justfile: packages
      .filter(hasRecipe)
      .map(({ name }) => `mod ${name} 'packages/${name}'\n`)
      .join(''),
    '.gitignore': 'dist\n.justcache\n',
    'pnpm-workspace.yaml': 'packages: [packages/*]\n',
    'pnpm-lock.yaml': '0\n',
    'package.json': '0\n',
    VERSION: '0\n',
  };
  for (const each of packages) {
    const { name, uses } = each;
    const dependencies = Object.fromEntries(uses.map((index) => [packages[index].name, 'workspace:*']));
    files[`packages/${name}/package.json`] = JSON.stringify({ name, dependencies });
    files[`packages/${name}/src/a`] = files[`packages/${name}/notes`] = '0\n';
    if (hasRecipe(each)) files[`packages/${name}/justfile`] = justfileOf(packages, each);
  }
  return files;
}

const inPackages = (name) => Array.from({ length: SIZE }, (_, index) => `packages/p${index}/${name}`);

/** The files that a history edits. Each holds one digit, which is valid as JSON too. */
export const editedFiles = fc.oneof(
  { weight: 5, arbitrary: fc.constantFrom(...inPackages('src/a')) },
  { weight: 2, arbitrary: fc.constantFrom(...inPackages('notes')) },
  { weight: 2, arbitrary: fc.constantFrom('pnpm-lock.yaml', 'package.json', 'VERSION') },
);
