import { RecordingError } from "../../recording/errors.ts";
import { asciiAt, getInt24, viewOf } from "../bytes/binary.ts";
import type { FileSignal, Format } from "../source.ts";
import { type EdfHeader, type EdfSignal, parseEdfHeader } from "./header.ts";

const isAnnotations = ({ label }: EdfSignal): boolean => /^[EB]DF Annotations$/.test(label);

/** When each data record of a discontinuous file begins, from the first: the opening annotation of each says so. */
function readOnsets(bytes: Uint8Array, header: EdfHeader): Float64Array {
  const { headerBytes, recordBytes, records, recordSeconds, signals } = header;
  const annotations = signals.find(isAnnotations);
  if (!annotations) throw new RecordingError("The EDF+D file has no annotation signal to time its data records.");
  const onsets = new Float64Array(records);
  for (let record = 0; record < records; record++) {
    const at = headerBytes + record * recordBytes + annotations.byteInRecord;
    onsets[record] = Number(/^[+-]\d+(\.\d+)?/.exec(asciiAt(bytes, at, 32))?.[0]);
    if (!(onsets[record] >= (record === 0 ? -Number.MAX_VALUE : onsets[record - 1] + 0.999 * recordSeconds)))
      throw new RecordingError(
        `The EDF+D file is corrupt: data record ${record + 1} has no onset after the one before it, at byte ${at}.`,
      );
  }
  return onsets.map((onset) => onset - onsets[0]);
}

function toSignal(bytes: Uint8Array, header: EdfHeader, signal: EdfSignal, onsets?: Float64Array): FileSignal {
  const { sampleBytes, headerBytes, recordBytes, records, recordSeconds } = header;
  const { samplesPerRecord, isRangeless } = signal;
  const rateHz = samplesPerRecord / recordSeconds;
  const startOf = (record: number): number =>
    onsets ? Math.round(onsets[record] * rateHz) : record * samplesPerRecord;
  const length = records === 0 ? 0 : startOf(records - 1) + samplesPerRecord;
  const read = (): Float64Array => {
    const view = viewOf(bytes);
    const { gain, intercept } = isRangeless ? { gain: 1, intercept: 0 } : signal.scaling();
    const samples = new Float64Array(length).fill(Number.NaN);
    for (let record = 0; record < records; record++) {
      const start = startOf(record);
      let at = headerBytes + record * recordBytes + signal.byteInRecord;
      for (let index = 0; index < samplesPerRecord; index++, at += sampleBytes)
        samples[start + index] = intercept + gain * (sampleBytes === 2 ? view.getInt16(at, true) : getInt24(view, at));
    }
    return samples;
  };
  return {
    name: signal.label,
    unit: isRangeless ? "raw" : signal.unit || undefined,
    isRangeless,
    rateHz,
    length,
    read,
  };
}

/** EDF, EDF+, BDF and BDF+. */
export const edfFormat: Format = {
  // A table of right-padded numbers can start with the same eight characters, but soon breaks its line.
  matches: (bytes) =>
    /^(\xffBIOSEMI|0 {7}[^\r\n]*$|0\0{7}[\0 -\xff]{244}\d)/.test(asciiAt(bytes, 0, 256)) &&
    !/^0( +[-\d.]+){12}/.test(asciiAt(bytes, 0, 168)),
  read(bytes) {
    const header = parseEdfHeader(bytes);
    const measured = header.signals.filter((signal) => !isAnnotations(signal));
    if (measured.length === 0) throw new RecordingError("The EDF file holds annotations only, and no signal.");
    if (header.recordSeconds === 0)
      throw new RecordingError("The EDF header is corrupt: at byte 244 it gives its data records no duration.");
    const onsets = header.discontinuous ? readOnsets(bytes, header) : undefined;
    const { startedAt, cutShort } = header;
    return { signals: measured.map((signal) => toSignal(bytes, header, signal, onsets)), startedAt, cutShort };
  },
};
