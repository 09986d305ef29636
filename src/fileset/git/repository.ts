// What a repository knows beyond its `.gitignore` files. Only its settings and its tracked files need git to be
// installed.
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { userDirectory } from '../../system/files/directories.js';
import { statOf } from '../../system/files/files.js';
import { orUndefined } from '../../system/os-error.js';
import { HOST } from '../../system/platform.js';
import { askGit } from '../../system/process/git.js';
import { findProgram } from '../../system/process/which.js';
import { remembered } from '../../system/remembered.js';
import { nativePath } from '../paths.js';
import { type Stamp, stampChange } from '../stamp.js';
import { IndexFile } from './index-file.js';
import { Rules } from './rules.js';

/** Returns an empty text unless the path is a regular file. */
export function readIfFile(path: string, encoding: 'latin1' | 'utf8' = 'latin1'): string {
  return statOf(path)?.isFile() ? (orUndefined(() => readFileSync(nativePath(path), encoding)) ?? '') : '';
}

/** In a worktree or a submodule, `.git` is a file that names the directory. */
function gitDirectoryOf(top: string): string {
  const named = /^gitdir: (.*)/.exec(readIfFile(`${top}/.git`, 'utf8'));
  return resolve(top, named?.[1] ?? '.git');
}

/** The first of the sorted paths that does not come before `path`. */
function firstFrom(paths: readonly string[], path: string): string | undefined {
  let [low, high] = [0, paths.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (paths[middle]! < path) low = middle + 1;
    else high = middle;
  }
  return paths[low];
}

/**
 * Starting git takes longer than checking dozens of packages, and few people have either setting. Only on Linux is it
 * certain which other files git reads.
 */
function mayHaveSettings(top: string, files: readonly string[]): boolean {
  if (HOST !== 'linux' || Object.keys(process.env).some((name) => name.startsWith('GIT_CONFIG'))) return true;
  if (findProgram('git', process.env, top) !== '/usr/bin/git') return true;
  const names = /excludesfile|ignorecase|include|worktreeconfig/i;
  return ['/etc/gitconfig', ...files].some((path) => names.test(readIfFile(path)));
}

export class Repository {
  readonly ignoresCase: boolean;
  /** The rules of `info/exclude`, and then those of the user's own ignore file. */
  readonly rules: readonly Rules[];
  private readonly stamps = new Map<string, Stamp | undefined>();
  private readonly compiled = new Map<string, Rules>();
  private readonly indexFile: string;
  private indexStamp: Stamp | undefined;
  /**
   * The tracked paths in git's order, which is by bytes. git is asked for them only once a rule has matched a
   * name that may be tracked.
   */
  private tracked: readonly string[] | undefined;
  private index: IndexFile | undefined;

  /** If `top` is no repository, only the user's own ignore file applies. */
  constructor(private readonly top: string) {
    const gitDirectory = gitDirectoryOf(top);
    const shared = resolve(gitDirectory, readIfFile(`${gitDirectory}/commondir`, 'utf8').trim());
    const home = process.env['HOME'] || userDirectory('home');
    const userSettings = `${process.env['XDG_CONFIG_HOME'] || `${home}/.config`}/git`;
    const settingFiles = [`${shared}/config`, `${home}/.gitconfig`, `${userSettings}/config`];
    for (const path of settingFiles) this.dependOn(path);

    const question = ['config', '-z', '--path', '--get-regexp', '^core.(excludesfile|ignorecase)$'];
    const records = mayHaveSettings(top, settingFiles) ? askGit(top, question, 'utf8') : [];
    const setting = (name: string): string | undefined =>
      records.findLast((record) => record.startsWith(`core.${name}\n`))?.replace(/^.*\n/, '');
    this.ignoresCase = /^(?:true|yes|on|1)$/i.test(setting('ignorecase') ?? '');
    const files = [`${shared}/info/exclude`, resolve(top, setting('excludesfile') ?? `${userSettings}/ignore`)];
    for (const path of files) this.dependOn(path);
    this.rules = files.map((path) => new Rules(readIfFile(path), '', this.ignoresCase));

    this.indexFile = `${gitDirectory}/index`;
    this.indexStamp = statOf(this.indexFile);
  }

  /** The rules of an ignore file. After each recipe, jr reads the same few files again. */
  rulesOf(text: string, prefix: string): Rules {
    return remembered(this.compiled, `${prefix}\0${text}`, () => new Rules(text, prefix, this.ignoresCase));
  }

  /** Whether the path, or for a directory anything in it, is tracked. */
  tracks(path: string, isDirectory: boolean): boolean {
    if (!this.tracked && (this.index ??= new IndexFile(this.indexFile)).lacks(path)) return false;
    const tracked = (this.tracked ??= this.listTracked());
    if (firstFrom(tracked, path) === path) return true;
    return isDirectory && (firstFrom(tracked, `${path}/`)?.startsWith(`${path}/`) ?? false);
  }

  isOutdated(): boolean {
    for (const [path, stamp] of this.stamps) if (stampChange(stamp, statOf(path)) !== 'none') return true;
    const indexStamp = statOf(this.indexFile);
    if (stampChange(this.indexStamp, indexStamp) === 'none') return false;
    // Even `git status` rewrites the index, so the lists of tracked files are compared too.
    if (!this.tracked && this.index?.hasGainedName()) return true;
    if (this.tracked && this.listTracked().join('\0') !== this.tracked.join('\0')) return true;
    this.indexStamp = indexStamp;
    return false;
  }

  private dependOn(path: string): void {
    this.stamps.set(path, statOf(path));
  }

  private listTracked(): string[] {
    return statOf(this.indexFile) ? askGit(this.top, ['ls-files', '-z'], 'latin1') : [];
  }
}
