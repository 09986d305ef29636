// Files that editors and file managers put among a project's own. They count only if a pattern asks for them.

const FOLDER_NOTES = /^(?:\.DS_Store|Thumbs\.db)$/;

/** A name that a source file might have does not belong here, since leaving out a source would give a wrong skip. */
const SCRATCH_NAMES: readonly RegExp[] = [
  FOLDER_NOTES,
  // Backups of Vim, Emacs and gedit, and Vim's undo files.
  /~$/,
  // Swap files of Vim and nano.
  /^\.(?:.*\.)?sw[g-p]$|^\..*\.swpx$|\.sw[opx]$/,
  // Emacs's automatic saves and locks.
  /^#.*#$|^\.#/,
  // JetBrains, Kate, GNOME, Sublime Text, VS Code, Helix and browsers.
  /___jb_(?:tmp|old|bak)___$|\.kate-swp$|^\.goutputstream-|^\.subl.*\.tmp$|\.vsctmp$|\.bck$|\.crswap$/,
  // LibreOffice and Microsoft Office.
  /^\.~lock\.|^~\$/,
  // macOS's extended attributes on other file systems, and deleted files that are still open on NFS and FUSE.
  /^\._|^\.nfs[\da-f]{8,}$|^\.fuse_hidden/,
];

const SCRATCH = new RegExp(SCRATCH_NAMES.map(({ source }) => source).join('|'), 's');

/** The numbers with which Vim tests a directory, and the copies that Emacs checks, last only a moment. */
const FLEETING = /^(?:4913|5036|5159|5282)$|^flycheck_|_flymake\.\w+$/;

/** Whether this is the file in which Finder or Explorer remembers how to show a folder. */
export function isFolderNote(name: string): boolean {
  return FOLDER_NOTES.test(name);
}

/** Whether this is the file in which tsc remembers what it has built. */
export function isBuildInfo(name: string): boolean {
  return name.endsWith('.tsbuildinfo') || name.endsWith('tsbuildinfo.json');
}

export function isObjectFile(name: string): boolean {
  return name.endsWith('.o') || name.endsWith('.obj');
}

export function isScratch(name: string): boolean {
  return SCRATCH.test(name);
}

/** Whether a file with this name is an input only if a pattern asks for it. */
export function isNoInput(name: string): boolean {
  return isScratch(name) || isBuildInfo(name);
}

/** Whether a file with this name restarts a watch only if a pattern asks for it. */
export function isNotWatched(name: string): boolean {
  return isNoInput(name) || FLEETING.test(name);
}

/** Other version control systems' own directories. */
export function isOtherRepository(name: string): boolean {
  return name === '.hg' || name === '.jj' || name === '.sl' || name === '.svn';
}
