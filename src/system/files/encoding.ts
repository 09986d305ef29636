// Text as people save it. Bytes that are not UTF-8 are kept as lone surrogates, U+DC80 to U+DCFF,
// so that they can be pointed at, and written back unchanged.
import { count } from '../../diagnostics/phrases.js';
import { bufferModule } from '../builtin.js';

export type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be';

export interface Decoded {
  readonly text: string;
  readonly encoding: Encoding;
  /** Whether the text holds bytes that could not be decoded. */
  readonly hasStrayBytes: boolean;
}

export function strayBytes(): RegExp {
  return /[\uDC80-\uDCFF]/gu;
}

/** The length of the valid sequence at `at`, or minus the length of the invalid one. */
function sequenceAt(bytes: Uint8Array, at: number): number {
  const lead = bytes[at]!;
  if (lead < 0x80) return 1;
  if (lead < 0xc2 || lead > 0xf4) return -1;
  const length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  for (let index = 1; index < length; index++) {
    const low = index > 1 ? 0x80 : lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80;
    const high = index > 1 ? 0xbf : lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf;
    const byte = bytes[at + index] ?? 0;
    if (byte < low || byte > high) return -index;
  }
  return length;
}

/** Undefined unless the bytes are UTF-8. Invalid ones become U+FFFD, so text without that needs no other check. */
function utf8Text(bytes: Buffer): string | undefined {
  const text = bytes.toString();
  return !text.includes('\ufffd') || bufferModule().isUtf8(bytes) ? text : undefined;
}

/** Decodes strictly. Throws an error whose message says where the first invalid bytes are. */
export function decodeUtf8(bytes: Buffer): string {
  const text = utf8Text(bytes);
  if (text !== undefined) return text;
  let at = 0;
  while (sequenceAt(bytes, at) > 0) at += sequenceAt(bytes, at);
  throw new Error(`it is not UTF-8: ${count(-sequenceAt(bytes, at), 'invalid byte')} at offset ${at}`);
}

function decodeKeepingStrays(bytes: Buffer): string {
  const units = Buffer.allocUnsafe(bytes.length * 2);
  let written = 0;
  for (let at = 0; at < bytes.length;) {
    const length = sequenceAt(bytes, at);
    if (length > 1) written += units.write(bytes.toString('utf8', at, at + length), written, 'utf16le');
    else written = units.writeUInt16LE(bytes[at]! + (length < 0 ? 0xdc00 : 0), written);
    at += Math.max(1, length);
  }
  return units.toString('utf16le', 0, written);
}

/** A UTF-16 byte order mark is consumed. A UTF-8 one stays in the text. */
export function decode(bytes: Buffer): Decoded {
  const valid = utf8Text(bytes);
  if (valid !== undefined) return { text: valid, encoding: 'utf-8', hasStrayBytes: false };
  const mark = bytes.toString('hex', 0, 4);
  if (mark === 'fffe0000' || mark === '0000feff') throw new Error('it is UTF-32; save it as UTF-8');
  if (!mark.startsWith('fffe') && !mark.startsWith('feff'))
    return { text: decodeKeepingStrays(bytes), encoding: 'utf-8', hasStrayBytes: true };
  const encoding = mark.startsWith('fffe') ? 'utf-16le' : 'utf-16be';
  const units = Buffer.from(bytes.subarray(2));
  const text =
    units.length % 2 === 0 ? (encoding === 'utf-16be' ? units.swap16() : units).toString('utf16le') : undefined;
  if (text === undefined || /\p{Cs}/u.test(text))
    throw new Error('it starts like UTF-16 but is damaged; save it as UTF-8');
  return { text, encoding, hasStrayBytes: false };
}

/** The inverse of `decode`. */
export function encode(text: string, encoding: Encoding): Buffer {
  if (encoding !== 'utf-8') {
    const units = Buffer.from(`\uFEFF${text}`, 'utf16le');
    return encoding === 'utf-16be' ? units.swap16() : units;
  }
  const pieces = text.split(/([\uDC80-\uDCFF])/u);
  return Buffer.concat(
    pieces.map((piece, index) => (index % 2 === 0 ? Buffer.from(piece) : Buffer.of(piece.charCodeAt(0) - 0xdc00))),
  );
}

/** Shows stray bytes as the Latin-1 characters that they most likely are. */
export function straysAsLatin1(text: string): string {
  return text.replace(strayBytes(), (stray) => String.fromCharCode(stray.charCodeAt(0) - 0xdc00));
}
