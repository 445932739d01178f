export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** The same memory as a Buffer, for its fast decoders. */
export function bufferOf(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** Each byte of a stretch as one character. */
export function asciiAt(bytes: Uint8Array, start: number, length: number): string {
  return bufferOf(bytes).toString("latin1", start, start + length);
}

export function getInt24(view: DataView, at: number, littleEndian = true): number {
  return littleEndian
    ? view.getUint16(at, true) | (view.getInt8(at + 2) << 16)
    : view.getUint16(at + 1) | (view.getInt8(at) << 16);
}
