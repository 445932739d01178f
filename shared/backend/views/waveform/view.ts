import * as z from "zod";
import { beatSchema, type Result, spanSchema } from "../../../core/quality/result.ts";
import { LIMITS } from "../../../core/recording/limits.ts";
import { type Channel, channelTypeSchema, type Recording, unitSchema } from "../../../core/recording/recording.ts";
import type { Span } from "../../../core/signal/spans.ts";
import { clamp, roundTo } from "../../../core/signal/statistics.ts";
import { cuffPulses } from "./cuff-pulses.ts";
import { pickPeakIndices } from "./downsample.ts";

export const WAVEFORM = {
  defaultPoints: 2000,
  /** Shared among the traces. A point is at most 45 characters of JSON, so this keeps under Lambda's 6 MB. */
  mostPointsInAll: 120_000,
  longestLabel: 100,
  /** More could not be told apart on a screen. */
  mostBeats: 2000,
} as const;

const traceSchema = z.object({
  channel: z.number().describe("The channel's place in the recording, from 0"),
  type: z.enum([...channelTypeSchema.options, "cuff-pulses"]),
  name: z.string().optional(),
  clock: z.string().optional().describe("Set where the times are on a clock other than the recording's"),
  unit: unitSchema,
  rateHz: z.number(),
  downsampled: z.boolean().describe("Whether a narrower window would show more"),
  times: z.array(z.number()).describe("Seconds from the recording's start"),
  values: z.array(z.number().nullable()).describe("Samples as recorded; null is a gap"),
});

export const waveformSchema = z.object({
  extent: spanSchema.describe("The whole recording, in seconds"),
  window: spanSchema,
  traces: z.array(traceSchema),
  beats: z
    .array(beatSchema)
    .optional()
    .describe("Those in the window, for a recording too long to be shown with its beats, if there are 2,000 or fewer"),
});

export type Trace = z.infer<typeof traceSchema>;
export type Waveform = z.infer<typeof waveformSchema>;

export interface WaveformOptions extends Partial<Span> {
  /** The most for each trace. */
  points?: number;
  /** Places in the recording. Every channel if absent. */
  channels?: readonly number[];
}

type Source = Omit<Channel, "type"> & Pick<Trace, "channel" | "type">;

function extentOf(channels: readonly Channel[]): Span {
  const starts = channels.map(({ offsetSeconds = 0 }) => offsetSeconds);
  const ends = channels.map(({ samples, rateHz }, at) => starts[at] + samples.length / rateHz);
  return channels.length === 0 ? { start: 0, end: 0 } : { start: Math.min(...starts), end: Math.max(...ends) };
}

function toTrace(source: Source, window: Span, points: number): Trace {
  const { channel, type, unit, rateHz, samples, offsetSeconds = 0 } = source;
  // Out to the sample on or beyond each edge, so that the line reaches both.
  const first = clamp(Math.floor((window.start - offsetSeconds) * rateHz), 0, samples.length);
  const end = clamp(Math.ceil((window.end - offsetSeconds) * rateHz) + 1, first, samples.length);
  const indices = pickPeakIndices(samples, first, end, points);
  return {
    channel,
    type,
    name: source.name?.slice(0, WAVEFORM.longestLabel),
    clock: source.clock?.slice(0, WAVEFORM.longestLabel),
    unit,
    rateHz,
    downsampled: indices.length < end - first,
    times: indices.map((index) => roundTo(offsetSeconds + index / rateHz, 6)),
    values: indices.map((index) => (Number.isFinite(samples[index]) ? Number(samples[index].toPrecision(8)) : null)),
  };
}

/** A day's beats would not fit in one answer. They are read in pages, or with a window of the waveform. */
export function fitsOneAnswer({ beats = [] }: Partial<Pick<Result, "beats">>): boolean {
  return beats.length === 0 || beats[beats.length - 1].time - beats[0].time <= LIMITS.durationSeconds;
}

/** A window of a recording, ready to plot: a trace for each channel, and after a cuff's its pulses. */
export function viewWaveform(
  recording: Recording,
  result: Partial<Pick<Result, "cuff" | "beats">> = {},
  options: WaveformOptions = {},
): Waveform {
  const extent = extentOf(recording.channels);
  const start = options.start ?? Math.min(extent.start, options.end ?? extent.start);
  const window = { start, end: options.end ?? Math.max(start, extent.end) };
  const sources = recording.channels.flatMap((one, channel): Source[] => {
    if (options.channels && !options.channels.includes(channel)) return [];
    const pulses = one.type === "cuff" ? cuffPulses(one, result.cuff?.phase) : undefined;
    return [{ ...one, channel }, ...(pulses ? [{ ...pulses, channel, type: "cuff-pulses" as const }] : [])];
  });
  const points = Math.min(options.points ?? WAVEFORM.defaultPoints, WAVEFORM.mostPointsInAll / sources.length);
  const beats = fitsOneAnswer(result)
    ? undefined
    : result.beats?.filter(({ time }) => time >= start && time <= window.end);
  return {
    extent,
    window,
    traces: sources.map((source) => toTrace(source, window, points)),
    ...(beats && beats.length <= WAVEFORM.mostBeats && { beats }),
  };
}
