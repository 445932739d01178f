import { RecordingError } from "../../recording/errors.ts";
import { utf16Order } from "../bytes/encoding.ts";
import { quote } from "../csv/quote.ts";

/** One signal line of a header, as PhysioNet's header(5) defines it. */
export interface SignalLine {
  file: string;
  format: number;
  samplesPerFrame: number;
  skewFrames: number;
  byteOffset: number;
  gain: number;
  baseline: number;
  unit: string;
  firstValue: number;
  checksum?: number;
  name: string;
}

export interface WfdbHeader {
  frameRateHz?: number;
  frames?: number;
  startedAt?: string;
  signals: SignalLine[];
}

/** The gain that the format gives a signal that is not calibrated. */
const NOMINAL_GAIN = 200;
const MOST_HEADER_BYTES = 2 ** 20;

const RECORD_LINE = /^[^\s/,;]+(\/\d+)?\s+(\d+)(?:\s+([^\s/(]+)\S*(?:\s+(\S+)(?:\s+(\S+)(?:\s+(\S+))?)?)?)?$/;
const FORMAT_FIELD = /^(\d+)(?:x(\d+))?(?::(\d+))?(?:\+(\d+))?$/;
const GAIN_FIELD = /^([^(/]+)(?:\((-?\d+)\))?(?:\/(.*))?$/;

/** The folder that a writer has left before a signal file's name. */
const FOLDER = /^.{0,300}?[\\/](?=[^\s\\/]+\.[a-z]\w*\s+\d)/i;

/** Without comments, and without the folders in names, which meant something only where the header was written. */
function meaningfulLines(bytes: Uint8Array): { text: string; line: number }[] {
  const lines = new TextDecoder(utf16Order(bytes))
    .decode(bytes.subarray(0, MOST_HEADER_BYTES))
    .split(/\r\n|\r|\n/)
    .map((text, at) => ({ text: text.trim(), line: at + 1 }))
    .filter(({ text }) => text !== "" && !text.startsWith("#"));
  const [folder = ""] = FOLDER.exec(lines[1]?.text ?? "") ?? [];
  const dropRecordFolder = (text: string): string =>
    text.startsWith(folder) && folder ? text.slice(folder.length) : text.replace(/^\S{0,300}[\\/](?!\d+\s)/, "");
  return lines.map(({ text, line }, at) => ({
    line,
    text: at > 0 ? text.replace(FOLDER, "") : dropRecordFolder(text),
  }));
}

/** True for a record line followed by a signal file's name and format, or by a segment's name and length. */
export function isWfdbHeader(bytes: Uint8Array): boolean {
  const [record, first] = meaningfulLines(bytes.subarray(0, 16_384));
  const match = RECORD_LINE.exec(record?.text ?? "");
  if (!match || !first) return false;
  const [file, format = ""] = first.text.split(/\s+/);
  if (!FORMAT_FIELD.test(format)) return false;
  const isSignalFile = /^[^,;]*\.[a-z]\w*$/i.test(file) || (/^[a-z_]\w*$/i.test(file) && /^(16|212|80)\b/.test(format));
  return match[1] !== undefined || isSignalFile;
}

function numberIn(field: string | undefined, what: string, line: number): number | undefined {
  if (field === undefined || Number.isFinite(Number(field))) return field === undefined ? undefined : Number(field);
  throw new RecordingError(`Line ${line} of the WFDB header has ${quote(field)} where ${what} should be.`);
}

function parseSignalLine(text: string, line: number): SignalLine {
  const [file, formatField = "", gainField = "0", _bits, zeroField, first, checksum, _block, ...name] =
    text.split(/\s+/);
  const format = FORMAT_FIELD.exec(formatField);
  const scale = GAIN_FIELD.exec(gainField);
  if (!format || !scale)
    throw new RecordingError(`Line ${line} of the WFDB header has no valid ${format ? "gain" : "signal format"}.`);
  const gain = numberIn(scale[1], "the gain", line);
  const zero = numberIn(zeroField, "the converter's zero", line) ?? 0;
  return {
    file,
    format: Number(format[1]),
    samplesPerFrame: Number(format[2] ?? 1) || 1,
    skewFrames: Number(format[3] ?? 0),
    byteOffset: Number(format[4] ?? 0),
    gain: gain || NOMINAL_GAIN,
    baseline: scale[2] === undefined ? zero : Number(scale[2]),
    // The format defines an unnamed unit as millivolts.
    unit: gain ? (scale[3] ?? "mV") : "raw",
    firstValue: numberIn(first, "the first value", line) ?? zero,
    // Writers that compute no checksum leave a zero.
    checksum: numberIn(checksum, "the checksum", line) || undefined,
    name: name.join(" "),
  };
}

export function parseWfdbHeader(bytes: Uint8Array): WfdbHeader {
  const [record, ...rest] = meaningfulLines(bytes);
  const match = RECORD_LINE.exec(record?.text ?? "");
  if (!match) throw new RecordingError("The WFDB header does not start with a record's name and number of signals.");
  const [, segments, count, rate, length, time, date] = match;
  if (segments) throw new RecordingError("Multi-segment WFDB records are not supported. Send one segment.");
  if (rest.length < Number(count))
    throw new RecordingError(`The WFDB header is cut short: it promises ${count} signals and lists ${rest.length}.`);
  const frames = numberIn(length, "the number of samples", record.line) || undefined;
  if (frames !== undefined && !(Number.isInteger(frames) && frames > 0))
    throw new RecordingError(`Line ${record.line} of the WFDB header gives ${frames} as the number of samples.`);
  return {
    frameRateHz: numberIn(rate, "the sampling rate", record.line),
    frames,
    startedAt: date && `${date.split("/").reverse().join("-")} ${time}`,
    signals: rest.slice(0, Number(count)).map(({ text, line }) => parseSignalLine(text, line)),
  };
}
