// A tool that writes among the sources, as Python does with `__pycache__`, makes a recipe run again and again.
import type { Snapshot } from '../../fileset/snapshot.js';
import { type DeclaredFiles, INPUT_PERMISSIONS } from '../recipe/declared-files.js';

export const IGNORED_HINT = '; git ignores the file, so `jr:cache` or `jr:gitignore` would leave it out of the inputs';

/** What to add to a reason, if the inputs differ only in files that git ignores. Otherwise the text is empty. */
export function hintOnIgnoredInputs(files: DeclaredFiles, before: Snapshot, after: Snapshot): string {
  const changes = [...before.differences(after, INPUT_PERMISSIONS)];
  const areIgnored = changes.length > 0 && changes.every(({ name }) => files.isIgnoredInput(files.pathOf(name)));
  return areIgnored ? IGNORED_HINT : '';
}
