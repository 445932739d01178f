import { RecordingError } from "../../recording/errors.ts";
import type { Reported } from "../../recording/recording.ts";
import { mergeReported, readReported } from "../../recording/reported.ts";
import type { Statement } from "../../recording/statement.ts";
import { collectSymptoms } from "../../recording/symptoms.ts";
import { readBluetoothMeasurement } from "../bluetooth/measurement.ts";
import { bufferOf } from "../bytes/binary.ts";

/** The longest value that is looked for in a broken file. */
const SALVAGE_BYTES = 4000;

const TEXT = String.raw`"(?:[^"\\]|\\.)*"`;
/** A number counts only if something follows it: "18" may be the start of 185. */
const SCALAR = String.raw`${TEXT}|[\w.+-]+(?=\s*[,}\]])`;
/** A list or an object with none inside it, as far as it goes. */
const FLAT = String.raw`[[{](?:${TEXT}|[^"[\]{}])*[\]}]?`;
const MEMBER = new RegExp(String.raw`(${TEXT})\s*:\s*(${SCALAR}|${FLAT})`, "g");
const OBJECT = new RegExp(String.raw`^\{(?:${TEXT}|\{[^{}]*\}|[^"{}])*\}?`);

/** A value, or the whole texts of a list that is cut short. */
function parseLeniently(json: string): unknown {
  try {
    return JSON.parse(json);
  } catch {
    return json.startsWith("[") ? json.match(new RegExp(TEXT, "g"))?.map(parseLeniently) : undefined;
  }
}

/** The text that follows a key, wherever in the file it first stands as one. */
function findValueText(text: Buffer, key: string): string {
  const quoted = `"${key}"`;
  for (let at = text.indexOf(quoted), tries = 0; at >= 0 && tries < 100; at = text.indexOf(quoted, at + 1), tries++) {
    const [, value] = /^\s*:\s*(.*)/s.exec(text.toString("utf8", at + quoted.length, at + SALVAGE_BYTES)) ?? [];
    if (value) return value;
  }
  return "";
}

function salvageReported(text: Buffer): Reported | undefined {
  const [object = ""] = OBJECT.exec(findValueText(text, "reported")) ?? [];
  const members = [...object.matchAll(MEMBER)].map(([, key, value]) => [parseLeniently(key), parseLeniently(value)]);
  try {
    return readReported(Object.fromEntries(members));
  } catch {
    // The unit is unknown. Taken as mmHg, a number that looks like a danger is still followed up.
    return readReported(Object.fromEntries(members.filter(([key]) => !/unit/i.test(String(key)))));
  }
}

function salvageBluetooth(text: Buffer): Reported | undefined {
  const [base64] = new RegExp(`^${TEXT}`).exec(findValueText(text, "bluetooth")) ?? [];
  try {
    return base64 ? readBluetoothMeasurement(parseLeniently(base64)).reported : undefined;
  } catch (error) {
    if (error instanceof RecordingError) return error.reported;
    throw error;
  }
}

/** The device's own reading and the symptoms, from JSON that is otherwise cut short or invalid. */
export function salvageStatement(bytes: Uint8Array): Statement {
  const text = bufferOf(bytes);
  const [symptoms] = new RegExp(`^(?:${TEXT}|${FLAT})`).exec(findValueText(text, "symptoms")) ?? [];
  return {
    reported: mergeReported(salvageReported(text), salvageBluetooth(text)),
    symptoms: collectSymptoms(symptoms && parseLeniently(symptoms)),
  };
}
