import * as z from "zod";
import { MONITOR_FLAGS } from "./names.ts";
import type { Touch } from "./touch.ts";

export { NO_PRESSURE, SYMPTOMS, type Symptom } from "./names.ts";

export const kindSchema = z.enum(["blood-pressure", "cardiac"]);

export const channelTypeSchema = z.enum([
  "cuff",
  "korotkoff",
  "ecg",
  "pcg",
  "accel-x",
  "accel-y",
  "accel-z",
  "tablet-x",
  "tablet-y",
  "tablet-z",
]);

export const unitSchema = z.enum(["mmHg", "kPa", "mV", "uV", "V", "g", "m/s2", "raw"]);

export const instantSchema = z.iso.datetime({
  offset: true,
  error: "expected a date and time with its UTC offset, such as 2026-12-01T08:05:00+10:00",
});

export const monitorFlagSchema = z.enum(MONITOR_FLAGS);

/** The device's own reading, in mmHg. Any number is read, so that an error code gets a verdict and not a rejection. */
export const reportedSchema = z.object({
  systolic: z.number(),
  diastolic: z.number(),
  pulse: z.number().optional(),
  /** The monitor's user slot. */
  user: z.number().optional(),
  /** The monitor's mean of readings that it also sends singly. */
  average: z.boolean().optional(),
  flags: z.array(monitorFlagSchema).optional(),
  /** The fields and flags that came with the reading and could not be used. The result names them in a note. */
  unread: z.array(z.string()).optional(),
});

export type Kind = z.infer<typeof kindSchema>;
export type ChannelType = z.infer<typeof channelTypeSchema>;
export type Unit = z.infer<typeof unitSchema>;
export type MonitorFlag = z.infer<typeof monitorFlagSchema>;
export type Reported = z.infer<typeof reportedSchema>;

export interface Channel {
  type: ChannelType;
  unit: Unit;
  rateHz: number;
  /** When the first sample was taken, from the recording's start. 0 if absent. */
  offsetSeconds?: number;
  /** Names a clock that is not synchronised with the recording's. */
  clock?: string;
  name?: string;
  /** In `unit`. NaN is a missing sample. */
  samples: Float64Array;
}

/** A recording as every reader gives it and every analysis takes it. */
export interface Recording {
  kind: Kind;
  recordedAt?: string;
  channels: Channel[];
  reported?: Reported;
  symptoms?: string[];
  touch?: Touch;
  /** Says how much is missing from a file that is shorter than its header promises. */
  cutShort?: string;
}

export function findChannel(recording: Recording, type: ChannelType): Channel | undefined {
  return recording.channels.find((channel) => channel.type === type);
}

/** The channels of one to three axes that the recording has for a sensor. */
export function findAxes(recording: Recording, sensor: "accel" | "tablet"): Channel[] {
  return recording.channels.filter((channel) => channel.type.startsWith(`${sensor}-`));
}
