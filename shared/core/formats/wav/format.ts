import { RecordingError } from "../../recording/errors.ts";
import { asciiAt, getInt24, viewOf } from "../bytes/binary.ts";
import { quote } from "../csv/quote.ts";
import { describeCut, type FileSignal, type Format } from "../source.ts";

/** The format tags that RFC 2361 registers. */
const [PCM, FLOAT, EXTENSIBLE] = [1, 3, 0xfffe];
const CODEC_NAMES: Record<number, string> = { 2: "ADPCM", 6: "A-law", 7: "mu-law", 17: "ADPCM", 49: "GSM", 85: "MP3" };
/** A recorder that streams leaves a length of about 2 or 4 GiB, which promises nothing. */
const LEAST_UNKNOWN_LENGTH = 0x7fff_0000;

interface Chunk {
  start: number;
  length: number;
  stated: number;
}

function startsChunk(bytes: Uint8Array, at: number, littleEndian: boolean): boolean {
  const name = at + 8 <= bytes.length ? asciiAt(bytes, at, 4) : "";
  const fits = (): boolean => at + 8 + viewOf(bytes).getUint32(at + 4, littleEndian) <= bytes.length;
  return /^(LIST|ID3|TAG|RIFF)/.test(name) || (/^[\w ]{4}$/.test(name) && fits());
}

function findChunks(bytes: Uint8Array, littleEndian: boolean): { format: Chunk; data: Chunk } {
  const view = viewOf(bytes);
  const chunks = new Map<string, Chunk>();
  for (let at = 12; ; ) {
    const [format, data] = [chunks.get("fmt "), chunks.get("data")];
    if (format && data) return { format, data };
    if (at + 8 > bytes.length)
      throw new RecordingError(
        `The WAV file is truncated: it ends at byte ${bytes.length}, with no ${format ? "data" : "format"} chunk.`,
      );
    const [name, stated, start] = [asciiAt(bytes, at, 4), view.getUint32(at + 4, littleEndian), at + 8];
    if (!/^[ -~]{4}$/.test(name)) throw new RecordingError(`The WAV file is corrupt: no chunk starts at byte ${at}.`);
    // The samples run to the file's end, unless another chunk or a tag starts where their length says that they stop.
    const isFollowed = [0, stated & 1].some((pad) => startsChunk(bytes, start + stated + pad, littleEndian));
    const isExact = isFollowed || (start + stated <= bytes.length && bytes.length - start - stated < 8);
    const length = name === "data" && !isExact ? bytes.length - start : stated;
    if (start + length > bytes.length)
      throw new RecordingError(
        `The WAV file is truncated: it ends at byte ${bytes.length}, and its ${quote(name)} chunk should run to byte ${start + length}.`,
      );
    if (name === "fmt " || name === "data") chunks.set(name, { start, length, stated });
    at = start + length + (length & 1);
  }
}

/** Reads one sample. Full scale is 1, whatever the depth. */
function sampleReader(view: DataView, codec: number, width: number, little: boolean): (at: number) => number {
  if (codec === FLOAT && width === 4) return (at) => view.getFloat32(at, little);
  if (codec === FLOAT && width === 8) return (at) => view.getFloat64(at, little);
  if (codec !== PCM || width > 8) {
    const feature =
      codec === PCM || codec === FLOAT
        ? `${8 * width}-bit samples`
        : `${CODEC_NAMES[codec] ?? `codec ${codec}`} decoding`;
    throw new RecordingError(`The WAV file needs ${feature}, which is not supported. Save it as PCM or float.`);
  }
  if (width === 1) return (at) => (view.getUint8(at) - 128) / 128;
  if (width === 2) return (at) => view.getInt16(at, little) / 2 ** 15;
  if (width === 3) return (at) => getInt24(view, at, little) / 2 ** 23;
  return (at) => {
    let value = view.getInt32(little ? at + width - 4 : at, little);
    for (let byte = 4; byte < width; byte++)
      value = 256 * value + view.getUint8(little ? at + width - 1 - byte : at + byte);
    return value / 2 ** (8 * width - 1);
  };
}

export const wavFormat: Format = {
  matches: (bytes) => /^(RIF[FX]|RF64)/.test(asciiAt(bytes, 0, 4)),
  read(bytes) {
    if (bytes.length >= 12 && asciiAt(bytes, 8, 4) !== "WAVE")
      throw new RecordingError(`The file is a RIFF file of type ${quote(asciiAt(bytes, 8, 4))}, not WAV.`);
    const view = viewOf(bytes);
    const little = asciiAt(bytes, 0, 4) !== "RIFX";
    const { format, data } = findChunks(bytes, little);
    const corrupt = (fault: string): RecordingError =>
      new RecordingError(`The WAV file is corrupt: its format chunk, at byte ${format.start - 8}, ${fault}.`);
    const field = (at: number): number => {
      if (at + 2 > format.length) throw corrupt("is too short");
      return view.getUint16(format.start + at, little);
    };
    const [tag, count, frameBytes, bits] = [0, 2, 12, 14].map(field);
    const codec = tag === EXTENSIBLE ? field(little ? 24 : 26) : tag;
    const width = frameBytes / count;
    if ((codec === PCM || codec === FLOAT) && !(Number.isInteger(width) && width >= Math.max(1, bits / 8)))
      throw corrupt(`puts ${count} channels of ${bits} bits in ${frameBytes} bytes`);
    const sampleAt = sampleReader(view, codec, width, little);
    const rateHz = view.getUint32(format.start + 4, little);
    const length = Math.floor(data.length / frameBytes);
    const toSignal = (_: unknown, channel: number): FileSignal => ({
      name: "",
      unit: "raw",
      rateHz,
      length,
      read() {
        const samples = new Float64Array(length);
        const first = data.start + channel * width;
        for (let frame = 0; frame < length; frame++) samples[frame] = sampleAt(first + frame * frameBytes);
        return samples;
      },
    });
    const promised = data.stated < LEAST_UNKNOWN_LENGTH ? Math.floor(data.stated / frameBytes) : undefined;
    const cutShort = describeCut(length, promised, "samples");
    return { layout: "audio", signals: Array.from({ length: count }, toSignal), cutShort };
  },
};
