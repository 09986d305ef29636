// The project's `.shellcheckrc`, and which of ShellCheck's findings jr shows only if that file asks for them.
import { readText } from '../../load/read-source.js';
import { isFile } from '../../system/files/files.js';
import { ancestors, joinPath } from '../../system/files/paths.js';
import type { Comment } from './process.js';

/** Recipes split words on purpose, and their authors know the names of their files. */
const ABOUT_SPLITTING = [2012, 2035, 2046, 2048, 2086, 2206, 2207, 2223, 2231];
/** A `$` that another program is meant to read, as in `awk '…'` and `ssh host "…"`. */
const ABOUT_QUOTED_TEXT = [2016, 2029];
/** `ps | grep`, `a && b || c`, `tr a-z A-Z`, escapes in `echo`, a variable in a format, `cd ..` and a plain `read`. */
const ABOUT_HABITS = [2009, 2015, 2018, 2019, 2028, 2059, 2103, 2162];
/** ShellCheck takes a function that only a `trap` or an interpolation calls for dead code. */
const ABOUT_DEAD_CODE = [2317, 2329];
const OFF_BY_DEFAULT = new Set([...ABOUT_SPLITTING, ...ABOUT_QUOTED_TEXT, ...ABOUT_HABITS, ...ABOUT_DEAD_CODE]);

/** The findings about style that `enable=` can ask for by the name of one of ShellCheck's optional checks. */
const OPTIONAL_STYLE: ReadonlyMap<number, string> = new Map([
  [2002, 'useless-use-of-cat'],
  [2243, 'avoid-nullary-conditions'],
  [2244, 'avoid-nullary-conditions'],
  [2248, 'quote-safe-variables'],
  [2250, 'require-variable-braces'],
  [2292, 'require-double-brackets'],
  [2335, 'avoid-negated-conditions'],
]);

export interface ShellCheckSettings {
  readonly text: string;
  /** The codes, without `SC`, and the names that follow `enable=`. */
  readonly enabled: ReadonlySet<string>;
}

/** ShellCheck looks for this file beside each script, which here is not in the project. */
export function settingsAbove(directory: string): ShellCheckSettings | undefined {
  const path = [...ancestors(directory)]
    .flatMap((ancestor) => [joinPath(ancestor, '.shellcheckrc'), joinPath(ancestor, 'shellcheckrc')])
    .find(isFile);
  if (path === undefined) return undefined;
  const { text } = readText(path);
  const lists = text.replace(/#.*/g, '').matchAll(/(?:^|\s)enable=["']?([\w,-]+)/g);
  const names = [...lists].flatMap(([, list]) => list!.split(','));
  return { text, enabled: new Set(names.map((name) => name.replace(/^SC/, ''))) };
}

export function isWanted({ code, level }: Comment, settings: ShellCheckSettings | undefined): boolean {
  if (level !== 'style' && !OFF_BY_DEFAULT.has(code)) return true;
  return ['all', String(code), OPTIONAL_STYLE.get(code)].some((name) => name && settings?.enabled.has(name));
}
