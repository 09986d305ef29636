// Files that editors, file managers and jr itself put among a project's own. They matter only if they are asked for.

const SCRATCH_NAMES: readonly RegExp[] = [
  // Backups of Vim, Emacs and gedit, and Vim's undo files.
  /~$/,
  // Swap files of Vim and nano, and the numbers with which Vim tests a directory.
  /^\.(?:.*\.)?s[vw][a-z]$|^\..*\.swpx$|\.sw[opx]$/,
  /^(?:4913|5036|5159|5282)$/,
  // Emacs's automatic saves, locks and checked copies.
  /^#.*#$|^\.#|^flycheck_|_flymake\.\w+$/,
  // JetBrains, Kate, GNOME, Sublime Text, VS Code, Helix and browsers.
  /___jb_(?:tmp|old|bak)___$|\.kate-swp$|^\.goutputstream-|^\.subl.*\.tmp$|\.vsctmp$|\.bck$|\.crswap$/,
  // LibreOffice and Microsoft Office.
  /^\.~lock\.|^~\$/,
  // Finder and Explorer, and deleted files that are still open on NFS and FUSE.
  /^\.DS_Store$|^\._|^Thumbs\.db$|^\.nfs[\da-f]{8,}$|^\.fuse_hidden/,
];

const SCRATCH = new RegExp(SCRATCH_NAMES.map(({ source }) => source).join('|'), 's');

export function isScratch(name: string): boolean {
  return SCRATCH.test(name);
}

/** Other version control systems' own directories. */
export function isOtherRepository(name: string): boolean {
  return name === '.hg' || name === '.jj' || name === '.sl' || name === '.svn';
}
