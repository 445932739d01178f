import { RecordingError } from "../../recording/errors.ts";
import { isReadingKey, mergeReported, readReported } from "../../recording/reported.ts";
import { foldKey, isBlank } from "../../recording/spelling.ts";
import type { Statement } from "../../recording/statement.ts";
import { readSymptoms } from "../../recording/symptoms.ts";

const isSymptomsKey = (key: string): boolean => /^symptoms?$/.test(foldKey(key));

/** The reading and the symptoms of a recording's JSON. A field of the reading that lies outside it is named as unread. */
export function readStatement(json: object): Statement {
  const entries = Object.entries(json).filter(([, value]) => !isBlank(value));
  const [, written = {}] = entries.find(([key]) => foldKey(key) === "reported") ?? [];
  if (typeof written !== "object" || Array.isArray(written))
    throw new RecordingError('"reported" must be an object, such as {"systolic": 128, "diastolic": 82}.');
  const fields = Object.entries(written);
  const reported = readReported(Object.fromEntries(fields.filter(([key]) => !isSymptomsKey(key))));
  const unread = entries.filter(([key]) => isReadingKey(key)).map(([key]) => `${key} outside reported`);
  return {
    reported: mergeReported(reported, reported && readReported({ unread })),
    symptoms: readSymptoms(...[...entries, ...fields].filter(([key]) => isSymptomsKey(key)).map(([, value]) => value)),
  };
}
