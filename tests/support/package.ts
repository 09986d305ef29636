// jr's npm package as a user gets it, and the commands that the manual gives for installing it.
import { execFileSync } from 'node:child_process';
import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { version } from '../../package.json';
import { page } from './manual.js';
import { ROOT } from './project.js';

export const TARBALL = `jr-${version}.tgz`;

/** The environment without the settings that `npm test` adds to it. */
export function withoutNpmSettings() {
  return Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^npm_(?!config_(registry|cache|userconfig)$)/i.test(name)),
  );
}

/** Copies the last build to `directory`. The copy's own build does nothing, so that packing it is quick. */
export function copyOfPackage(directory) {
  // Other tests add and drop code caches meanwhile.
  const isBuilt = (path) => !/[\\/]dist[\\/](?:jr(?:\.exe)?|cache)$/.test(path);
  for (const part of ['bin', 'dist', 'LICENSE', 'README.md', 'package.json', 'scripts/hide-prepare.js'])
    cpSync(join(ROOT, part), join(directory, part), { recursive: true, filter: isBuilt });
  writeFileSync(join(directory, 'scripts/prepare.js'), '');
  return directory;
}

/** Returns the path of the tarball. */
export function pack(directory) {
  execFileSync('npm', ['pack', '--silent'], { cwd: directory, env: withoutNpmSettings() });
  return join(directory, TARBALL);
}

function fillIn(commands, values) {
  return commands.replace(/VERSION|URL|TARGET/g, (name) => ({ VERSION: version, ...values })[name]);
}

/** The `sh` block below that heading of docs/install.md, with `values` in place of its words in capitals. */
export function commandsUnder(heading, values = {}) {
  const section = page('docs/install.md')
    .split(/^#+ /m)
    .find((text) => text.startsWith(`${heading}\n`));
  return fillIn(/^```sh\n([^]*?)^```$/m.exec(section)[1], values);
}

/** The command of each package manager in the table of docs/install.md. */
export function commandsByManager() {
  const rows = page('docs/install.md').matchAll(/^\| (\w+) \| `(.*\.tgz)` \|$/gm);
  return Object.fromEntries(Array.from(rows, ([, manager, command]) => [manager, fillIn(command)]));
}
