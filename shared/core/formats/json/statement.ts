import { RecordingError } from "../../recording/errors.ts";
import { NO_PRESSURE, type Reported } from "../../recording/recording.ts";
import { isReadingKey, mergeReported, readReported } from "../../recording/reported.ts";
import { foldKey, isBlank } from "../../recording/spelling.ts";
import type { Statement } from "../../recording/statement.ts";
import { collectSymptoms } from "../../recording/symptoms.ts";
import { type BluetoothMeasurement, readBluetoothMeasurement } from "../bluetooth/measurement.ts";

const isSymptomsKey = (key: string): boolean => /^symptoms?$/.test(foldKey(key));

const givesPressure = (reported: Reported | undefined): boolean =>
  reported !== undefined && (reported.systolic !== NO_PRESSURE || reported.diastolic !== NO_PRESSURE);

/** Faulty bytes must not cost the symptoms that came with them. */
function readMeasurementOrKeep(base64: unknown, symptoms: string[] | undefined): BluetoothMeasurement {
  try {
    return readBluetoothMeasurement(base64);
  } catch (error) {
    throw error instanceof RecordingError ? Object.assign(error, { symptoms }) : error;
  }
}

/** The reading that some fields would give inside `reported`, if they hold a pressure. Their unit may be another thing's. */
function readMisplaced(fields: [string, unknown][]): Reported | undefined {
  const reported = readReported(Object.fromEntries(fields.filter(([key]) => !/unit/i.test(key))));
  return givesPressure(reported) ? reported : undefined;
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
  const symptoms = collectSymptoms(
    ...[...entries, ...fields].filter(([key]) => isSymptomsKey(key)).map(([, value]) => value),
  );
  const own = readReported(Object.fromEntries(fields.filter(([key]) => !isSymptomsKey(key))));
  // Beside pressures or signals, `bluetooth` may be a field of the device's own, such as its radio's name.
  const isRead = base64 !== undefined && !givesPressure(own) && !hasChannels;
  const measurement = isRead ? readMeasurementOrKeep(base64, symptoms) : undefined;
  const reported = mergeReported(measurement?.reported, own);
  const strays = entries.filter(([key]) => isReadingKey(key));
  const misplaced = reported ? undefined : readMisplaced(strays);
  if (misplaced && !hasChannels) {
    const cause = 'The numbers must stand inside "reported", as in {"reported": {"systolic": 128, "diastolic": 82}}.';
    throw Object.assign(new RecordingError(cause), { reported: misplaced, symptoms });
  }
  const unread = [
    ...strays.map(([key]) => `${key} outside reported`),
    ...(typeof base64 === "string" && !measurement ? ["bluetooth"] : []),
  ];
  return {
    reported: mergeReported(reported, (reported ?? misplaced) && readReported({ unread })),
    symptoms,
    wallTime: measurement?.wallTime,
  };
}
