import { ancestors, fileName, parentOf } from '../system/files/paths.js';

/** With `../` if the file is above `here`, and else in full. */
export function shownPath(path: string, here: string): string {
  const levels = [...ancestors(here)].indexOf(parentOf(path)!);
  return levels < 0 ? path : '../'.repeat(levels) + fileName(path);
}
