import { RecordingError } from "../../recording/errors.ts";
import { NO_PRESSURE } from "../../recording/recording.ts";
import { isReadingKey, mergeReported, readReported } from "../../recording/reported.ts";
import { foldKey, isBlank } from "../../recording/spelling.ts";
import type { Statement } from "../../recording/statement.ts";
import { readSymptoms } from "../../recording/symptoms.ts";
import { type BluetoothMeasurement, readBluetoothMeasurement } from "../bluetooth/measurement.ts";

const isSymptomsKey = (key: string): boolean => /^symptoms?$/.test(foldKey(key));

/** Faulty bytes must not cost the symptoms that came with them. */
function readMeasurementOrKeep(base64: unknown, symptoms: string[] | undefined): BluetoothMeasurement {
  try {
    return readBluetoothMeasurement(base64);
  } catch (error) {
    throw error instanceof RecordingError ? Object.assign(error, { symptoms }) : error;
  }
}

/**
 * The reading and the symptoms of a recording's JSON. The reading is `reported`, or else the bytes in `bluetooth`.
 * A field that may hold a reading and is not used is named as unread.
 */
export function readStatement(json: object, hasChannels: boolean): Statement & Pick<BluetoothMeasurement, "wallTime"> {
  const entries = Object.entries(json).filter(([, value]) => !isBlank(value));
  const [written = {}, base64] = ["reported", "bluetooth"].map(
    (name) => entries.find(([key]) => foldKey(key) === name)?.[1],
  );
  if (typeof written !== "object" || Array.isArray(written))
    throw new RecordingError('"reported" must be an object, such as {"systolic": 128, "diastolic": 82}.');
  const fields = Object.entries(written);
  const symptoms = readSymptoms(
    ...[...entries, ...fields].filter(([key]) => isSymptomsKey(key)).map(([, value]) => value),
  );
  const own = readReported(Object.fromEntries(fields.filter(([key]) => !isSymptomsKey(key))));
  const hasPressure = own !== undefined && (own.systolic !== NO_PRESSURE || own.diastolic !== NO_PRESSURE);
  // Beside pressures or signals, `bluetooth` may be a field of the device's own, such as its radio's name.
  const isRead = base64 !== undefined && !hasPressure && !hasChannels;
  const measurement = isRead ? readMeasurementOrKeep(base64, symptoms) : undefined;
  const reported = mergeReported(measurement?.reported, own);
  const unread = [
    ...entries.filter(([key]) => isReadingKey(key)).map(([key]) => `${key} outside reported`),
    ...(typeof base64 === "string" && !measurement ? ["bluetooth"] : []),
  ];
  return {
    reported: mergeReported(reported, reported && readReported({ unread })),
    symptoms,
    wallTime: measurement?.wallTime,
  };
}
