import * as z from "zod";
import { isTimeZone } from "../time/zones.ts";
import { LIMITS } from "./limits.ts";
import { type ChannelType, channelTypeSchema, instantSchema, kindSchema, unitSchema } from "./recording.ts";
import { writtenReportedSchema } from "./reported-schema.ts";
import { writtenSymptomsSchema } from "./symptoms.ts";

const MOST_COLUMNS = 128;

/** What a column or signal is for: a channel, a table's clock, or nothing. */
export const roleSchema = z.enum([...channelTypeSchema.options, "time", "skip"]);

/** A channel type, or all axes of one sensor. */
export const targetSchema = z.enum([...channelTypeSchema.options, "accel", "tablet"]);

/** Hints are hashed into a recording's id, so equal hints must be equal text. */
function sortKeys<T extends object>(record: T): T {
  return Object.fromEntries(Object.entries(record).sort(([left], [right]) => (left < right ? -1 : 1))) as T;
}

/** One value, or a value for each channel type. */
function perChannel<T extends z.ZodType>(value: T, expected: string) {
  return z
    .union([value, z.partialRecord(targetSchema, value).overwrite(sortKeys)], {
      error: `expected ${expected}, or one for each of ${targetSchema.options.join(", ")}`,
    })
    .optional();
}

/** Within what DynamoDB stores as a number. */
const storableSchema = z
  .number()
  .min(-LIMITS.magnitude)
  .max(LIMITS.magnitude)
  .refine((value) => value === 0 || Math.abs(value) > 1e-30, "expected a number that is not vanishingly small");

const rolesByNameSchema = z
  .record(z.string().min(1).max(100), roleSchema)
  .refine((roles) => Object.keys(roles).length <= MOST_COLUMNS, `expected at most ${MOST_COLUMNS} names`)
  .overwrite(sortKeys);

/** What holds for every file from one device. */
export const profileSchema = z.strictObject({
  kind: kindSchema.optional(),
  /** A role for every column in order, or roles for some by name or by position from 1. */
  channels: z
    .union([z.array(roleSchema).min(1).max(MOST_COLUMNS), rolesByNameSchema], {
      error: `expected a list of up to ${MOST_COLUMNS} roles, or roles by name; a role is one of ${roleSchema.options.join(", ")}`,
    })
    .optional(),
  rateHz: perChannel(
    z.number().min(LIMITS.lowestRateHz).max(LIMITS.highestRateHz),
    `a rate from ${LIMITS.lowestRateHz} to ${LIMITS.highestRateHz}`,
  ),
  /** The unit of `(value - zero) * scale`. */
  unit: perChannel(unitSchema, `a unit (${unitSchema.options.join(", ")})`),
  scale: perChannel(
    storableSchema.refine((scale) => scale !== 0, "expected a number other than 0"),
    "a number other than 0",
  ),
  zero: perChannel(storableSchema, "a number"),
  offsetSeconds: perChannel(storableSchema.min(-LIMITS.durationSeconds).max(LIMITS.durationSeconds), "seconds"),
  clock: perChannel(z.string().min(1).max(100), "a clock's name"),
  timeUnit: z.enum(["s", "ms", "us", "ns"]).optional(),
  /** For a file that gives its start by the wall clock. */
  timeZone: z.string().max(64).refine(isTimeZone, "expected a time zone such as Australia/Brisbane").optional(),
});

/** What a file may not say about itself. It comes from flags, the upload request or the device's profile. */
export const hintsSchema = profileSchema.extend({
  recordedAt: instantSchema.max(40).optional(),
  reported: writtenReportedSchema
    .refine(
      ({ systolic, diastolic, pulse } = { systolic: 0, diastolic: 0 }) =>
        [systolic, diastolic, pulse ?? 0].every((value) => storableSchema.safeParse(value).success),
      "expected numbers of an ordinary size",
    )
    .optional(),
  symptoms: writtenSymptomsSchema.optional(),
});

export type Role = z.infer<typeof roleSchema>;
export type Hints = z.infer<typeof hintsSchema>;

type PerChannel<T> = T | Partial<Record<z.infer<typeof targetSchema>, T>> | undefined;

const isRecord = (value: unknown): value is object => typeof value === "object" && !Array.isArray(value);

/** The request's hints over the device profile's. A time, a reading or a symptom belongs to one recording alone. */
export function mergeHints(profile: Hints | undefined, request: Hints | undefined): Hints {
  const { recordedAt: _time, reported: _reading, symptoms: _symptoms, ...lasting } = profile ?? {};
  const merged: Record<string, unknown> = lasting;
  for (const [field, value] of Object.entries(request ?? {})) {
    const under = merged[field];
    if (value !== undefined) merged[field] = isRecord(value) && isRecord(under) ? { ...under, ...value } : value;
  }
  return merged as Hints;
}

/** A hint's value for one channel type. A single value counts only where `takesSingle` allows it. */
export function hintFor<T extends string | number>(
  hint: PerChannel<T>,
  type: ChannelType,
  takesSingle: (value: T) => boolean = () => true,
): T | undefined {
  if (typeof hint === "object") return hint[type] ?? hint[type.split("-")[0] as "accel" | "tablet"];
  return hint !== undefined && takesSingle(hint) ? hint : undefined;
}
