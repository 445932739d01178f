import { getInt24 } from "../bytes/binary.ts";

/** A signal file's format, as PhysioNet's signal(5) defines it. */
export interface Codec {
  /** How many whole samples so many bytes hold. */
  samplesIn(bytes: number): number;
  sampleAt(view: DataView, index: number): number;
  /** The lowest value, which marks a missing sample. Absent where samples are differences. */
  missing?: number;
}

const signed = (value: number, bits: number): number => (value << (32 - bits)) >> (32 - bits);

function wholeBytes(width: number, get: (view: DataView, at: number) => number): Codec {
  return {
    samplesIn: (bytes) => Math.floor(bytes / width),
    sampleAt: (view, index) => get(view, index * width),
    missing: -(2 ** (8 * width - 1)),
  };
}

function twelveBits(view: DataView, index: number): number {
  const at = 3 * (index >> 1);
  const high = view.getUint8(at + 1);
  return signed(index & 1 ? view.getUint8(at + 2) | ((high >> 4) << 8) : view.getUint8(at) | (high << 8), 12);
}

function tenBitsSplit(view: DataView, index: number): number {
  const at = 4 * Math.floor(index / 3);
  if (index % 3 < 2) return signed(view.getUint16(at + 2 * (index % 3), true) >> 1, 10);
  return signed((view.getUint16(at, true) >> 11) | ((view.getUint16(at + 2, true) >> 11) << 5), 10);
}

function tenBitsInOrder(view: DataView, index: number): number {
  const place = index % 3;
  return signed(view.getUint16(4 * Math.floor(index / 3) + place, true) >> (2 * place), 10);
}

export const CODECS: ReadonlyMap<number, Codec> = new Map([
  [8, { ...wholeBytes(1, (view, at) => view.getInt8(at)), missing: undefined }],
  [16, wholeBytes(2, (view, at) => view.getInt16(at, true))],
  [24, wholeBytes(3, getInt24)],
  [32, wholeBytes(4, (view, at) => view.getInt32(at, true))],
  [61, wholeBytes(2, (view, at) => view.getInt16(at))],
  [80, wholeBytes(1, (view, at) => view.getUint8(at) - 128)],
  [160, wholeBytes(2, (view, at) => view.getUint16(at, true) - 32_768)],
  [212, { samplesIn: (bytes) => Math.floor((2 * bytes) / 3), sampleAt: twelveBits, missing: -2048 }],
  [310, { samplesIn: (bytes) => 3 * (bytes >> 2) + ((bytes & 3) >> 1), sampleAt: tenBitsSplit, missing: -512 }],
  [311, { samplesIn: (bytes) => Math.floor((3 * bytes) / 4), sampleAt: tenBitsInOrder, missing: -512 }],
]);
