import { groupBy } from "../../group-by.ts";
import { RecordingError } from "../../recording/errors.ts";
import { viewOf } from "../bytes/binary.ts";
import { quote } from "../csv/quote.ts";
import { describeCut, type FileSignal, type Source } from "../source.ts";
import { CODECS, type Codec } from "./codecs.ts";
import { parseWfdbHeader, type SignalLine } from "./header.ts";

/** Old recorders filled a file up to a whole block. */
const PADDING_BYTES = 1024;
const FLAC_FORMATS = [508, 516, 524];

/** A signal file, in which each frame holds every one of its signals' samples in turn. */
interface SignalFile {
  view: DataView;
  codec: Codec;
  frameSamples: number;
  storedFrames: number;
}

type OpenFile = (name: string) => Uint8Array | undefined;

function openSignalFile(lines: SignalLine[], open: OpenFile): SignalFile {
  const [{ file, format, byteOffset }] = lines;
  const codec = CODECS.get(format);
  if (!codec) {
    const feature = `${FLAC_FORMATS.includes(format) ? "FLAC compression, " : ""}WFDB format ${format}`;
    const supported = [...CODECS.keys()].join(", ");
    throw new RecordingError(`${quote(file)} needs ${feature}, which is not supported. Use one of ${supported}.`);
  }
  if (lines.some((line) => line.format !== format))
    throw new RecordingError(`The WFDB header gives ${quote(file)} more than one format.`);
  const bytes = open(file)?.subarray(byteOffset);
  if (!bytes)
    throw new RecordingError(
      `The WFDB signal file ${quote(file)} is missing. Keep it beside the header, or send both in one zip.`,
    );
  const frameSamples = lines.reduce((sum, line) => sum + line.samplesPerFrame, 0);
  const storedFrames = Math.floor(codec.samplesIn(bytes.length) / frameSamples);
  return { view: viewOf(bytes), codec, frameSamples, storedFrames };
}

function decodeWfdbSignal(
  line: SignalLine,
  file: SignalFile,
  placeInFrame: number,
  frames: number,
  summedFrames: number | undefined,
): Float64Array {
  const { samplesPerFrame, skewFrames, baseline, gain } = line;
  const { view, codec, frameSamples } = file;
  const samples = new Float64Array(frames * samplesPerFrame).fill(Number.NaN);
  const lastFrame = Math.min(file.storedFrames, frames + skewFrames);
  let value = line.firstValue;
  let sum = 0;
  for (let frame = 0; frame < lastFrame; frame++) {
    for (let part = 0; part < samplesPerFrame; part++) {
      const stored = codec.sampleAt(view, frame * frameSamples + placeInFrame + part);
      value = codec.missing === undefined ? value + stored : stored;
      if (frame < (summedFrames ?? 0)) sum = (sum + value) & 0xffff;
      if (frame >= skewFrames && value !== codec.missing)
        samples[(frame - skewFrames) * samplesPerFrame + part] = (value - baseline) / gain;
    }
  }
  if (summedFrames !== undefined && line.checksum !== undefined && sum !== (line.checksum & 0xffff))
    throw new RecordingError(
      `${quote(line.file)} is corrupt: signal ${quote(line.name)} does not add up to the header's checksum, ${line.checksum}.`,
    );
  return samples;
}

/** A WFDB record, from its header and a way to open the signal files that the header names. */
export function readWfdb(headerBytes: Uint8Array, open: OpenFile): Source {
  const { frameRateHz, frames, startedAt, signals: lines } = parseWfdbHeader(headerBytes);
  const signals: FileSignal[] = [];
  let cutShort: string | undefined;
  for (const together of groupBy(lines, ({ file }) => file).values()) {
    const file = openSignalFile(together, open);
    const spareFrames = file.storedFrames - (frames ?? 0) - Math.max(...together.map(({ skewFrames }) => skewFrames));
    const isPadded = frames !== undefined && spareFrames * file.frameSamples <= file.codec.samplesIn(PADDING_BYTES);
    const length = isPadded ? Math.min(frames, file.storedFrames) : file.storedFrames;
    // A checksum counts only where the file holds the samples that it covers.
    const summedFrames = frames !== undefined && length >= frames ? frames : undefined;
    cutShort ??= describeCut(length, frames, "samples");
    let nextPlace = 0;
    for (const line of together) {
      const place = nextPlace;
      nextPlace += line.samplesPerFrame;
      signals.push({
        name: line.name,
        unit: line.unit,
        rateHz: frameRateHz === undefined ? undefined : frameRateHz * line.samplesPerFrame,
        length: length * line.samplesPerFrame,
        read: () => decodeWfdbSignal(line, file, place, length, summedFrames),
      });
    }
  }
  return { signals, startedAt, cutShort };
}
