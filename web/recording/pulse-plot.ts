import uPlot from "uplot";
import type { Span } from "../types.ts";
import { h, watchWidth } from "../ui/dom.ts";
import { axesFor } from "./lane-plot.ts";
import type { Judged } from "./lanes.ts";
import { colour, markView, overlineSpans, shadeEvents } from "./marks.ts";
import type { Viewport } from "./viewport.ts";

const PIXELS = { height: 170, eventReach: 6 };
const PULSE_MARGIN = 10;

/** The pulse through a long recording, with its events. It always shows the whole, and a click opens that time below. */
export function pulsePlot(
  { chest, events = [], irregularSpans = [] }: Judged,
  viewport: Viewport,
  open: (span: Span) => void,
  signal: AbortSignal,
): HTMLElement | undefined {
  const { start = 0, values = [] } = chest?.pulseByMinute ?? {};
  const known = values.filter((pulse) => pulse !== null);
  if (known.length === 0) return undefined;
  const [lowest, highest] = [Math.min(...known), Math.max(...known)];
  const note = ` (${lowest} to ${highest} a minute, by the minute. Choose a time or an event to open it below${irregularSpans.length > 0 ? ". A bar on top is an irregular rhythm" : ""})`;
  const element = h("figure", {}, h("figcaption", {}, h("strong", {}, "Heart rate"), note));
  const { extent } = viewport;
  const plot = new uPlot(
    {
      width: 300,
      height: PIXELS.height,
      padding: [6, 14, 0, 0],
      legend: { show: false },
      cursor: { y: false, points: { show: false }, drag: { x: false }, bind: { dblclick: () => null } },
      scales: {
        x: { time: false, range: () => [extent.start, extent.end] },
        y: { range: () => [Math.max(0, lowest - PULSE_MARGIN), highest + PULSE_MARGIN] },
      },
      axes: axesFor(true),
      series: [{}, { stroke: colour("trace"), width: 1.25, points: { show: false } }],
      hooks: {
        drawAxes: [(plot) => shadeEvents(plot, events), (plot) => overlineSpans(plot, irregularSpans)],
        draw: [(plot) => markView(plot, viewport.span, extent)],
      },
    },
    [values.map((_, minute) => start + 60 * (minute + 0.5)), values],
    element,
  );
  plot.over.addEventListener("click", ({ offsetX }) => {
    // A pixel of a day is over a minute, so no pointer could hit a pause exactly.
    const [from, time, to] = [-1, 0, 1].map((side) => plot.posToVal(offsetX + side * PIXELS.eventReach, "x"));
    const distance = ({ start, end }: Span): number => Math.max(0, start - time, time - end);
    const [nearest] = events
      .filter(({ start, end }) => end >= from && start <= to)
      .sort((a, b) => distance(a) - distance(b));
    open(nearest && nearest.start >= from ? nearest : { start: time, end: time });
  });
  viewport.onChange(() => plot.redraw(false));
  const area = h("div", { class: "lanes" }, element);
  watchWidth(area, signal, (width) => plot.setSize({ width, height: PIXELS.height }));
  signal.addEventListener("abort", () => plot.destroy());
  return area;
}
