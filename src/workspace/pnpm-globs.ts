// Reads the `packages` of an ordinary `pnpm-workspace.yaml`. Loading js-yaml would add some 5 ms to every run.

/** A quoted string without escapes, or a plain one that YAML cannot take for anything but a string. */
const ITEM = /^(?:'([^']*)'|"([^"\\]*)"|((?!(?:null|true|false)$)(?:[a-z]|\.\.?\/|\.$)[\w./*@-]*))$/i;

function withoutComment(line: string): string {
  return line.replace(/(?:^|[ \t])#.*/, '').trimEnd();
}

/** The items as they are written, after `packages:` on its own line or on the lines below it. */
function writtenItems(rest: string, below: readonly string[]): string[] | undefined {
  if (rest === ' []' && below.length === 0) return [];
  if (rest !== '') return below.length === 0 ? /^ +\[(.*)\]$/.exec(rest)?.[1]!.split(',') : undefined;
  const bullet = /^ *- /.exec(below[0] ?? '')?.[0];
  if (bullet === undefined || !below.every((line) => line.startsWith(bullet))) return undefined;
  return below.map((line) => line.slice(bullet.length));
}

/** Undefined unless `packages` is a list in one of the two usual forms. Only a YAML parser can then tell. */
export function plainPnpmGlobs(text: string): string[] | undefined {
  const lines = text
    .replace(/^\uFEFF/, '')
    .split(/\r?\n/)
    .map(withoutComment)
    .filter((line) => line !== '');
  const start = lines.findIndex((line) => line.startsWith('packages:'));
  if (start < 0) return undefined;
  const end = lines.findIndex((line, index) => index > start && /^\w/.test(line));
  const items = writtenItems(
    lines[start]!.slice('packages:'.length),
    lines.slice(start + 1, end < 0 ? undefined : end),
  );
  const globs = items?.map((item) => ITEM.exec(item.trim())?.slice(1).join(''));
  return globs?.every((glob) => glob !== undefined) ? globs : undefined;
}
