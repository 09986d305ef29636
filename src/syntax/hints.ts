// Guesses at what someone meant, for mistakes that come from other languages and from pasting.
import type { Source } from '../diagnostics/source.js';
import { strayBytes } from '../system/files/encoding.js';

export const ESCAPED_BRACES_HELP = 'to pass `{{` on to the command, as Go templates need, write `{{{{`';
export const SWAPPED_SHEBANG_HELP = 'a shebang starts with `#!`, not `!#`';
export const UTF8_HELP = 'save the file as UTF-8; other encodings are only tolerated in comments';

const LOOKALIKES: readonly { readonly matches: RegExp; readonly name: string; readonly fix: string }[] = [
  { matches: /[\u00A0\u2007\u202F]/, name: 'no-break space', fix: 'replace it with an ordinary space' },
  { matches: /[\u1680\u2000-\u200A\u205F\u3000]/, name: 'typographic space', fix: 'replace it with an ordinary space' },
  { matches: /[\u200B-\u200F\u2060\u00AD]/, name: 'invisible character', fix: 'delete it' },
  { matches: /[\u201C-\u201F\u00AB\u00BB]/, name: 'curly quote', fix: 'replace curly quotes with straight ones: `"`' },
  { matches: /[\u2018-\u201B\u00B4]/, name: 'curly quote', fix: "replace curly quotes with straight ones: `'`" },
  { matches: /[\u2010-\u2015\u2212]/, name: 'typographic dash', fix: 'replace it with an ordinary hyphen: `-`' },
];

function lookalike(character: string): (typeof LOOKALIKES)[number] | undefined {
  return LOOKALIKES.find(({ matches }) => matches.test(character));
}

export function nameCharacter(character: string): string {
  const code = character.codePointAt(0)!;
  if (strayBytes().test(character)) return `byte 0x${(code - 0xdc00).toString(16).toUpperCase()}, which is not UTF-8`;
  if (/[!-~]/.test(character)) return `character '${character}'`;
  const shown = /[\p{C}\p{Z}]/u.test(character) ? '' : ` '${character}'`;
  return `${lookalike(character)?.name ?? 'character'}${shown} (U+${code.toString(16).toUpperCase().padStart(4, '0')})`;
}

export function strayCharacterHelp(
  source: Source,
  offset: number,
  character: string,
  inInterpolation: boolean,
): string | undefined {
  const line = source.lineAt(offset);
  const pasted = lookalike(character);
  if (pasted) return `this often comes from pasting; ${pasted.fix}`;
  if (strayBytes().test(character)) return UTF8_HELP;
  if (character === '\0') return 'the file may be UTF-16 without a byte order mark; save it as UTF-8';
  if (inInterpolation) return undefined;
  if (/^\.PHONY\b/.test(line))
    return '`.PHONY` belongs to make; recipes are never files and always run, so delete this line';
  if (/^(?:<{7}|>{7})/.test(line)) return 'this looks like an unresolved merge conflict';
  if (/^\.[A-Z_]+\s*:|^%\S*\s*:/.test(line))
    return "make's special targets and pattern rules have no place in a justfile";
  if (/:=\s*[\d.-]/.test(line)) return 'every value is a string, so put it in quotes';
  if (/^[\w.-]+:/.test(line))
    return 'a name starts with a letter or `_`, and goes on with letters, digits, `_` and `-`';
  return undefined;
}

/** For a line like `lint(branch="main"):`, the recipe header that was meant. */
export function parenthesizedHeaderHelp(line: string): string | undefined {
  const match = /^(@?[\w-]+)\s*\((.*)\)\s*:(?![=:])/.exec(line);
  if (!match) return undefined;
  const parameters = match[2]!.match(/(?:"(?:\\.|[^"\\])*"|'[^']*'|[^,])+/g) ?? [];
  const header = [match[1], ...parameters.map((parameter) => parameter.trim().replace(/\s*=\s*/, '='))].join(' ');
  return `recipe parameters take no parentheses or commas; write \`${header}:\``;
}

/** For a line that starts like a recipe and turns out not to be one. */
export function headerHelp(line: string): string | undefined {
  if (/^[\w-]+\s*[?+]=/.test(line))
    return "make's `?=` and `+=` have no counterpart; write `name := env('NAME', 'default')`";
  if (/^set\s+[\w-]+\s*=/.test(line)) return 'settings take `:=`, not `=`';
  if (/^include\s/.test(line)) return "to read another file, write `import 'path'`";
  return parenthesizedHeaderHelp(line);
}
