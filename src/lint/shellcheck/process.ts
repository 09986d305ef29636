// Runs ShellCheck on many scripts at once.
import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { JrError } from '../../diagnostics/error.js';
import { joinPath } from '../../system/files/paths.js';
import { temporaryDirectory } from '../../system/files/temporary.js';
import { attempt, orUndefined } from '../../system/os-error.js';
import { findProgram } from '../../system/process/which.js';

/** Lines and columns count from one, in code points. */
export interface Stretch {
  readonly line: number;
  readonly column: number;
  readonly endLine: number;
  readonly endColumn: number;
}

/** A finding in ShellCheck's `json1` format. The name of its file is the index of its script. */
export interface Comment extends Stretch {
  readonly file: string;
  readonly code: number;
  readonly level: 'error' | 'warning' | 'info' | 'style';
  readonly message: string;
}

/** Their names must fit the 32,767 characters of a Windows command line. */
const FILES_PER_PROCESS = 5000;

export function findShellCheck(): string | undefined {
  return findProgram('shellcheck', process.env, process.cwd());
}

/** Not through execa, which would install signal handlers in a program that uses the library. */
function run(program: string, files: readonly string[], cwd: string): Promise<Comment[]> {
  return new Promise((resolve, reject) => {
    const options = { cwd, maxBuffer: Infinity, windowsHide: true };
    execFile(program, ['--format=json1', ...files], options, (error, output, errors) => {
      const comments = orUndefined(() => (JSON.parse(output) as { comments?: Comment[] }).comments);
      const cause =
        errors.trim().split('\n')[0] || `it gave no report, and ended with ${error?.signal ?? error?.code ?? 0}`;
      if (Array.isArray(comments)) resolve(comments);
      else
        reject(
          new JrError(`ShellCheck failed: ${cause}`, { help: `jr ran \`${program}\`, and needs version 0.7 or later` }),
        );
    });
  });
}

/** `settings` is the text of a `.shellcheckrc`. */
export async function runShellCheck(
  program: string,
  scripts: readonly string[],
  settings: string | undefined,
): Promise<Comment[]> {
  const doing = 'write the scripts for ShellCheck to a temporary directory';
  const directory = attempt(doing, () => temporaryDirectory());
  try {
    const names = scripts.map((_, index) => String(index));
    attempt(doing, () => {
      for (const [index, script] of scripts.entries()) writeFileSync(joinPath(directory.path, names[index]!), script);
      if (settings !== undefined) writeFileSync(joinPath(directory.path, '.shellcheckrc'), settings);
    });
    let comments: Comment[] = [];
    for (let from = 0; from < names.length; from += FILES_PER_PROCESS)
      comments = comments.concat(await run(program, names.slice(from, from + FILES_PER_PROCESS), directory.path));
    return comments;
  } finally {
    directory.remove();
  }
}
