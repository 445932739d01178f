import type { Beat, Span, Waveform } from "../types.ts";
import type { LanePlot } from "./lane-plot.ts";

export type LoadDetail = (span: Span, channels: number[]) => Promise<Waveform>;

/** Fetches a span afresh for the plots whose trace was thinned: one request for each clock. Gives a way to show it, and any beats that came with it. */
export async function fetchDetail(
  plots: readonly LanePlot[],
  span: Span,
  load: LoadDetail,
): Promise<{ show(): void; beats?: Beat[] }> {
  const thinned = plots.filter(({ lane }) => lane.trace.downsampled);
  const shiftOf = ({ lane }: LanePlot): number => lane.shiftSeconds ?? 0;
  const answers = await Promise.all(
    [...new Set(thinned.map(shiftOf))].map((shift) => {
      const channels = thinned.filter((plot) => shiftOf(plot) === shift).map(({ lane }) => lane.trace.channel);
      return load({ start: span.start - shift, end: span.end - shift }, [...new Set(channels)]);
    }),
  );
  const traces = answers.flatMap((answer) => answer.traces);
  const show = (): void => {
    for (const { lane, refine } of thinned) {
      const detail = traces.find(({ channel, type }) => channel === lane.trace.channel && type === lane.trace.type);
      if (detail) refine(detail);
    }
  };
  return { show, beats: answers[0]?.beats };
}
