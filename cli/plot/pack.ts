import { gzipSync } from "node:zlib";
import type { Plot, PlottedFile } from "../../shared/backend/views/page/plot.ts";
import { type Trace, viewWaveform, WAVEFORM } from "../../shared/backend/views/waveform/view.ts";
import { chooseReading } from "../../shared/core/quality/counted-reading.ts";
import type { Result } from "../../shared/core/quality/result.ts";
import { selectTellingEvents } from "../../shared/core/quality/telling-events.ts";
import type { Recording } from "../../shared/core/recording/recording.ts";

/** A file cannot fetch more detail as the page does, so it holds every sample up to these many for a trace. */
const MOST_POINTS = { trace: 720_000, spareMicrophone: 12_000 };

/** One view gives a limited number of points, and a cuff's channel shares them between two traces. */
const POINTS_A_SLICE = WAVEFORM.mostPointsInAll / 2;

function joinSlices(slices: Trace[]): Trace {
  const joined: Trace = { ...slices[0], downsampled: slices.some((slice) => slice.downsampled), times: [], values: [] };
  for (const { times, values } of slices) {
    // Neighbours overlap by a sample or two.
    const last = joined.times.at(-1) ?? Number.NEGATIVE_INFINITY;
    const first = times.findLastIndex((time) => time <= last) + 1;
    joined.times = joined.times.concat(times.slice(first));
    joined.values = joined.values.concat(values.slice(first));
  }
  return joined;
}

/** Around the start of each event, a trace that is thinned keeps every sample for this long. */
const EVENT_SECONDS = { before: 5, after: 17 };

function tracesOf(recording: Recording, result: Result, channel: number, mostPoints: number): Trace[] {
  const { samples, rateHz, offsetSeconds = 0 } = recording.channels[channel];
  // With room to spare, because a slice reaches a little past its edges.
  const count = Math.max(1, Math.ceil((1.01 * Math.min(samples.length, mostPoints)) / POINTS_A_SLICE));
  const seconds = samples.length / rateHz / count;
  const points = Math.min(POINTS_A_SLICE, mostPoints);
  const events = samples.length > mostPoints && mostPoints === MOST_POINTS.trace ? (result.events ?? []) : [];
  const closeUps = selectTellingEvents(events).map(({ start }) => ({
    start: start - EVENT_SECONDS.before,
    end: start + EVENT_SECONDS.after,
  }));
  const even = Array.from({ length: count + 1 }, (_, at) => offsetSeconds + at * seconds);
  const cuts = [...new Set([...even, ...closeUps.flatMap(({ start, end }) => [start, end])])].sort((a, b) => a - b);
  const slices = cuts.slice(1).map((end, at) => {
    const start = cuts[at];
    const isClose = closeUps.some((closeUp) => closeUp.start <= start && closeUp.end >= end);
    const share = isClose ? 1 : (end - start) / seconds;
    return viewWaveform(recording, result, {
      start,
      end,
      points: Math.max(2, Math.round(share * points)),
      channels: [channel],
    }).traces;
  });
  return slices[0].map((_, at) => joinSlices(slices.map((traces) => traces[at])));
}

export function packPlot(file: string, recording: Recording, result: Result): PlottedFile {
  const { channels, recordedAt } = recording;
  const judgedMicrophone = channels.filter(({ type }) => type === "pcg")[result.chest?.microphone?.index ?? 0];
  const traces = channels.flatMap((channel, at) => {
    const spare = channel.type === "pcg" && channel !== judgedMicrophone;
    return tracesOf(recording, result, at, spare ? MOST_POINTS.spareMicrophone : MOST_POINTS.trace);
  });
  const plot: Plot = {
    result,
    reading: chooseReading(result),
    recordedAt,
    waveform: { ...viewWaveform(recording, result, { channels: [] }), traces },
  };
  return { file, verdict: result.verdict, packed: gzipSync(JSON.stringify(plot)).toString("base64") };
}
