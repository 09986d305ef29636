import { JrError } from './error.js';
import { LIMITS } from './limits.js';

/** Pieces from this length on are linked to the text and not copied, so that a text which repeats them takes no room. */
const LONG_PIECE = 256;
/** A link takes more room than a short piece does, so this many short pieces are joined before they are linked. */
const BATCH = 4096;

export function tooLong(): JrError {
  return new JrError(`this value is longer than the limit of ${LIMITS.builtLength} characters`);
}

/** Builds a value from any number of pieces in little memory, and throws as soon as the value passes the limit. */
export class BoundedText {
  private linked = '';
  private batch: string[] = [];
  private length = 0;

  add(piece: string): void {
    this.length += piece.length;
    if (this.length > LIMITS.builtLength) throw tooLong();
    if (piece.length >= LONG_PIECE) this.linked = this.text() + piece;
    else if (this.batch.push(piece) === BATCH) this.text();
  }

  text(): string {
    this.linked += this.batch.join('');
    this.batch = [];
    return this.linked;
  }
}
