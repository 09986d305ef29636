// Puts the standalone executable that has just been built on PATH, or into the directory that is given.
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { causeOf } from '../src/system/os-error.js';
import { DIST } from './bundling.js';
import { chooseDirectory, install, userPath } from './release/install.js';
import { executableName, hostTarget } from './release/targets.js';

function main(): void {
  const { PATH = '', INIT_CWD = '.', npm_config_global_prefix: prefix } = process.env;
  const given = process.argv[2];
  const path = userPath(PATH);
  const npmDirectory = prefix && (process.platform === 'win32' ? prefix : join(prefix, 'bin'));
  const directory = given === undefined ? chooseDirectory(path, homedir(), npmDirectory) : resolve(INIT_CWD, given);
  try {
    console.log(install(join(DIST, executableName('jr', hostTarget())), directory, path).join('\n'));
  } catch (error) {
    console.error(`error: cannot install into ${directory}: ${causeOf(error)}`);
    process.exitCode = 1;
  }
}

main();
