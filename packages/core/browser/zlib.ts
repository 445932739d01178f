/** What the readers use of `node:zlib`, on pako, which is a port of the same library. */
import { Inflate, Z_BUF_ERROR, Z_FINISH, Z_SYNC_FLUSH, type ZStream } from "pako";
import type { Emitter } from "./builtins.ts";

/** zlib's `windowBits` for each packing. */
const [GZIP, RAW] = [31, -15];

const fault = (message: string, code: string): Error => Object.assign(new Error(message), { code });

class Inflater implements Emitter {
  /** The packed bytes that have been used. */
  bytesWritten = 0;
  readonly #listeners = new Map<string, (value: unknown) => void>();
  readonly #windowBits: number;
  #member: Inflate;
  #stream?: ZStream;

  constructor(windowBits: number) {
    this.#windowBits = windowBits;
    this.#member = this.#startMember();
  }

  on(event: string, listener: (value: never) => void): void {
    this.#listeners.set(event, listener as (value: unknown) => void);
  }

  write(piece: Uint8Array, done?: () => void): void {
    // A gzip file may hold several members, one after another.
    if (this.#member.ended && this.#windowBits === GZIP && piece[0]) this.#member = this.#startMember();
    if (!this.#member.ended) {
      this.#member.push(piece, Z_SYNC_FLUSH);
      this.bytesWritten += piece.length - (this.#stream?.avail_in ?? 0);
    }
    if (this.#member.err) this.#fail();
    else done?.();
  }

  end(): void {
    if (this.#member.push(new Uint8Array(), Z_FINISH)) this.#listeners.get("end")?.(undefined);
    else this.#fail();
  }

  destroy(): void {
    this.#listeners.clear();
  }

  #startMember(): Inflate {
    const member = new Inflate({ windowBits: this.#windowBits });
    member.onStart = (stream) => {
      this.#stream = stream;
    };
    member.onData = (piece) => this.#listeners.get("data")?.(Buffer.from(piece.buffer, piece.byteOffset, piece.length));
    return member;
  }

  #fail(): void {
    const { err, msg } = this.#member;
    const error = err === Z_BUF_ERROR ? fault("unexpected end of file", "Z_BUF_ERROR") : fault(msg, "Z_DATA_ERROR");
    this.#listeners.get("error")?.(error);
  }
}

interface Options {
  maxOutputLength: number;
  finishFlush?: number;
}

function inflateWhole(windowBits: number, bytes: Uint8Array, { maxOutputLength, finishFlush }: Options): Buffer {
  const inflater = new Inflater(windowBits);
  const pieces: Buffer[] = [];
  let size = 0;
  inflater.on("data", (piece: Buffer) => {
    size += piece.length;
    if (size > maxOutputLength) throw fault("The output is too large", "ERR_BUFFER_TOO_LARGE");
    pieces.push(piece);
  });
  inflater.on("error", (error) => {
    throw error;
  });
  inflater.write(bytes);
  if (finishFlush !== Z_SYNC_FLUSH) inflater.end();
  return Buffer.concat(pieces);
}

const CRC_OF_BYTE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb8_8320 : 0);
  return crc;
});

function crc32(bytes: Uint8Array, before = 0): number {
  let crc = ~before;
  for (const byte of bytes) crc = (crc >>> 8) ^ CRC_OF_BYTE[(crc ^ byte) & 0xff];
  return ~crc >>> 0;
}

export default {
  constants: { Z_FINISH, Z_SYNC_FLUSH },
  crc32,
  gunzipSync: (bytes: Uint8Array, options: Options): Buffer => inflateWhole(GZIP, bytes, options),
  inflateRawSync: (bytes: Uint8Array, options: Options): Buffer => inflateWhole(RAW, bytes, options),
  createGunzip: (): Inflater => new Inflater(GZIP),
  createInflateRaw: (): Inflater => new Inflater(RAW),
};
