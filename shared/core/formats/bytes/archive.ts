import zlib from "node:zlib";
import { messageOf } from "../../error-text.ts";
import { TableError } from "../csv/errors.ts";
import { mebibytes, TABLE_LIMITS } from "../csv/limits.ts";
import { quote } from "../csv/quote.ts";
import { asciiAt, bufferOf } from "./binary.ts";

/** A zip's files by path. Each is unpacked when first asked for. */
export type Archive = ReadonlyMap<string, () => Uint8Array>;

const TOO_LARGE = `unpacks to more than the limit of ${mebibytes(TABLE_LIMITS.unpackedBytes)}`;
const [STORED, DEFLATED] = [0, 8];
const SEE_ZIP64 = 0xffff_ffff;

export const isGzip = (bytes: Uint8Array): boolean => bytes[0] === 0x1f && bytes[1] === 0x8b;
export const isZip = (bytes: Uint8Array): boolean => ["PK\x03\x04", "PK\x05\x06"].includes(asciiAt(bytes, 0, 4));

/** With `partly`, a truncated file gives what it has. */
export function gunzip(bytes: Uint8Array, { partly = false } = {}): Uint8Array {
  const finishFlush = partly ? zlib.constants.Z_SYNC_FLUSH : zlib.constants.Z_FINISH;
  try {
    return zlib.gunzipSync(bytes, { maxOutputLength: TABLE_LIMITS.unpackedBytes, chunkSize: 2 ** 18, finishFlush });
  } catch (cause) {
    const { code } = cause as { code?: string };
    if (code === "ERR_BUFFER_TOO_LARGE") throw new TableError(`The gzip file ${TOO_LARGE}.`);
    const fault =
      code === "Z_BUF_ERROR" ? `truncated: it ends early, at byte ${bytes.length}` : `corrupt: ${messageOf(cause)}`;
    throw new TableError(`The gzip file is ${fault}.`, { cause });
  }
}

interface ZipEntry {
  path: string;
  encrypted: boolean;
  method: number;
  crc: number;
  size: number;
  packedSize: number;
  headerAt: number;
}

function readEntry(zip: Buffer, at: number): { entry: ZipEntry; next: number } {
  if (asciiAt(zip, at, 4) !== "PK\x01\x02") throw new RangeError(`no entry starts at byte ${at}`);
  const extraAt = at + 46 + zip.readUInt16LE(at + 28);
  const extraEnd = extraAt + zip.readUInt16LE(at + 30);
  let wideAt = extraAt;
  while (wideAt < extraEnd && zip.readUInt16LE(wideAt) !== 1) wideAt += 4 + zip.readUInt16LE(wideAt + 2);
  let wideFields = 0;
  const [size, packedSize, headerAt] = [24, 20, 42]
    .map((field) => zip.readUInt32LE(at + field))
    .map((value) => (value === SEE_ZIP64 ? Number(zip.readBigUInt64LE(wideAt + 4 + 8 * wideFields++)) : value));
  const entry = {
    path: zip.toString("utf8", at + 46, extraAt).replaceAll("\\", "/"),
    encrypted: (zip[at + 8] & 1) === 1,
    method: zip.readUInt16LE(at + 10),
    crc: zip.readUInt32LE(at + 16),
    size,
    packedSize,
    headerAt,
  };
  return { entry, next: extraEnd + zip.readUInt16LE(at + 32) };
}

function readDirectory(zip: Buffer): ZipEntry[] {
  const end = zip.lastIndexOf("PK\x05\x06");
  if (end < 0 || end + 22 > zip.length)
    throw new TableError(`The zip or xlsx file is truncated: it ends at byte ${zip.length}, before its directory.`);
  try {
    const wideEnd = asciiAt(zip, Math.max(0, end - 20), 4) === "PK\x06\x07" && Number(zip.readBigUInt64LE(end - 12));
    const count = wideEnd ? Number(zip.readBigUInt64LE(wideEnd + 32)) : zip.readUInt16LE(end + 10);
    if (count > TABLE_LIMITS.zipEntries)
      throw new TableError(`The zip holds ${count} files, over the limit of ${TABLE_LIMITS.zipEntries}.`);
    let at = wideEnd ? Number(zip.readBigUInt64LE(wideEnd + 48)) : zip.readUInt32LE(end + 16);
    return Array.from({ length: count }, () => {
      const { entry, next } = readEntry(zip, at);
      at = next;
      return entry;
    });
  } catch (cause) {
    if (cause instanceof TableError) throw cause;
    throw new TableError(`The zip or xlsx file is corrupt: its directory at byte ${end} does not add up.`, { cause });
  }
}

function unpackEntry(zip: Buffer, { path, encrypted, method, crc, size, packedSize, headerAt }: ZipEntry): Uint8Array {
  if (encrypted) throw new TableError(`${quote(path)} in the zip needs a password, which is not supported.`);
  if (method !== STORED && method !== DEFLATED)
    throw new TableError(`${quote(path)} in the zip needs compression method ${method}. Use deflate.`);
  try {
    const start = headerAt + 30 + zip.readUInt16LE(headerAt + 26) + zip.readUInt16LE(headerAt + 28);
    const packed = zip.subarray(start, start + packedSize);
    const room = { maxOutputLength: size + 1, chunkSize: size + 64 };
    const bytes = method === STORED ? packed : zlib.inflateRawSync(packed, room);
    // Node has crc32 from 20.15 on.
    if (bytes.length !== size || (zlib.crc32?.(bytes) ?? crc) !== crc) throw new Error("wrong size or checksum");
    return bytes;
  } catch (cause) {
    throw new TableError(`The zip is corrupt: ${quote(path)}, from byte ${headerAt}, fails its checksum.`, { cause });
  }
}

/** Unlike fflate's reader, this checks checksums and stops inflating at the size that the directory states. */
export function openZip(bytes: Uint8Array): Archive {
  const zip = bufferOf(bytes);
  const entries = readDirectory(zip).filter(({ path }) => !/\/$|(^|\/)(__MACOSX\/|\._|\.DS_Store$)/.test(path));
  if (entries.reduce((sum, { size }) => sum + size, 0) > TABLE_LIMITS.unpackedBytes)
    throw new TableError(`The zip or xlsx file ${TOO_LARGE}.`);
  return new Map(
    entries.map((entry) => {
      let unpacked: Uint8Array | undefined;
      return [entry.path, () => (unpacked ??= unpackEntry(zip, entry))];
    }),
  );
}
