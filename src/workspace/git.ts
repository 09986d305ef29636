// Asks git what has changed since a commit. Any doubt is an error, since an empty answer would pass for "nothing".
import { JrError } from '../diagnostics/error.js';
import { decodeName } from '../fileset/paths.js';
import { realPath } from '../system/files/files.js';
import { type GitAnswer, recordsIn, runGit } from '../system/process/git.js';
import { gitTopOf } from './top.js';

const [LINK_MODE, SUBMODULE_MODE] = ['120000', '160000'];

/** Paths are from the top of the repository. */
export interface GitChanges {
  readonly top: string;
  readonly paths: readonly string[];
  /** Those of them that may stand for many files: submodules, other repositories and symlinks. */
  readonly wholes: readonly string[];
  /** Every symlink that git tracks. */
  readonly links: readonly string[];
}

async function ask(directory: string, args: readonly string[]): Promise<GitAnswer & { readonly output: string }> {
  const answer = await runGit(directory, args);
  if (!answer) throw new JrError('`--since` needs git, which is not on PATH');
  return { ...answer, output: decodeName(answer.stdout) };
}

async function askOrFail(directory: string, args: readonly string[]): Promise<string> {
  const { failed, output, complaint } = await ask(directory, args);
  if (failed) throw new JrError(`\`--since\` cannot ask git about \`${directory}\`: ${complaint}`);
  return output;
}

async function mergeBase(top: string, ref: string): Promise<string> {
  const isShallow = async (): Promise<boolean> =>
    (await askOrFail(top, ['rev-parse', '--is-shallow-repository'])).trim() === 'true';
  const fetchMore =
    'this clone is shallow: run `git fetch --unshallow`, or on GitHub Actions check out with `fetch-depth: 0`';
  const commit = await ask(top, ['rev-parse', '--verify', '--quiet', '--end-of-options', `${ref}^{commit}`]);
  if (commit.failed || !/^[\da-f]+\n$/.test(commit.output))
    throw new JrError(`git knows no commit \`${ref}\``, {
      help: (await isShallow()) ? fetchMore : 'name a branch, a tag or a commit, as in `--since origin/main`',
    });
  const base = await ask(top, ['merge-base', commit.output.trim(), 'HEAD']);
  if (!base.failed) return base.output.trim();
  throw new JrError(`git finds no commit that \`${ref}\` and \`HEAD\` have in common`, {
    help: (await isShallow()) ? fetchMore : undefined,
  });
}

/** What differs between the merge base and the files on disk. A renamed file counts under both its names. */
export async function gitChangesSince(ref: string, directory: string): Promise<GitChanges> {
  // Outside a checkout, git's own complaint becomes the error.
  const top = gitTopOf(realPath(directory)) ?? directory;
  const base = await mergeBase(top, ref);
  const diff = ['diff', '--raw', '-z', '--relative', '--no-renames', '--ignore-submodules=none', base, '--'];
  const [changed, untracked, tracked] = await Promise.all([
    // Without this setting, a file that has only been touched would count.
    askOrFail(top, ['-c', 'diff.autoRefreshIndex=true', ...diff]).then(recordsIn),
    askOrFail(top, ['ls-files', '-z', '--others', '--exclude-standard']).then(recordsIn),
    askOrFail(top, ['ls-files', '-z', '--stage']).then(recordsIn),
  ]);
  const paths = untracked.map((path) => path.replace(/\/$/, ''));
  const wholes = paths.filter((_, index) => untracked[index]!.endsWith('/'));
  for (let index = 0; index < changed.length; index += 2) {
    const path = changed[index + 1]!;
    const modes = changed[index]!.slice(1).split(' ', 2);
    paths.push(path);
    if (modes.includes(LINK_MODE) || modes.includes(SUBMODULE_MODE)) wholes.push(path);
  }
  const links = tracked.filter((entry) => entry.startsWith(LINK_MODE)).map((entry) => entry.replace(/^.*?\t/s, ''));
  return { top, paths, wholes, links };
}
