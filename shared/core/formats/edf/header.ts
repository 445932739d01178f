import { RecordingError } from "../../recording/errors.ts";
import { asciiAt } from "../bytes/binary.ts";
import { quote } from "../csv/quote.ts";
import { describeCut } from "../source.ts";

/** The layout is that of the EDF (Kemp et al. 1992) and EDF+ (Kemp and Olivan 2003) specifications. BDF has 3-byte samples. */
const BLOCK_BYTES = 256;

/** Each field's place and width. The header holds one field for every signal in turn, then the next field. */
const SIGNAL_FIELDS = {
  label: [0, 16],
  unit: [96, 8],
  "physical minimum": [104, 8],
  "physical maximum": [112, 8],
  "digital minimum": [120, 8],
  "digital maximum": [128, 8],
  "number of samples": [216, 8],
} as const;

export interface EdfSignal {
  label: string;
  unit: string;
  samplesPerRecord: number;
  isRangeless: boolean;
  /** Where its samples start within a data record. */
  byteInRecord: number;
  /** Read only for a signal in use. */
  scaling(): { gain: number; intercept: number };
}

export interface EdfHeader {
  sampleBytes: 2 | 3;
  headerBytes: number;
  recordBytes: number;
  records: number;
  cutShort?: string;
  recordSeconds: number;
  discontinuous: boolean;
  startedAt?: string;
  signals: EdfSignal[];
}

const textAt = (bytes: Uint8Array, at: number, width: number): string =>
  asciiAt(bytes, at, width).replaceAll("\0", " ").trim();

function numberAt(bytes: Uint8Array, at: number, width: number, what: string, isValid = Number.isFinite): number {
  const text = textAt(bytes, at, width);
  const value = text === "" ? Number.NaN : Number(text.replace(",", "."));
  if (isValid(value)) return value;
  throw new RecordingError(`The EDF header is corrupt: ${what}, at byte ${at}, is ${quote(text)}.`);
}

const isCount = (value: unknown): boolean => Number.isInteger(value) && (value as number) >= 0;

function readEdfStart(bytes: Uint8Array): string | undefined {
  const [, day, month, year, ...clock] =
    /^(\d\d).(\d\d).(\w\w)(\d\d).(\d\d).(\d\d)$/.exec(asciiAt(bytes, 168, 16)) ?? [];
  const [, fullYear] = /^Startdate (?:X|\d\d-\w{3}-(\d{4}))/.exec(asciiAt(bytes, 88, 80)) ?? [];
  // EDF+ writes "Startdate X" for a date that is withheld.
  if (!day || asciiAt(bytes, 88, 11) === "Startdate X") return undefined;
  return `${fullYear ?? Number(year) + (Number(year) < 85 ? 2000 : 1900)}-${month}-${day}T${clock.join(":")}`;
}

function parseSignal(bytes: Uint8Array, index: number, count: number): Omit<EdfSignal, "byteInRecord"> {
  const place = (field: keyof typeof SIGNAL_FIELDS): [number, number] => {
    const [before, width] = SIGNAL_FIELDS[field];
    return [BLOCK_BYTES + before * count + index * width, width];
  };
  const number = (field: keyof typeof SIGNAL_FIELDS, isValid?: typeof isCount): number =>
    numberAt(bytes, ...place(field), `the ${field} of signal ${index + 1}`, isValid);
  const isSame = (...fields: (keyof typeof SIGNAL_FIELDS)[]): boolean =>
    new Set(
      fields
        .map((field) => textAt(bytes, ...place(field)))
        .map((text) => Number(text) || text.replace(/^[-+0.]*$/, "")),
    ).size === 1;
  return {
    label: textAt(bytes, ...place("label")),
    // Some writers put a UTF-8 micro sign in this ASCII field.
    unit: textAt(bytes, ...place("unit"))
      .replace(/\xc2\xb5|\xce\xbc/, "u")
      .replace("\xc2\xb2", "2"),
    samplesPerRecord: number("number of samples", isCount),
    isRangeless: isSame("physical minimum", "physical maximum") || isSame("digital minimum", "digital maximum"),
    scaling() {
      const [lowest, lowestStored] = [number("physical minimum"), number("digital minimum")];
      const gain = (number("physical maximum") - lowest) / (number("digital maximum") - lowestStored);
      return Number.isFinite(gain)
        ? { gain, intercept: lowest - gain * lowestStored }
        : { gain: Number.NaN, intercept: 0 };
    },
  };
}

export function parseEdfHeader(bytes: Uint8Array): EdfHeader {
  const truncated = (where: string): RecordingError =>
    new RecordingError(`The EDF file is truncated: it ends at byte ${bytes.length}, ${where}.`);
  if (bytes.length < BLOCK_BYTES) throw truncated("inside its header");
  const count = numberAt(bytes, 252, 4, "the number of signals", isCount);
  const headerBytes = BLOCK_BYTES * (count + 1);
  if (bytes.length < headerBytes) throw truncated("inside its header");
  const sampleBytes = bytes[0] === 0xff ? 3 : 2;
  let recordBytes = 0;
  const signals = Array.from({ length: count }, (_, index) => {
    const signal = { ...parseSignal(bytes, index, count), byteInRecord: recordBytes };
    recordBytes += sampleBytes * signal.samplesPerRecord;
    return signal;
  });
  // Whole records prove where the header ends, whatever it says.
  if ((bytes.length - headerBytes) % recordBytes !== 0)
    numberAt(bytes, 184, 8, `the header's length, which should be ${headerBytes}`, (value) => value === headerBytes);
  // A recorder that was not stopped cleanly leaves -1, or nothing.
  const stated = Number(textAt(bytes, 236, 8)) || 0;
  const stored = recordBytes === 0 ? 0 : Math.floor((bytes.length - headerBytes) / recordBytes);
  return {
    sampleBytes,
    headerBytes,
    recordBytes,
    records: stored,
    cutShort: describeCut(stored, stated, "data records"),
    recordSeconds: numberAt(
      bytes,
      244,
      8,
      "the duration of a data record",
      (value) => Number.isFinite(value) && Number(value) >= 0,
    ),
    discontinuous: /^[EB]DF\+D/.test(asciiAt(bytes, 192, 5)),
    startedAt: readEdfStart(bytes),
    signals,
  };
}
