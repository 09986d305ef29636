// Builds jr when npm installs it from a checkout or a git URL. Plain JavaScript, because it may have to install tsx.
//
// For `npm install --global <git URL>`, npm prepares the clone with a second, nested install that
// inherits `--global`. That one installs no build tools, and links the temporary clone into the global
// folder, where the real install would then unpack through the link and vanish with the clone.
'use strict';
const { execFileSync } = require('node:child_process');
const { existsSync, lstatSync, mkdirSync, realpathSync, unlinkSync } = require('node:fs');
const { basename, join } = require('node:path');

const ROOT = realpathSync(join(__dirname, '..'));

/**
 * @param {string[]} args
 * @returns {string}
 */
function npm(...args) {
  return execFileSync(process.execPath, [String(process.env['npm_execpath']), ...args], {
    cwd: ROOT,
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'inherit'],
  });
}

/** @returns {void} */
function removeLinkToClone() {
  const installed = join(npm('root', '--global').trim(), 'jr');
  if (
    !lstatSync(installed, { throwIfNoEntry: false })?.isSymbolicLink() ||
    !existsSync(installed) ||
    realpathSync(installed) !== ROOT
  )
    return;
  unlinkSync(installed);
  mkdirSync(installed);
}

const local = ['--global=false', '--location=project', `--prefix=${ROOT}`];
const hasTools = existsSync(join(ROOT, 'node_modules', 'esbuild'));
if (!hasTools) npm('ci', ...local, '--include=dev', '--ignore-scripts');
npm('run', 'build', ...local);
// npm prepares the clone once more in order to pack it, and by then the nested install is over.
if (hasTools && basename(ROOT).startsWith('git-clone')) removeLinkToClone();
