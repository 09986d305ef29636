// Asks git what has changed since a commit. Any doubt is an error, since an empty answer would pass for "nothing".
import { JrError } from '../diagnostics/error.js';
import { decodeName } from '../fileset/paths.js';
import { realPath } from '../system/files/files.js';
import { type GitAnswer, recordsIn, runGit } from '../system/process/git.js';
import { gitTopOf } from './top.js';

const [LINK_MODE, SUBMODULE_MODE] = ['120000', '160000'];
const ON_ACTIONS = 'or on GitHub Actions check out with `fetch-depth: 0`';
const FETCH_HISTORY = `this clone is shallow: run \`git fetch --unshallow\`, ${ON_ACTIONS}`;
/** The names of branches that a shell takes without quotes. */
const BRANCH_NAME = /^\w+(?:[-./]\w+)*$/;
const NO_BRANCH = /^(?:[\da-f]{7,}|refs\/.*|(?:.*\/)?HEAD)$/;

/** Paths are from the top of the repository. */
export interface GitChanges {
  readonly top: string;
  /** The commit with which the files on disk were compared. */
  readonly base: string;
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
  if (failed) throw new JrError(`\`--since\` needs git, which failed in \`${directory}\`: ${complaint}`);
  return output;
}

async function isShallow(top: string): Promise<boolean> {
  return (await askOrFail(top, ['rev-parse', '--is-shallow-repository'])).trim() === 'true';
}

async function commitOf(top: string, ref: string): Promise<string | undefined> {
  const { failed, output } = await ask(top, [
    'rev-parse',
    '--verify',
    '--quiet',
    '--end-of-options',
    `${ref}^{commit}`,
  ]);
  return failed || !/^[\da-f]+\n$/.test(output) ? undefined : output.trim();
}

async function helpOnUnknown(top: string, ref: string): Promise<string> {
  const isCut = await isShallow(top);
  const remotes = (await askOrFail(top, ['remote'])).split('\n').filter(Boolean);
  for (const remote of remotes)
    if (await commitOf(top, `${remote}/${ref}`)) return `did you mean \`--since ${remote}/${ref}\`?`;

  const named = remotes.find((remote) => ref.startsWith(`${remote}/`));
  const remote = named ?? remotes.find((each) => each === 'origin') ?? remotes[0];
  const branch = named === undefined ? ref : ref.slice(named.length + 1);
  if (remote === undefined || !BRANCH_NAME.test(branch) || NO_BRANCH.test(ref))
    return isCut ? FETCH_HISTORY : 'name a branch, a tag or a commit, as in `--since origin/main`';
  // A clone of one branch keeps no other under its name, unless the command says where the branch is to go.
  const fetch = `git fetch ${isCut ? '--unshallow ' : ''}${remote} ${branch}:refs/remotes/${remote}/${branch}`;
  const command = named
    ? `fetch it with \`${fetch}\``
    : `if it is a branch of \`${remote}\`, run \`${fetch}\` and use \`--since ${remote}/${branch}\``;
  return isCut ? `${command}, ${ON_ACTIONS}` : command;
}

async function mergeBase(top: string, ref: string): Promise<string> {
  const commit = await commitOf(top, ref);
  if (commit === undefined)
    throw new JrError(`git knows no commit \`${ref}\``, { help: await helpOnUnknown(top, ref) });
  const base = await ask(top, ['merge-base', commit, 'HEAD']);
  if (!base.failed) return base.output.trim();
  throw new JrError(`git finds no commit that \`${ref}\` and \`HEAD\` have in common`, {
    help: (await isShallow(top)) ? FETCH_HISTORY : undefined,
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
  return { top, base, paths, wholes, links };
}

/** The contents that the files have in a commit, or undefined for each that the commit lacks. */
export async function filesAt(commit: string, top: string, paths: readonly string[]): Promise<(Buffer | undefined)[]> {
  // git reads one name from each line, and gives up at a name that lies outside the repository.
  const isAsked = (path: string): boolean => !/[\r\n]|^\.\.\//.test(path);
  const input = paths.filter(isAsked).map((path) => `${commit}:./${path}\n`);
  const answer = await runGit(top, ['cat-file', '--batch'], input.join(''));
  if (!answer || answer.failed)
    throw new JrError(`\`--since\` needs git, which failed in \`${top}\`: ${answer?.complaint}`);
  const output = Buffer.from(answer.stdout);
  let start = 0;
  return paths.map((path) => {
    if (!isAsked(path)) return undefined;
    const end = output.indexOf('\n', start);
    const [, kind, size] = /^[\da-f]+ (\w+) (\d+)$/.exec(output.toString('latin1', start, end)) ?? [];
    start = size === undefined ? end + 1 : end + Number(size) + 2;
    return kind === 'blob' ? output.subarray(end + 1, start - 1) : undefined;
  });
}
