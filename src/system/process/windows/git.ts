// Git for Windows brings `sh`, `bash` and `cygpath`, but its installer leaves them off PATH.
import { cleanPath, joinPath, parentOf } from '../../files/paths.js';
import { pathDirectories, variableOf } from '../../platform.js';
import { endingsToTry } from './lookup.js';
import type { Machine } from './machine.js';

export interface GitProgram {
  readonly path: string;
  /** Git's `usr\bin`, which has the tools that shell commands expect. */
  readonly tools: string;
}

/** Where the installer and Scoop put Git: a variable, and a path below its directory. */
const USUAL_FOLDERS = [
  ['ProgramFiles', 'Git'],
  ['ProgramW6432', 'Git'],
  ['ProgramFiles(x86)', 'Git'],
  ['LOCALAPPDATA', 'Programs\\Git'],
  ['SCOOP', 'apps\\git\\current'],
  ['USERPROFILE', 'scoop\\apps\\git\\current'],
] as const;

export function comesWithGit(program: string): boolean {
  return /^(?:sh|bash|cygpath)(?:\.exe)?$/i.test(program);
}

function join(base: string, path: string): string {
  return cleanPath(joinPath(base, path, 'windows'), 'windows');
}

function programIn(directory: string, name: string, machine: Machine): string | undefined {
  return ['.exe', ...endingsToTry(machine)].map((ending) => join(directory, name + ending)).find(machine.isFile);
}

/** The folders that may be an installation, the likeliest first. */
function* installations(machine: Machine): Generator<string> {
  const { env, cwd } = machine;
  for (const entry of pathDirectories(env, 'windows')) {
    const directory = join(cwd, entry);
    if (entry === '' || !programIn(directory, 'git', machine)) continue;
    // It is in `cmd`, `bin` or `mingw64\bin`.
    const parent = parentOf(directory, 'windows') ?? directory;
    yield parent;
    yield parentOf(parent, 'windows') ?? parent;
  }
  for (const [variable, below] of USUAL_FOLDERS) {
    const base = variableOf(env, variable, 'windows');
    if (base) yield join(base, below);
  }
}

/** Git's copy of `sh`, `bash` or `cygpath`. */
export function findGitProgram(program: string, machine: Machine): GitProgram | undefined {
  if (!comesWithGit(program)) return undefined;
  const name = program.toLowerCase().replace(/\.exe$/, '');
  for (const root of installations(machine)) {
    const tools = join(root, 'usr\\bin');
    const path = programIn(tools, name, machine) ?? programIn(join(root, 'bin'), name, machine);
    if (path) return { path, tools };
  }
  return undefined;
}

/** What to do about a program that was found neither on PATH nor with Git. */
export function missingProgramHelp(program: string): string | undefined {
  if (!comesWithGit(program)) return undefined;
  const install = `install Git for Windows (\`winget install Git.Git\`), which has \`${program}\``;
  return /^cygpath/i.test(program)
    ? `${install}, or say where it is with \`--cygpath\``
    : `${install}, or choose another shell: \`set windows-shell := ["powershell.exe", "-NoLogo", "-Command"]\``;
}
