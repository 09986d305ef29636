// A comment ends only at a line feed. In a file whose lines end in a bare carriage return, the first comment therefore
// hides all that follows. just accepts such a file, so jr can only name the cause once something else has failed.
import type { Source } from '../diagnostics/source.js';
import { tokenize } from '../syntax/lexer.js';
import { orUndefined } from '../system/os-error.js';

/** The loaded files that hold any carriage return, by their paths. */
const candidates = new Map<string, Source>();

export function noteCarriageReturns(source: Source): void {
  if (source.text.includes('\r')) candidates.set(source.path, source);
  else candidates.delete(source.path);
}

/** A line of help for each loaded file in which a comment hides more than further comments. */
export function carriageReturnHelp(): string[] {
  const hidesText = (text: string): boolean => /\r[ \t]*[^\s#]/.test(text);
  return [...candidates.values()].flatMap((source) => {
    const tokens = hidesText(source.text) ? orUndefined(() => tokenize(source)) : undefined;
    const comment = tokens?.find(
      ({ kind, start, end }) => kind === 'comment' && hidesText(source.text.slice(start, end)),
    );
    if (!comment) return [];
    const { line } = source.position(comment.start);
    return `lines in \`${source.label}\` end in a bare carriage return, so the comment on line ${line} hides the lines after it; save the file with LF or CRLF line ends`;
  });
}
