import { isFile } from '../../files/files.js';
import { joinPath } from '../../files/paths.js';
import { type Environment, variableOf } from '../../platform.js';

/** What finding a program on Windows depends on, as data, so that the rules can be tested on any system. */
export interface Machine {
  /** jr's own environment, not that of a recipe. */
  readonly env: Environment;
  /** jr's own working directory, not that of a recipe. */
  readonly cwd: string;
  readonly isFile: (path: string) => boolean;
}

export function thisMachine(): Machine {
  return { env: process.env, cwd: process.cwd(), isFile };
}

export function windowsDirectory(env: Environment): string {
  return variableOf(env, 'SystemRoot', 'windows') || 'C:\\Windows';
}

export function systemDirectory(env: Environment): string {
  return joinPath(windowsDirectory(env), 'system32', 'windows');
}
