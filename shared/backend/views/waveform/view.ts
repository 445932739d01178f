import * as z from "zod";
import type { Result } from "../../../core/quality/result.ts";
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

const spanSchema = z.object({ start: z.number(), end: z.number() });

export const waveformSchema = z.object({
  extent: spanSchema.describe("The whole recording, in seconds"),
  window: spanSchema,
  traces: z.array(traceSchema),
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

/** A window of a recording, ready to plot: a trace for each channel, and after a cuff's its pulses. */
export function viewWaveform(
  recording: Recording,
  result?: Pick<Result, "cuff">,
  options: WaveformOptions = {},
): Waveform {
  const extent = extentOf(recording.channels);
  const start = options.start ?? Math.min(extent.start, options.end ?? extent.start);
  const window = { start, end: options.end ?? Math.max(start, extent.end) };
  const sources = recording.channels.flatMap((one, channel): Source[] => {
    if (options.channels && !options.channels.includes(channel)) return [];
    const pulses = one.type === "cuff" ? cuffPulses(one, result?.cuff?.phase) : undefined;
    return [{ ...one, channel }, ...(pulses ? [{ ...pulses, channel, type: "cuff-pulses" as const }] : [])];
  });
  const points = Math.min(options.points ?? WAVEFORM.defaultPoints, WAVEFORM.mostPointsInAll / sources.length);
  return { extent, window, traces: sources.map((source) => toTrace(source, window, points)) };
}
