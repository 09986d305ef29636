import { JrError } from '../../diagnostics/error.js';
import type { Call } from './command.js';
import type { Interpreter } from './interpreters.js';
import { processCallFor } from './start.js';
import { findGitProgram, missingProgramHelp } from './windows/git.js';
import { findWindowsProgram } from './windows/lookup.js';
import { type Machine, thisMachine } from './windows/machine.js';

async function runCygpath(
  cygpath: string,
  words: readonly string[],
  cwd: string,
): Promise<{ failed: boolean; stdout: string; exitCode?: number }> {
  const { program, args, verbatimName } = processCallFor({ program: cygpath, args: words }, process.env);
  const { execa } = await import('execa');
  const verbatim = { argv0: verbatimName!, windowsVerbatimArguments: true };
  return execa(program, args, { cwd, stdin: 'ignore', reject: false, ...verbatim });
}

/** The Unix form of a path. Without `cygpath` on PATH just leaves the path as it is, so Git's is not looked for. */
export async function unixPath(cygpath: string, path: string, cwd: string): Promise<string> {
  if (!findWindowsProgram(cygpath, process.env, thisMachine())) return path;
  const { failed, stdout } = await runCygpath(cygpath, ['--unix', path], cwd);
  return failed ? path : stdout;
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
  const need = `needs cygpath to translate \`${interpreter.program}\``;
  if (!onPath && !fromGit)
    throw new JrError(`${need}, but \`${cygpath}\` was not found`, {
      help: missingProgramHelp(cygpath),
    });
  const { program, args } = fromGit ? avoidingWsl(interpreter, machine) : interpreter;
  const { failed, stdout, exitCode } = await runCygpath(cygpath, ['--windows', program], cwd);
  if (failed) {
    const how = exitCode === undefined ? 'could not be started' : `failed with exit code ${exitCode}`;
    throw new JrError(`${need}, but \`${cygpath}\` ${how}`);
  }
  return { program: stdout, args, tools: fromGit?.tools };
}
