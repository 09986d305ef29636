// Looks through the programs that only start another one: `env`, `sudo`, `doas` and `pkexec`.
import { words } from '../../diagnostics/text.js';
import { fileName } from '../../system/files/paths.js';

/** What the wrappers in front of a shell do to it. */
export interface Wrapping {
  /** The wrapper that starts the shell without the variables that the justfile exports, if one does. */
  readonly dropsExports: string | undefined;
  /** Whether the shell starts in another directory than its recipe. */
  readonly startsElsewhere: boolean;
  /** The variables that the wrappers are told to set, as in `sudo NAME=value bash`. */
  readonly assigned: readonly string[];
}

/** `has` says whether the wrapper is given any of some options. */
interface Wrapper {
  readonly switches: readonly string[];
  readonly withValue: readonly string[];
  readonly dropsExports: (has: (options: string) => boolean) => boolean;
  readonly startsElsewhere: (has: (options: string) => boolean) => boolean;
}

const WRAPPERS: ReadonlyMap<string, Wrapper> = new Map<string, Wrapper>([
  [
    'env',
    {
      switches: words('- -i -v --block-signal --debug --default-signal --ignore-environment --ignore-signal'),
      withValue: words('-C -P -u --chdir --unset'),
      dropsExports: (has) => has('- -i --ignore-environment'),
      startsElsewhere: (has) => has('-C --chdir'),
    },
  ],
  [
    'sudo',
    {
      switches: words(`-A -B -b -E -H -i -k -N -n -P -S -s --askpass --background --bell --login --no-update
        --non-interactive --preserve-env --preserve-groups --reset-timestamp --set-home --shell --stdin`),
      withValue: words(`-C -D -g -p -R -r -T -t -u --chdir --chroot --close-from --command-timeout --group --prompt
        --role --type --user`),
      dropsExports: (has) => !has('-E --preserve-env'),
      startsElsewhere: (has) => has('-D -i -R --chdir --chroot --login'),
    },
  ],
  [
    'doas',
    {
      switches: words('-n'),
      withValue: words('-a -u'),
      // Only doas.conf says whether the variables are kept, and `keepenv` is common there.
      dropsExports: () => false,
      startsElsewhere: () => false,
    },
  ],
  [
    'pkexec',
    {
      switches: words('--disable-internal-agent --keep-cwd'),
      withValue: words('-u --user'),
      dropsExports: () => true,
      startsElsewhere: (has) => !has('--keep-cwd'),
    },
  ],
]);

/** The options in a word such as `-Eu`, `-uroot` or `--user=root`, and the text that follows the last of them. */
function optionsIn(word: string, { withValue }: Wrapper): { readonly names: string[]; readonly attached: string } {
  const long = /^(--[^=]*|-$)=?(.*)/s.exec(word);
  if (long) return { names: [long[1]!], attached: long[2]! };
  const names: string[] = [];
  for (const letter of word.slice(1)) {
    names.push(`-${letter}`);
    if (withValue.includes(`-${letter}`)) break;
  }
  return { names, attached: word.slice(1 + names.length) };
}

/** Takes the wrapper's options and assignments off the front of `rest`. Undefined means that an option is unknown. */
function takeOptions(wrapper: Wrapper, rest: string[], assigned: string[]): Set<string> | undefined {
  const options = new Set<string>();
  while (/^-|^\w+=/.test(rest[0] ?? '')) {
    const word = rest.shift()!;
    if (!word.startsWith('-')) assigned.push(word.split('=')[0]!);
    if (word === '--' || !word.startsWith('-')) continue;
    const { names, attached } = optionsIn(word, wrapper);
    if (!names.every((name) => wrapper.switches.includes(name) || wrapper.withValue.includes(name))) return undefined;
    for (const name of names) options.add(name);
    if (wrapper.withValue.includes(names.at(-1)!) && attached === '') rest.shift();
  }
  return options;
}

/** `env -S` cuts the argument after it into words, in which quotes hold a word together. */
function withStringSplit(args: readonly string[]): string[] {
  const index = args.findIndex((arg) => /^-[iv]*S|^--split-string|^[^-]/.test(arg));
  const [, switches = '', attached] = /^(?:-([iv]*)S|--split-string=?)(.*)/s.exec(args[index] ?? '') ?? [];
  if (attached === undefined) return [...args];
  const [text = '', ...later] = attached === '' ? args.slice(index + 1) : [attached, ...args.slice(index + 1)];
  const split = (text.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? []).map((word) => word.replace(/["']/g, ''));
  return [...args.slice(0, index), ...(switches === '' ? [] : [`-${switches}`]), ...split, ...later];
}

/** The command that the wrappers start in the end. It is undefined if a wrapper has an option that jr does not know. */
export function unwrapped(
  command: readonly string[],
): { readonly command: string[]; readonly wrapping: Wrapping } | undefined {
  let rest = [...command];
  let dropsExports: string | undefined;
  let startsElsewhere = false;
  const assigned: string[] = [];
  for (;;) {
    const name = (fileName(rest[0] ?? '', 'windows') ?? '').replace(/\.exe$/i, '');
    const wrapper = WRAPPERS.get(name);
    if (!wrapper) return { command: rest, wrapping: { dropsExports, startsElsewhere, assigned } };
    rest = name === 'env' ? withStringSplit(rest.slice(1)) : rest.slice(1);
    const options = takeOptions(wrapper, rest, assigned);
    if (!options) return undefined;
    const has = (names: string): boolean => words(names).some((option) => options.has(option));
    if (wrapper.dropsExports(has)) dropsExports ??= name === 'env' ? 'env -i' : name;
    startsElsewhere ||= wrapper.startsElsewhere(has);
  }
}
