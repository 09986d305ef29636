// just looks for a program in two rounds: one of its own, then that of Rust's standard library.
// Neither knows the recipe's working directory, and only the second knows its PATH.
import { cleanPath, extensionOf, joinPath } from '../../files/paths.js';
import { type Environment, pathDirectories, variableOf } from '../../platform.js';
import { type Machine, systemDirectory, windowsDirectory } from './machine.js';

const DEFAULT_ENDINGS = '.COM;.EXE;.BAT;.CMD';

export function isBareName(program: string): boolean {
  return !/[\\/]/.test(program);
}

function existing(path: string, machine: Machine): string | undefined {
  const absolute = cleanPath(joinPath(machine.cwd, path, 'windows'), 'windows');
  return machine.isFile(absolute) ? absolute : undefined;
}

export function endingsToTry({ env }: Machine): string[] {
  const listed = (variableOf(env, 'PATHEXT', 'windows') ?? DEFAULT_ENDINGS).split(';');
  return listed.filter((ending) => ending.startsWith('.'));
}

/** The first round: the name with the ending and directory that PATHEXT and jr's own PATH give it, or else as it is. */
export function completeName(program: string, machine: Machine): string {
  const directories = isBareName(program) ? ['', ...pathDirectories(machine.env, 'windows')] : [''];
  const endings = extensionOf(program, 'windows') === undefined ? endingsToTry(machine) : [''];
  for (const directory of directories) {
    for (const ending of endings) {
      const candidate = joinPath(directory, program + ending, 'windows');
      if (existing(candidate, machine)) return candidate;
    }
  }
  return program;
}

/** The second round: the file that a completed name means, for a process whose environment is `env`. */
export function locateProgram(name: string, env: Environment, machine: Machine): string | undefined {
  if (!isBareName(name)) {
    const withEnding = /\.exe$/i.test(name) ? undefined : existing(`${name}.exe`, machine);
    return withEnding ?? existing(name, machine);
  }
  const file = name.includes('.') ? name : `${name}.exe`;
  const isPathChanged = variableOf(env, 'PATH', 'windows') !== variableOf(machine.env, 'PATH', 'windows');
  const directories = [
    ...(isPathChanged ? pathDirectories(env, 'windows') : []),
    systemDirectory(machine.env),
    windowsDirectory(machine.env),
    ...pathDirectories(machine.env, 'windows'),
  ];
  for (const directory of directories) {
    const found = directory === '' ? undefined : existing(joinPath(directory, file, 'windows'), machine);
    if (found) return found;
  }
  return undefined;
}

/** Both rounds. */
export function findWindowsProgram(program: string, env: Environment, machine: Machine): string | undefined {
  return locateProgram(completeName(program, machine), env, machine);
}
