import * as z from "zod";
import { RecordingError } from "./errors.ts";
import { reportedSchema } from "./recording.ts";
import { readReported } from "./reported.ts";

/** The documented spelling of a reading, for the OpenAPI document. */
export const REPORTED_JSON_SCHEMA = {
  type: "object",
  properties: z.toJSONSchema(reportedSchema.omit({ unread: true }).extend({ unit: z.enum(["mmHg", "kPa"]) }))
    .properties,
  description: "The device's own reading. Any other field is named in a note on the result",
};

export const writtenReportedSchema = z
  .looseObject({}, { error: 'expected an object such as {"systolic": 128, "diastolic": 82}' })
  .meta(REPORTED_JSON_SCHEMA)
  .transform((written, context) => {
    try {
      return readReported(written);
    } catch (error) {
      if (!(error instanceof RecordingError)) throw error;
      context.addIssue(error.message);
      return z.NEVER;
    }
  })
  .pipe(reportedSchema.optional());
