import type { Reported } from "./types.ts";

/** As much of a Blood Pressure Measurement (0x2A35) as advice needs. The backend reads the bytes for itself. */

const STATUS_BITS = { "body-movement": 0x01, "cuff-loose": 0x02, "irregular-pulse": 0x04, position: 0x20 };
const UNKNOWN_USER = 0xff;

/** An IEEE 11073 SFLOAT. Its five special values come out near ±2047, which is no possible reading. */
function readSfloat(field: DataView | undefined): number | undefined {
  const bits = field?.getInt16(0, true);
  return bits === undefined ? undefined : Number(`${(bits << 20) >> 20}e${bits >> 12}`);
}

/** A Date Time (0x2A08), with which Current Time (0x2A2B) begins too. Undefined where the monitor's clock is not set. */
export function readBluetoothTime(field: DataView): string | undefined {
  if (field.byteLength < 7) return undefined;
  const part = (at: number): string => `0${field.getUint8(at)}`.slice(-2);
  const text = `${field.getUint16(0, true)}-${part(2)}-${part(3)}T${part(4)}:${part(5)}:${part(6)}`;
  return new Date(`${text}Z`).toJSON()?.startsWith(text) ? text : undefined;
}

export function readMeasurement(bytes: Uint8Array): { reported: Reported; wallTime?: string } {
  let end = 1;
  /** The next field, if the flags announce it and the bytes hold it. */
  const take = (length: number, flag = 0): DataView | undefined => {
    if ((bytes[0] & flag) !== flag) return undefined;
    end += length;
    return end <= bytes.length ? new DataView(bytes.buffer, bytes.byteOffset + end - length, length) : undefined;
  };
  const [systolic, diastolic] = [take(2), take(2), take(2)].map(readSfloat);
  const [time, pulse, user, status] = [take(7, 0x02), take(2, 0x04), take(1, 0x08), take(2, 0x10)];
  const flags = Object.entries(STATUS_BITS).flatMap(([flag, bit]) => ((status?.getUint8(0) ?? 0) & bit ? flag : []));
  return {
    reported: {
      systolic,
      diastolic,
      pulse: readSfloat(pulse),
      unit: bytes[0] & 0x01 ? "kPa" : "mmHg",
      user: user?.getUint8(0) === UNKNOWN_USER ? undefined : user?.getUint8(0),
      flags,
    },
    wallTime: time && readBluetoothTime(time),
  };
}
