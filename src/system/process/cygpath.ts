import { JrError } from '../../diagnostics/error.js';
import type { Call } from './command.js';
import { runHelper } from './helper.js';
import type { Interpreter } from './interpreters.js';
import { findGitProgram, missingProgramHelp } from './windows/git.js';
import { findWindowsProgram } from './windows/lookup.js';
import { type Machine, thisMachine } from './windows/machine.js';

/** Undefined if `cygpath` fails. */
async function translate(cygpath: string, args: readonly string[], cwd: string): Promise<string | undefined> {
  const result = await runHelper(
    { program: cygpath, args },
    { cwd, env: process.env, stdio: ['ignore', 'pipe', 'ignore'] },
  ).catch(() => undefined);
  return result?.exit.code === 0 ? result.output : undefined;
}

/** The Unix form of a path. Without `cygpath` on PATH just leaves the path as it is, so Git's is not looked for. */
export async function unixPath(cygpath: string, path: string, cwd: string): Promise<string> {
  if (!findWindowsProgram(cygpath, process.env, thisMachine())) return path;
  return (await translate(cygpath, ['--unix', path], cwd)) ?? path;
}

/** Git's `env` would find WSL's `bash` before Git's own, and that one cannot open a Windows path. */
export function avoidingWsl(interpreter: Interpreter, machine: Machine): Interpreter {
  if (!interpreter.program.endsWith('/bin/env') || interpreter.args[0]?.trim() !== 'bash') return interpreter;
  const bash = findWindowsProgram('bash', machine.env, machine) ?? '';
  return /\\(?:system32|WindowsApps)\\bash\.exe$/i.test(bash) ? { program: '/usr/bin/bash', args: [] } : interpreter;
}

/** The call for a shebang whose program is a Unix path. */
export async function nativeInterpreter(cygpath: string, interpreter: Interpreter, cwd: string): Promise<Call> {
  const machine = thisMachine();
  const onPath = findWindowsProgram(cygpath, machine.env, machine);
  const fromGit = onPath ? undefined : findGitProgram(cygpath, machine);
  if (!onPath && !fromGit)
    throw new JrError(`needs \`${cygpath}\` to translate \`${interpreter.program}\`, but it was not found`, {
      help: missingProgramHelp(cygpath),
    });
  const { program, args } = fromGit ? avoidingWsl(interpreter, machine) : interpreter;
  const native = await translate(cygpath, ['--windows', program], cwd);
  if (native === undefined) throw new JrError(`needs \`${cygpath}\` to translate \`${program}\`, but it failed`);
  return { program: native, args, tools: fromGit?.tools };
}
