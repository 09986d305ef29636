import { existsSync } from 'node:fs';
import { errorAt } from '../diagnostics/error.js';
import { Source } from '../diagnostics/source.js';
import { UTF8_HELP } from '../syntax/hints.js';
import { tokenize } from '../syntax/lexer.js';
import type { Token } from '../syntax/token.js';
import { decode, type Decoded, strayBytes, straysAsLatin1 } from '../system/files/encoding.js';
import { readLimited } from '../system/files/files.js';
import { attempt } from '../system/os-error.js';
import { STDIN } from '../system/output.js';

/** Reads a file, or with no path, standard input. */
export function readText(path: string | undefined): Decoded {
  return attempt(`read ${path === undefined ? 'standard input' : `\`${path}\``}`, () =>
    decode(readLimited(path ?? STDIN)),
  );
}

function isInComment({ kind, source, start }: Token): boolean {
  return kind === 'comment' || (kind === 'text' && /^\s*[@-]*#(?!!)/.test(source.lineAt(start)));
}

/** In a comment, bytes that are not UTF-8 can do no harm. Anywhere else, a guess at their meaning could. */
export function rejectStrayBytes(source: Source): void {
  const tokens = tokenize(source);
  let next = 0;
  for (const { index } of source.text.matchAll(strayBytes())) {
    while (tokens[next]!.end <= index) next++;
    if (isInComment(tokens[next]!)) continue;
    const byte = (source.text.charCodeAt(index) - 0xdc00).toString(16).toUpperCase();
    throw errorAt({ source, start: index, end: index + 1 }, `byte 0x${byte} is not valid UTF-8`, UTF8_HELP);
  }
}

export function toSource(path: string, label: string, { text, hasStrayBytes }: Decoded): Source {
  if (!hasStrayBytes) return new Source(path, label, text);
  rejectStrayBytes(new Source(path, label, text));
  return new Source(path, label, straysAsLatin1(text));
}

export function textIfThere(path: string): string | undefined {
  try {
    return readText(path).text;
  } catch (error) {
    // The question comes second, since most files that are asked for are manifests which a listing has just found.
    if (existsSync(path)) throw error;
    return undefined;
  }
}
