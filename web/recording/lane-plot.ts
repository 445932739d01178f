import uPlot from "uplot";
import type { Beat, Span, Trace } from "../types.ts";
import { h } from "../ui/dom.ts";
import { listenToGestures } from "./controls.ts";
import type { Lane } from "./lanes.ts";
import { colour, MARK_ROW_PIXELS, markBeats, markSounds, shadeEvents, shadeSpans } from "./marks.ts";
import { describeOffset } from "./spans.ts";
import type { Viewport } from "./viewport.ts";

const PIXELS = { valueAxis: 46, timeAxis: 26, leastDrag: 6, margin: 6 };

/** The steps of a time axis, in seconds: round numbers of seconds, minutes and hours. */
const TIME_STEPS = [
  0.01,
  0.02,
  0.05,
  0.1,
  0.2,
  0.5,
  1,
  2,
  5,
  10,
  20,
  30,
  ...[1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720].map((minutes) => 60 * minutes),
];

export interface Overlay {
  beats: readonly Beat[];
  spans: readonly Span[];
  events: readonly Span[];
}

export interface LanePlot {
  lane: Lane;
  element: HTMLElement;
  setWidth(pixels: number): void;
  /** Shows the viewport's span. */
  follow(): void;
  /** Lays a finer trace of one stretch over the whole recording's. */
  refine(detail: Trace): void;
  destroy(): void;
}

function toData({ trace, shiftSeconds = 0 }: Lane, detail?: Trace): uPlot.AlignedData {
  let { times, values } = trace;
  if (detail && detail.times.length > 0) {
    const before = times.findLastIndex((time) => time < detail.times[0]) + 1;
    const after = times.findLastIndex((time) => time <= detail.times[detail.times.length - 1]) + 1;
    times = times.slice(0, before).concat(detail.times, times.slice(after));
    values = values.slice(0, before).concat(detail.values, values.slice(after));
  }
  return [shiftSeconds === 0 ? times : times.map((time) => time + shiftSeconds), values];
}

function valueRange(_plot: uPlot, lowest: number | null, highest: number | null): uPlot.Range.MinMax {
  if (lowest === null || highest === null) return [0, 1];
  const margin = 0.06 * (highest - lowest) || 1;
  return [lowest - margin, highest + margin];
}

export function axesFor(withTimes: boolean): uPlot.Axis[] {
  const common = {
    stroke: colour("muted"),
    font: `11px ${getComputedStyle(document.documentElement).fontFamily}`,
    grid: { stroke: colour("grid"), width: 1 },
    ticks: { show: false },
  };
  const short = (value: number): string =>
    Math.abs(value) >= 1e5 ? value.toExponential(0) : String(Number(value.toPrecision(5)));
  const times = (_plot: uPlot, ticks: number[]): string[] =>
    ticks.map((tick) => (withTimes ? describeOffset(tick) : ""));
  // Late in a long recording a label holds hours, minutes and seconds.
  const space = (_plot: uPlot, _axis: number, _first: number, last: number): number => (last < 600 ? 60 : 110);
  return [
    { ...common, size: withTimes ? PIXELS.timeAxis : PIXELS.margin, space, incrs: TIME_STEPS, values: times },
    { ...common, size: PIXELS.valueAxis, space: 22, values: (_plot, ticks) => ticks.map(short) },
  ];
}

export function plotLane(
  lane: Lane,
  viewport: Viewport,
  overlay: Overlay,
  place: { first: boolean; last: boolean },
): LanePlot {
  const inStep = lane.shiftSeconds !== undefined;
  const hasSounds = lane.trace.type === "pcg" && !place.first;
  const top = place.first || hasSounds ? MARK_ROW_PIXELS : PIXELS.margin;
  const withTimes = place.first || place.last;
  const height = top + lane.heightPixels + (withTimes ? PIXELS.timeAxis : PIXELS.margin);
  const element = h("figure", {}, h("figcaption", {}, h("strong", {}, lane.title), lane.note && ` (${lane.note})`));

  function zoomToSelection(plot: uPlot): void {
    const { left, width } = plot.select;
    plot.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
    if (width >= PIXELS.leastDrag)
      viewport.show({ start: plot.posToVal(left, "x"), end: plot.posToVal(left + width, "x") });
  }

  function drawMarks(plot: uPlot): void {
    if (place.first) markBeats(plot, overlay.beats);
    if (hasSounds) markSounds(plot, overlay.beats);
  }

  const options: uPlot.Options = {
    width: 300,
    height,
    padding: [top, 14, 0, 0],
    legend: { show: false },
    cursor: { y: false, points: { show: false }, drag: { setScale: false }, bind: { dblclick: () => null } },
    scales: { x: { time: false, range: () => [viewport.span.start, viewport.span.end] }, y: { range: valueRange } },
    axes: axesFor(withTimes),
    series: [{}, { stroke: colour("trace"), width: 1.25, pxAlign: 0, points: { show: false } }],
    hooks: {
      setSelect: [zoomToSelection],
      drawAxes: inStep ? [(plot) => shadeSpans(plot, overlay.spans), (plot) => shadeEvents(plot, overlay.events)] : [],
      draw: inStep ? [drawMarks] : [],
    },
  };
  const plot = new uPlot(options, toData(lane), element);
  listenToGestures(plot.over, viewport);
  const follow = (): void => plot.setScale("x", { min: viewport.span.start, max: viewport.span.end });
  follow();
  return {
    lane,
    element,
    follow,
    setWidth: (width) => plot.setSize({ width, height }),
    refine(detail) {
      plot.setData(toData(lane, detail), false);
      follow();
    },
    destroy: () => plot.destroy(),
  };
}
