import { zlibModule } from '../builtin.js';

declare const Bun: { gunzipSync(data: Uint8Array, options: { library: 'libdeflate' }): Uint8Array } | undefined;

/** Up to these sizes, unzipping takes less time than handing the work to another core does. */
const TINY_PACKED_BYTES = 128 * 1024;
const TINY_UNPACKED_BYTES = 512 * 1024;

function gunzipWithZlib(packed: Buffer, size: number, maxBytes: number, isTiny: boolean): Promise<Buffer> | Buffer {
  const { gunzip, gunzipSync, constants } = zlibModule();
  // One buffer of the right size saves joining many.
  const options = { chunkSize: Math.max(size + 1, constants.Z_MIN_CHUNK), maxOutputLength: maxBytes };
  if (isTiny) return gunzipSync(packed, options);
  return new Promise((resolve, reject) => {
    gunzip(packed, options, (error, bytes) => (error ? reject(error) : resolve(bytes)));
  });
}

/** Unzips in one piece. Undefined if the size at the end of `packed` is above `maxBytes`, or is false. */
export async function gunzipSmall(packed: Buffer, maxBytes: number): Promise<Buffer | undefined> {
  const size = packed.readUInt32LE(packed.length - 4);
  if (size > maxBytes) return undefined;
  const isTiny = packed.length <= TINY_PACKED_BYTES && size <= TINY_UNPACKED_BYTES;
  // Bun's own function is done sooner than `node:zlib` is loaded.
  const bytes =
    typeof Bun !== 'undefined' && isTiny
      ? Bun.gunzipSync(packed, { library: 'libdeflate' })
      : await gunzipWithZlib(packed, size, maxBytes, isTiny);
  return bytes.length === size ? Buffer.from(bytes.buffer, bytes.byteOffset, size) : undefined;
}
