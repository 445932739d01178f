import * as z from "zod";
import { type Hints, hintsSchema } from "../../../../core/recording/hints.ts";
import { noteUnknownFields, readLegible } from "../../../../core/recording/legible.ts";
import { LIMITS } from "../../../../core/recording/limits.ts";
import { REPORTED_JSON_SCHEMA } from "../../../../core/recording/reported-schema.ts";
import { hasStatement, mergeStatements } from "../../../../core/recording/statement.ts";
import { SYMPTOMS_JSON_SCHEMA } from "../../../../core/recording/symptoms.ts";
import { readSentAt } from "../../../../core/time/device-clock.ts";

/** Anything is taken, since a fault in the time must not cost the reading. */
export const sentAtSchema = z.unknown().meta({
  type: "string",
  description:
    "The time on the clock that stamped the recording, as this request is sent. It corrects that clock's skew",
});

export const announcementSchema = z.looseObject({
  sha256: z.string().regex(/^[0-9a-fA-F]{64}$/, "expected the file's SHA-256 as 64 hexadecimal digits"),
  bytes: z
    .number()
    .int()
    .min(1, "the file is empty")
    .max(LIMITS.storedBytes, `the file is over the limit of ${LIMITS.storedBytes / 2 ** 20} MiB`),
  hints: hintsSchema.optional(),
  reported: z
    .unknown()
    .meta({ ...REPORTED_JSON_SCHEMA, description: "Fills what the hints leave out" })
    .optional(),
  symptoms: z
    .unknown()
    .meta({ ...SYMPTOMS_JSON_SCHEMA, description: "Added to those in the hints" })
    .optional(),
  sentAt: sentAtSchema.optional(),
});

/** The hints, with any reading and symptoms that were given beside them, where `POST /v1/readings` takes them. */
export function hintsOf({ hints, ...beside }: z.infer<typeof announcementSchema>): Hints | undefined {
  const { reported, symptoms } = readLegible(beside);
  const stray = { reported: hintsSchema.shape.reported.safeParse(reported).data, symptoms };
  return hasStatement(stray) ? hintsSchema.parse({ ...hints, ...mergeStatements(hints ?? {}, stray) }) : hints;
}

/** The answer's `note`, on the fields that are not among `known`, and on a `sentAt` that cannot be read. */
export function noteIgnored(body: { sentAt?: unknown }, known: readonly string[]): { note?: string } {
  const isUnread = body.sentAt !== undefined && body.sentAt !== null && !readSentAt(body.sentAt);
  const notes = [
    noteUnknownFields(body, known),
    isUnread && '"sentAt" was ignored: expected a date and time such as 2026-12-01T08:05:00+10:00.',
  ];
  return { note: notes.filter(Boolean).join(" ") || undefined };
}
