import * as z from "zod";
import { explainIssues } from "../../error-text.ts";
import { RecordingError } from "../../recording/errors.ts";
import { channelTypeSchema, kindSchema, unitSchema } from "../../recording/recording.ts";
import { touchSchema } from "../../recording/touch.ts";
import { settleStart } from "../assemble/start-time.ts";
import { parseUnit } from "../assemble/unit-names.ts";
import { asciiAt, bufferOf } from "../bytes/binary.ts";
import { quote } from "../csv/quote.ts";
import type { FileSignal, Format } from "../source.ts";
import { tableFormat } from "../text/format.ts";
import { decodeBase64, encodingSchema } from "./base64.ts";
import { looseNumberSchema, normalizeKeys } from "./loose.ts";
import { refuseMisspelt } from "./misspelt.ts";
import { countValues, parseOutline, readValues, type SampleRange } from "./outline.ts";
import { salvageStatement } from "./salvage.ts";
import { tabulateSignals } from "./signals.ts";
import { readStatement } from "./statement.ts";

const MOST_CHANNELS_LISTED = 1024;

/** A time of this shape that never was, such as all zeros, is a clock that was not set. It must not cost the reading. */
const WELL_FORMED_TIME = /^\d{4}-\d\d-\d\dT[\d:.]+(Z|[+-]\d\d:\d\d)$/;

function anyCase<T extends z.ZodType>(schema: T) {
  return z.preprocess((value) => (typeof value === "string" ? value.trim().toLowerCase() : value), schema);
}

const channelShape = {
  type: anyCase(channelTypeSchema),
  unit: z
    .string()
    .refine(parseUnit, `expected one of ${unitSchema.options.join(", ")}`)
    .optional(),
  rateHz: looseNumberSchema.optional(),
  offsetSeconds: looseNumberSchema.optional(),
  clock: z.string().max(100).optional(),
  name: z.string().default(""),
  samples: z.object({ stretch: z.number() }, { error: "expected an array of numbers and nulls, or base64 text" }),
  encoding: anyCase(encodingSchema).optional(),
  scale: looseNumberSchema.refine((scale) => scale !== 0, "expected a number other than 0").optional(),
  zero: looseNumberSchema.optional(),
  missing: looseNumberSchema.optional(),
};
const CHANNEL_FIELDS = Object.keys(channelShape);
const channelSchema = z.preprocess((value) => normalizeKeys(value, CHANNEL_FIELDS), z.looseObject(channelShape));

const recordingShape = {
  format: z.literal([1, "1"], { error: "expected 1, the only version there is" }).optional(),
  kind: anyCase(kindSchema).optional(),
  recordedAt: z.string().optional(),
  channels: z.array(z.unknown()).max(MOST_CHANNELS_LISTED).pipe(z.array(channelSchema)).default([]),
  touch: touchSchema.optional(),
};
const recordingSchema = z.preprocess(
  (value) => normalizeKeys(value, Object.keys(recordingShape)),
  z.object(recordingShape),
);

function toSignal(
  channel: z.infer<typeof channelSchema>,
  text: Buffer,
  stretch: SampleRange | undefined,
  what: string,
): FileSignal {
  const { type, name, unit, rateHz, offsetSeconds, clock, encoding, scale = 1, zero = 0, missing } = channel;
  refuseMisspelt(channel, CHANNEL_FIELDS, what);
  if (!stretch) throw new RecordingError(`${what}.samples must be an array of numbers and nulls, or base64 text.`);
  if (stretch.base64 && !encoding)
    throw new RecordingError(
      `${what} has base64 samples, and needs "encoding": one of ${encodingSchema.options.join(", ")}.`,
    );
  const binary =
    stretch.base64 && encoding && decodeBase64(text.toString("latin1", stretch.start, stretch.end), encoding, what);
  const length = binary ? binary.length : countValues(text, stretch);
  const read = (): Float64Array => {
    const samples = binary ? binary.read() : readValues(text, stretch, length, what);
    if (scale !== 1 || zero !== 0 || missing !== undefined)
      for (let at = 0; at < length; at++)
        samples[at] = samples[at] === missing ? Number.NaN : (samples[at] - zero) * scale;
    return samples;
  };
  return { type, name, unit, rateHz, offsetSeconds, clock, length, read };
}

export const jsonFormat: Format = {
  matches: (bytes) => /^\s*(\{|\[\s*([{[\]]|-?\d[\d.]*\s*,))/.test(asciiAt(bytes, 0, 1024)),
  read(bytes, hints) {
    const text = bufferOf(bytes);
    const table = tabulateSignals(text);
    if (table) return { ...tableFormat.read(table, hints), symptoms: salvageStatement(text).symptoms };
    const { outline, stretches } = parseOutline(text);
    const parsed = recordingSchema.safeParse(outline);
    if (!parsed.success) throw new RecordingError(`The JSON is not a recording: ${explainIssues(parsed.error)}`);
    const { kind, recordedAt, channels, touch } = parsed.data;
    const { reported, symptoms, wallTime } = readStatement(outline as object, channels.length > 0);
    if (channels.length === 0 && !(reported ?? symptoms ?? hints.reported ?? hints.symptoms))
      throw new RecordingError(
        'The JSON is not in the recording format: it has neither "channels" nor "reported" nor "bluetooth".',
      );
    if (recordedAt && !wallTime && !WELL_FORMED_TIME.test(recordedAt) && settleStart(recordedAt, hints) === undefined)
      throw new RecordingError(
        `recordedAt is ${quote(recordedAt)}. Write it with its UTC offset, as in 2026-12-01T08:05:00+10:00, or give --time-zone (hint "timeZone").`,
      );
    const signals = channels.map((channel, at) =>
      toSignal(channel, text, stretches[channel.samples.stretch], `channels.${at}`),
    );
    return { signals, kind, startedAt: wallTime ?? recordedAt, reported, symptoms, touch };
  },
};
