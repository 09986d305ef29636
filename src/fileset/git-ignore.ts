import { existsSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import ignore, { type Ignore } from 'ignore';
import { userDirectory } from '../system/files/directories.js';
import { orUndefined } from '../system/os-error.js';
import { ancestors } from '../system/files/paths.js';

/** The user's own ignore file, wherever git's configuration puts it. */
async function globalIgnoreFile(directory: string): Promise<string> {
  const { execa } = await import('execa');
  const { stdout } = await execa('git', ['config', '--path', 'core.excludesFile'], {
    cwd: directory,
    stdin: 'ignore',
    reject: false,
  });
  return stdout || `${process.env['XDG_CONFIG_HOME'] || `${userDirectory('home')}/.config`}/git/ignore`;
}

/** Tells whether git ignores a path below `directory`. Paths are absolute, with forward slashes. */
export async function gitIgnores(directory: string): Promise<(path: string, isDirectory: boolean) => boolean> {
  const top = [...ancestors(directory)].find((ancestor) => existsSync(`${ancestor}/.git`)) ?? directory;
  const repositoryWide = [await globalIgnoreFile(directory), `${top}/.git/info/exclude`];
  const rules = new Map<string, Ignore>();
  const rulesIn = (holder: string): Ignore => {
    const files = [...(holder === top ? repositoryWide : []), `${holder}/.gitignore`];
    if (!rules.has(holder))
      rules.set(
        holder,
        ignore({ ignorecase: false, allowRelativePaths: true }).add(
          files.map((file) => orUndefined(() => readFileSync(file, 'utf8')) ?? '').join('\n'),
        ),
      );
    return rules.get(holder)!;
  };
  return (path, isDirectory) => {
    // The nearest file with a rule for the path decides.
    for (const holder of ancestors(posix.dirname(path))) {
      const { ignored, unignored } = rulesIn(holder).test(posix.relative(holder, path) + (isDirectory ? '/' : ''));
      if (ignored || unignored || holder === top) return ignored;
    }
    return false;
  };
}
