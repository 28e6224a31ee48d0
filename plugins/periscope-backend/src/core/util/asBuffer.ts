/** A Buffer that has crossed between threads arrives as a plain Uint8Array. This does not copy it. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}
