declare const Bun: { gunzipSync(data: Uint8Array, options: { library: 'libdeflate' }): Uint8Array } | undefined;

/** Unzips in one piece. Undefined if the size at the end of `packed` is above `maxBytes`, or is false. */
export async function gunzipSmall(packed: Buffer, maxBytes: number): Promise<Buffer | undefined> {
  const size = packed.readUInt32LE(packed.length - 4);
  if (size > maxBytes) return undefined;
  // Bun's own is quicker, and needs no `node:zlib`, which takes longer to load than most archives take to unzip.
  const bytes =
    typeof Bun === 'undefined'
      ? (await import('node:zlib')).gunzipSync(packed, { chunkSize: size + 1, maxOutputLength: maxBytes })
      : Bun.gunzipSync(packed, { library: 'libdeflate' });
  return bytes.length === size ? Buffer.from(bytes.buffer, bytes.byteOffset, size) : undefined;
}
