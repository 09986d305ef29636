// An archive's names are relative to the recipe's directory, and start with `../` for outputs above it.
import { posix } from 'node:path';
import { escapeControls } from '../../diagnostics/text.js';
import { childPath } from '../../fileset/paths.js';
import { HOST } from '../../system/platform.js';

/** Matches an empty, `.` or `..` part of a name. A name without such a part needs no normalising. */
const ODD_PART = /(?:^|\/)\.{0,2}(?:\/|$)/;

/** A tar record for a name or target that is not UTF-8: both as JSON, in which lone surrogates survive. */
export const RAW_NAMES = 'JR.names';

export function nameOf(path: string, directory: string): string {
  const prefix = childPath(directory, '');
  // The added slash roots a path that starts with a drive letter.
  return path.startsWith(prefix) ? path.slice(prefix.length) : posix.relative(`/${directory}`, `/${path}`) || '.';
}

/** Returns undefined unless `name` is exactly what `nameOf` gives for some path. */
export function pathOf(name: string, directory: string): string | undefined {
  if (HOST === 'windows' && /[\\:]/.test(name)) return undefined;
  if (!ODD_PART.test(name)) return childPath(directory, name);
  const path = posix.join(directory, name);
  return !name.endsWith('/') && nameOf(path, directory) === name ? path : undefined;
}

/** Makes a name safe for a message. A name from an archive may hold anything, such as a terminal's escape codes. */
export function shown(name: string): string {
  return `\`${escapeControls(name)}\``;
}
