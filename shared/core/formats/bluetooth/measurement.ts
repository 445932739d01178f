import { RecordingError } from "../../recording/errors.ts";
import { isPossiblePressure, isPossibleValue } from "../../recording/possible-values.ts";
import { type MonitorFlag, NO_PRESSURE, type Reported } from "../../recording/recording.ts";
import { readReported } from "../../recording/reported.ts";

/** The layout is that of the Blood Pressure Measurement characteristic (0x2A35) of Bluetooth's Blood Pressure Service. */
const HAS = { kPa: 0x01, time: 0x02, pulse: 0x04, user: 0x08, status: 0x10 } as const;

/** In the order in which they follow the flags and the systolic, diastolic and mean pressures. */
const OPTIONAL_FIELD_BYTES = { time: 7, pulse: 2, user: 1, status: 2 } as const;
const LEAST_BYTES = 7;
const UNKNOWN_USER = 0xff;

const STATUS_FLAGS: Record<MonitorFlag, number> = {
  "body-movement": 0x01,
  "cuff-loose": 0x02,
  "irregular-pulse": 0x04,
  position: 0x20,
};
const STATUS_NOTES = { "flag pulse above range": 0x08, "flag pulse below range": 0x10, "reserved status bits": 0xffc0 };

/** The values of an IEEE 11073 SFLOAT that are no number. */
const SPECIAL_VALUES: Record<number, string> = {
  2046: "above range",
  2047: "not a number",
  2048: "not at this resolution",
  2049: "reserved value",
  2050: "below range",
};

export interface BluetoothMeasurement {
  reported: Reported;
  /** As the monitor's clock showed it, with no zone. Absent where the monitor gave no date. */
  wallTime?: string;
}

type OptionalField = keyof typeof OPTIONAL_FIELD_BYTES;

/** A 4-bit exponent of ten above a 12-bit mantissa, both signed. */
function decodeSfloat(bits: number): number {
  const [exponent, mantissa] = [(bits << 16) >> 28, (bits << 20) >> 20];
  return exponent < 0 ? mantissa / 10 ** -exponent : mantissa * 10 ** exponent;
}

function readWallTime(bytes: Buffer, at: number): string | undefined {
  const [month, day, hours, minutes, seconds] = [...bytes.subarray(at + 2, at + 7)].map((part) =>
    String(part).padStart(2, "0"),
  );
  const text = `${bytes.readUInt16LE(at)}-${month}-${day}T${hours}:${minutes}:${seconds}`;
  // A part of the date that the monitor does not know is 0, so a time that never was is no time.
  return new Date(`${text}Z`).toJSON()?.startsWith(text) ? text : undefined;
}

/** Where each field that the flags announce begins, and where the last of them ends. */
function locateFields(flags: number): { starts: Partial<Record<OptionalField, number>>; end: number } {
  const starts: Partial<Record<OptionalField, number>> = {};
  let end = LEAST_BYTES;
  for (const field of Object.keys(OPTIONAL_FIELD_BYTES) as OptionalField[]) {
    if (!(flags & HAS[field])) continue;
    starts[field] = end;
    end += OPTIONAL_FIELD_BYTES[field];
  }
  return { starts, end };
}

/**
 * Some monitors send a number's high byte first, against the standard. That is believed only where the standard order
 * gives nothing that a patient can have, and the other gives a plain whole number that one can.
 */
function findSwapped(bytes: Buffer, pulseAt: number | undefined): { pressures: boolean; pulse: boolean } {
  const standard = (at: number): number => decodeSfloat(bytes.readUInt16LE(at));
  const isInMmHg = !(bytes[0] & HAS.kPa);
  return {
    pressures:
      isInMmHg &&
      !isPossiblePressure({ systolic: standard(1), diastolic: standard(3) }) &&
      isPossiblePressure({ systolic: bytes.readUInt16BE(1), diastolic: bytes.readUInt16BE(3) }),
    pulse:
      pulseAt !== undefined &&
      !isPossibleValue("pulse", standard(pulseAt)) &&
      isPossibleValue("pulse", bytes.readUInt16BE(pulseAt)),
  };
}

/** Reads every field that lies wholly within the bytes. */
function readFields(bytes: Buffer): BluetoothMeasurement {
  const { starts, end } = locateFields(bytes[0]);
  const findWhole = (field: OptionalField): number | undefined =>
    (starts[field] ?? Number.POSITIVE_INFINITY) + OPTIONAL_FIELD_BYTES[field] <= bytes.length
      ? starts[field]
      : undefined;
  const [timeAt, pulseAt, userAt, statusAt] = (["time", "pulse", "user", "status"] as const).map(findWhole);
  const swapped = findSwapped(bytes, pulseAt);
  const written = statusAt ? bytes.readUInt16LE(statusAt) : 0;
  // Every flag lies in the low byte, so from such a monitor it is taken from either.
  const status = swapped.pulse || swapped.pressures ? (written | (written >> 8)) & 0xff : written;
  const listSet = (masks: Record<string, number>): string[] =>
    Object.keys(masks).filter((name) => status & masks[name]);
  const unread = [...listSet(STATUS_NOTES), ...(bytes.length > end ? ["bytes after the measurement"] : [])];
  const readNumber = (name: string, at: number): number | undefined => {
    const isSwapped = name === "pulse" ? swapped.pulse : swapped.pressures;
    const bits = isSwapped ? bytes.readUInt16BE(at) : bytes.readUInt16LE(at);
    if (!SPECIAL_VALUES[bits]) return decodeSfloat(bits);
    unread.push(`${name} (${SPECIAL_VALUES[bits]})`);
    return undefined;
  };
  const reported = readReported({
    systolic: readNumber("systolic", 1) ?? NO_PRESSURE,
    diastolic: readNumber("diastolic", 3),
    pulse: pulseAt && readNumber("pulse", pulseAt),
    unit: bytes[0] & HAS.kPa ? "kPa" : "mmHg",
    user: userAt && bytes[userAt] !== UNKNOWN_USER ? bytes[userAt] : undefined,
    flags: listSet(STATUS_FLAGS),
    unread,
  }) as Reported;
  return { reported, wallTime: timeAt ? readWallTime(bytes, timeAt) : undefined };
}

/**
 * Reads a Blood Pressure Measurement, given in base64 as a phone received it. The mean pressure is not kept.
 * One that is cut short may have lost its warnings, so it is refused, and the error holds its numbers if they came.
 */
export function readBluetoothMeasurement(base64: unknown): BluetoothMeasurement {
  const text = typeof base64 === "string" ? base64.replace(/\s/g, "") : "";
  // Hexadecimal digits are valid base64 too, and would decode to other numbers. Only the lowest five flags exist.
  if (!/^[\w+/-]+={0,2}$/.test(text) || /^(0x)?[01][\da-f](-?[\da-f]{2}){6,}$/i.test(text))
    throw new RecordingError('"bluetooth" must be the bytes of a Blood Pressure Measurement (0x2A35) in base64.');
  const bytes = Buffer.from(text, "base64");
  const { end } = locateFields(bytes[0] ?? 0);
  if (bytes.length >= end) return readFields(bytes);
  const error = new RecordingError(
    `The Bluetooth measurement is cut short: it has ${bytes.length} bytes, and its flags call for ${end}.`,
  );
  const hasBothPressures = bytes.length >= 5;
  if (hasBothPressures) error.reported = readFields(bytes).reported;
  throw error;
}
