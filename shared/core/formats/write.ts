import type { Channel, Recording } from "../recording/recording.ts";

export interface WriteOptions {
  /** Base64 samples of this type, in place of plain ones. Integers span each channel's range, and so round it. */
  encoding?: "int16" | "int32" | "float32" | "float64";
}

const WIDTHS = { int16: 2, int32: 4, float32: 4, float64: 8 };

function encodeSamples({ samples }: Channel, encoding: keyof typeof WIDTHS): object {
  const width = WIDTHS[encoding];
  const bytes = Buffer.alloc(width * samples.length);
  if (encoding === "float32" || encoding === "float64") {
    const write = width === 4 ? bytes.writeFloatLE : bytes.writeDoubleLE;
    for (let at = 0; at < samples.length; at++) write.call(bytes, samples[at], width * at);
    return { encoding, samples: bytes.toString("base64") };
  }
  const missing = -(2 ** (8 * width - 1));
  const peak = samples.reduce((most, value) => Math.max(most, Math.abs(value) || 0), 0);
  const scale = peak / (-missing - 1) || 1;
  for (let at = 0; at < samples.length; at++)
    bytes.writeIntLE(Number.isNaN(samples[at]) ? missing : Math.round(samples[at] / scale), width * at, width);
  return { encoding, scale, zero: 0, missing, samples: bytes.toString("base64") };
}

/** The recording JSON. The samples come last, so that a file cut short still gives the device's reading. */
export function writeRecording({ channels, ...described }: Recording, { encoding }: WriteOptions = {}): string {
  const written = channels.map((channel) => {
    const { samples, ...fields } = channel;
    return { ...fields, ...(encoding ? encodeSamples(channel, encoding) : { samples: Array.from(samples) }) };
  });
  return JSON.stringify({ format: 1, ...described, channels: written });
}
