import * as z from "zod";
import { RecordingError } from "../../recording/errors.ts";
import { getInt24, viewOf } from "../bytes/binary.ts";
import { quote } from "../csv/quote.ts";

export const encodingSchema = z.enum([
  "int8",
  "uint8",
  "int16",
  "uint16",
  "int24",
  "int32",
  "uint32",
  "float32",
  "float64",
]);

export type Encoding = z.infer<typeof encodingSchema>;

/** All are little-endian. */
const DECODERS: Record<Encoding, [width: number, get: (view: DataView, at: number) => number]> = {
  int8: [1, (view, at) => view.getInt8(at)],
  uint8: [1, (view, at) => view.getUint8(at)],
  int16: [2, (view, at) => view.getInt16(at, true)],
  uint16: [2, (view, at) => view.getUint16(at, true)],
  int24: [3, getInt24],
  int32: [4, (view, at) => view.getInt32(at, true)],
  uint32: [4, (view, at) => view.getUint32(at, true)],
  float32: [4, (view, at) => view.getFloat32(at, true)],
  float64: [8, (view, at) => view.getFloat64(at, true)],
};

/** Binary samples from the text between a JSON string's quotes. */
export function decodeBase64(
  written: string,
  encoding: Encoding,
  what: string,
): { length: number; read(): Float64Array } {
  // Android and PHP escape slashes, .NET escapes plus signs, and MIME encoders break lines.
  const text = written
    .replace(/\\[nr]|\\(?=\/)/g, "")
    .replace(/\\u00(2[bf]|3d)/gi, (_, code) => String.fromCharCode(Number.parseInt(code, 16)));
  const padding = text.endsWith("==") ? 2 : Number(text.endsWith("="));
  const stray = text.search(/[^\w+/-]/);
  if (stray >= 0 && stray < text.length - padding)
    throw new RecordingError(`${what}.samples is not base64: character ${stray + 1} is ${quote(text[stray])}.`);
  const bytes = Buffer.from(text, "base64");
  const [width, get] = DECODERS[encoding];
  const length = bytes.length / width;
  if (!Number.isInteger(length))
    throw new RecordingError(
      `${what}.samples is cut short: ${bytes.length} bytes is not a whole number of ${encoding} samples.`,
    );
  return {
    length,
    read() {
      const [view, samples] = [viewOf(bytes), new Float64Array(length)];
      for (let at = 0; at < length; at++) samples[at] = get(view, at * width);
      return samples;
    },
  };
}
