import { once } from "node:events";
import zlib from "node:zlib";
import { messageOf } from "../../error-text.ts";
import { TableError } from "../csv/errors.ts";
import { TABLE_LIMITS } from "../csv/limits.ts";
import { bufferOf } from "./binary.ts";

/** Deflate packs at most about 1,000 to 1, so one piece of this size unpacks to at most 64 MiB. */
const PACKED_PIECE_BYTES = 2 ** 16;
const PIECE_BYTES = 2 ** 20;

/** Reads a stream of bytes by any amounts, and can put back what was read too early. */
export class ByteStream {
  readonly #source: AsyncIterator<Uint8Array> | Iterator<Uint8Array>;
  readonly #returned: Buffer[] = [];

  constructor(source: AsyncIterable<Uint8Array> | Iterable<Uint8Array>) {
    this.#source = Symbol.asyncIterator in source ? source[Symbol.asyncIterator]() : source[Symbol.iterator]();
  }

  /** Up to this many bytes, or undefined at the end. */
  async readSome(most = PIECE_BYTES): Promise<Buffer | undefined> {
    let piece = this.#returned.pop();
    while (!piece?.length) {
      const { done, value } = await this.#source.next();
      if (done) return undefined;
      piece = bufferOf(value);
    }
    this.unread(piece.subarray(most));
    return piece.subarray(0, most);
  }

  /** This many bytes, or fewer at the end. */
  async read(count: number): Promise<Buffer> {
    const pieces: Buffer[] = [];
    for await (const piece of this.take(count)) pieces.push(piece);
    return Buffer.concat(pieces);
  }

  async peek(count: number): Promise<Buffer> {
    const head = await this.read(count);
    this.unread(head);
    return head;
  }

  unread(bytes: Buffer): void {
    if (bytes.length > 0) this.#returned.push(bytes);
  }

  async *take(count = Number.POSITIVE_INFINITY): AsyncGenerator<Buffer> {
    for (let left = count; left > 0; ) {
      const piece = await this.readSome(Math.min(left, PIECE_BYTES));
      if (!piece) return;
      left -= piece.length;
      yield piece;
    }
  }

  /** Lets the source close its file. */
  async close(): Promise<void> {
    await this.#source.return?.();
  }
}

/** Unpacks from a stream up to the end of the packed data, and leaves the stream just after it. */
export async function* inflateStream(input: ByteStream, packing: "gzip" | "zip"): AsyncGenerator<Buffer> {
  const inflater = (packing === "gzip" ? zlib.createGunzip : zlib.createInflateRaw)({ chunkSize: 2 ** 18 });
  const unpacked: Buffer[] = [];
  inflater.on("data", (piece: Buffer) => unpacked.push(piece));
  // It rejects if the data is corrupt, when no write is called back.
  const ended = once(inflater, "end").then(
    () => undefined,
    (cause: unknown) => new TableError(`The ${packing} file is truncated or corrupt: ${messageOf(cause)}.`, { cause }),
  );
  let finish: ((fault?: TableError) => void) | undefined;
  let fault: TableError | undefined;
  void ended.then((error) => {
    fault = error;
    finish?.();
  });
  try {
    for (let given = 0, isDone = false; !isDone; ) {
      const piece = await input.readSome(PACKED_PIECE_BYTES);
      if (piece) {
        given += piece.length;
        await new Promise<unknown>((resolve) => {
          finish = resolve;
          inflater.write(piece, resolve);
        });
      }
      const unused = given - inflater.bytesWritten;
      isDone = !piece || unused > 0 || fault !== undefined;
      if (piece && unused > 0) input.unread(piece.subarray(piece.length - unused));
      if (isDone && !fault) inflater.end();
      if (isDone && (await ended)) throw await ended;
      yield* unpacked.splice(0);
    }
  } finally {
    inflater.destroy();
  }
}

/** Checks unpacked bytes against the checksum that a zip gives before or after them. */
async function* checkEntry(
  pieces: AsyncIterable<Buffer>,
  readChecksum: () => Promise<number | undefined>,
): AsyncGenerator<Buffer> {
  let checksum = 0;
  for await (const piece of pieces) {
    // Node has crc32 from 20.15 on.
    checksum = zlib.crc32?.(piece, checksum);
    yield piece;
  }
  const stated = await readChecksum();
  if ((checksum ?? stated) !== stated)
    throw new TableError("The zip file is truncated or corrupt: a file in it fails its checksum.");
}

/** The sizes after an entry take 8 bytes, or 16 in a large zip. The next header shows which. */
async function readDescriptor(input: ByteStream): Promise<number | undefined> {
  if ((await input.peek(4)).toString("latin1") === "PK\x07\x08") await input.read(4);
  const fields = await input.read(12);
  if (!["PK\x03\x04", "PK\x01\x02"].includes((await input.peek(4)).toString("latin1"))) await input.read(8);
  return fields.length === 12 ? fields.readUInt32LE(0) : undefined;
}

/**
 * A zip's files from its front, for one too large to hold. Each must be read to its end, or else the walk given up. It
 * stops at the directory, or at a file that needs the directory to be read.
 */
export async function* walkZip(input: ByteStream): AsyncGenerator<{ path: string; content: ByteStream }> {
  for (let count = 0; count < 100 * TABLE_LIMITS.zipEntries; count++) {
    const header = await input.read(30);
    if (header.length < 30 || header.toString("latin1", 0, 4) !== "PK\x03\x04") return;
    const [flags, method] = [header.readUInt16LE(6), header.readUInt16LE(8)];
    const [isEncrypted, hasDescriptor] = [flags & 1, flags & 8];
    if (isEncrypted || (method !== 0 && method !== 8)) return;
    const path = (await input.read(header.readUInt16LE(26))).toString();
    await input.read(header.readUInt16LE(28));
    if (method === 0 && hasDescriptor && header.readUInt32LE(18) === 0 && !path.endsWith("/")) return;
    const pieces = method === 8 ? inflateStream(input, "zip") : input.take(header.readUInt32LE(18));
    const readChecksum = async (): Promise<number | undefined> =>
      hasDescriptor ? readDescriptor(input) : header.readUInt32LE(14);
    yield { path, content: new ByteStream(checkEntry(pieces, readChecksum)) };
  }
}
