import { JrError } from '../../diagnostics/error.js';

/** Translates a path between its Unix and Windows forms. */
export async function cygpath(
  program: string,
  direction: '--unix' | '--windows',
  path: string,
  cwd: string,
): Promise<string> {
  const { execa } = await import('execa');
  const result = await execa(program, [direction, path], { cwd, stdin: 'ignore', reject: false });
  if (result.failed)
    throw new JrError(`\`${program}\` could not translate \`${path}\``, {
      help: 'Git for Windows and Cygwin provide `cygpath`; `--cygpath` says where it is',
    });
  return result.stdout;
}
