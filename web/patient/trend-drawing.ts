import type { QualityReport } from "../types.ts";
import { type Child, svg } from "../ui/dom.ts";
import { DAY_MS, dotted, formatDate, formatTime, wallClockMs, whole } from "../ui/format.ts";
import type { Panel } from "./panels.ts";
import type { Period } from "./period.ts";
import type { ReadingRow } from "./readings.ts";

const PIXELS = { left: 32, right: 92, narrowRight: 62, narrowUnder: 520, title: 30, lane: 22, axis: 24, dateLabel: 64 };
/** The line breaks over a longer silence, so that it suggests no readings where there were none. */
const LONGEST_JOIN_DAYS = 4.5;
const LEAST_RANGE = 30;
const LABEL_PIXELS = 12;

export interface Trend {
  panels: Panel[];
  discarded: ReadingRow[];
  period: Period;
  treatmentChanges?: QualityReport["treatmentChanges"];
  timeZone: string;
}

interface Frame {
  left: number;
  right: number;
  narrow: boolean;
  dayPixels: number;
  xOf(row: { time: string }): number;
  /** Makes a mark lead to its recording. The table below is the keyboard's way there. */
  link(row: ReadingRow, text: string, x: number, y: number, mark: SVGElement): SVGElement;
}

/** Moves labels apart where they would overprint, each as little as it can. Give their heights from the top down. */
function spreadLabels(heights: readonly number[]): number[] {
  const pushed = (ys: readonly number[], step: number): number[] =>
    ys.map((_, at) => Math.max(...ys.slice(0, at + 1).map((y, from) => y + (at - from) * step)));
  const down = pushed(heights, LABEL_PIXELS);
  const up = pushed(heights.map((y) => -y).reverse(), LABEL_PIXELS).reverse();
  return down.map((y, at) => (y - up[at]) / 2);
}

function drawPanel(panel: Panel, top: number, frame: Frame): Child {
  const { title, unit, heightPixels, points, baseline } = panel;
  const limits = panel.limits.toSorted((one, other) => other.value - one.value);
  const { left, right } = frame;
  const band = baseline ? [baseline.mean - baseline.spread, baseline.mean + baseline.spread] : [];
  const all = [...points, ...limits].map(({ value }) => value).concat(band);
  const [lowest, highest] = [Math.min(...all), Math.max(...all)];
  const range = 1.16 * Math.max(LEAST_RANGE, highest - lowest);
  const floor = (lowest + highest - range) / 2;
  const yOf = (value: number): number => top + heightPixels * (1 - (value - floor) / range);
  const across = (value: number, kind: string): SVGElement =>
    svg("line", { class: kind, x1: left, x2: right, y1: yOf(value), y2: yOf(value) });
  const step = [10, 20, 50, 100, 200].find((size) => (heightPixels * size) / range >= 22) ?? 500;
  const ticks = [];
  for (let tick = Math.ceil(floor / step) * step; tick <= floor + range; tick += step) ticks.push(tick);
  const placed = points.map((point) => ({ ...point, x: frame.xOf(point.row), y: yOf(point.value) }));
  const path = placed.map(({ x, y }, at) => {
    const joined = at > 0 && x - placed[at - 1].x <= LONGEST_JOIN_DAYS * frame.dayPixels;
    return `${joined ? "L" : "M"}${x} ${y}`;
  });
  const labelYs = spreadLabels(limits.map(({ value }) => yOf(value)));
  const radius = Math.max(1.5, Math.min(3.5, (right - left) / points.length / 2));
  return [
    svg("text", { class: "title", x: 0, y: top - 9 }, title, svg("tspan", { class: "unit" }, ` (${unit})`)),
    svg("rect", { class: "ground", x: left, y: top, width: right - left, height: heightPixels }),
    ticks.map((tick) => [
      across(tick, "grid"),
      svg("text", { class: "tick", x: left - 6, y: yOf(tick) + 4 }, `${tick}`),
    ]),
    baseline && [
      svg("rect", {
        class: "band",
        x: left,
        width: right - left,
        y: yOf(band[1]),
        height: yOf(band[0]) - yOf(band[1]),
      }),
      across(baseline.mean, "baseline"),
    ],
    limits.map(({ name, value }, at) => {
      const label = `${value} ${(frame.narrow ? name.split(" ")[0] : name).toLowerCase()}`;
      return [across(value, "limit"), svg("text", { class: "limit-name", x: right + 5, y: labelYs[at] + 4 }, label)];
    }),
    svg("path", { class: "line", d: path.join("") }),
    placed.map(({ row, value, x, y }) =>
      frame.link(
        row,
        `${whole(value)} ${unit}`,
        x,
        y,
        svg("circle", { class: row.state === "unverified" ? "unverified" : "reliable", cx: x, cy: y, r: radius }),
      ),
    ),
  ];
}

/** Discarded readings get a lane of their own and no height, because their numbers are not to be trusted. */
function drawDiscarded(rows: readonly ReadingRow[], top: number, { left, right, xOf, link }: Frame): Child {
  const y = top + PIXELS.lane / 2;
  return [
    svg(
      "text",
      { class: "title", x: 0, y: top - 9 },
      "Discarded",
      svg("tspan", { class: "unit" }, " (not in the trend)"),
    ),
    svg("rect", { class: "lane", x: left, y: top, width: right - left, height: PIXELS.lane }),
    rows.map((row) => {
      const cross = svg("path", { class: "cross", d: `M${xOf(row) - 4} ${y - 4}l8 8m0-8l-8 8` });
      return link(row, row.remark ?? "Discarded", xOf(row), y, cross);
    }),
  ];
}

function drawTrend({ panels, discarded, period, treatmentChanges = [], timeZone }: Trend, width: number): SVGElement {
  const narrow = width < PIXELS.narrowUnder;
  const [left, right] = [PIXELS.left, width - (narrow ? PIXELS.narrowRight : PIXELS.right)];
  const startMs = Date.parse(period.from);
  const days = (Date.parse(period.to) - startMs) / DAY_MS + 1;
  const dayPixels = (right - left) / days;
  const frame: Frame = {
    left,
    right,
    narrow,
    dayPixels,
    xOf: ({ time }) => left + (dayPixels * (wallClockMs(time, timeZone) - startMs)) / DAY_MS,
    link(row, text, cx, cy, mark) {
      const tip = svg("title", {}, dotted(formatTime(row.time, timeZone), text));
      return svg("a", { href: row.href, tabindex: -1 }, tip, svg("circle", { class: "reach", cx, cy, r: 9 }), mark);
    },
  };
  let bottom = 0;
  const place = (heightPixels: number): number => {
    bottom += PIXELS.title + heightPixels;
    return bottom - heightPixels;
  };
  const parts = [
    panels.map((panel) => drawPanel(panel, place(panel.heightPixels), frame)),
    discarded.length > 0 && drawDiscarded(discarded, place(PIXELS.lane), frame),
  ];
  const changes = treatmentChanges.map(({ at, text }) => {
    const x = frame.xOf({ time: at });
    const tip = svg("title", {}, dotted(formatTime(at, timeZone), text));
    return svg("path", { class: "treatment", d: `M${x} ${bottom}V${PIXELS.title}l-4-6h8l-4 6` }, tip);
  });
  const dates = [];
  for (let day = days - 1; day >= 0; day -= Math.ceil(PIXELS.dateLabel / dayPixels)) {
    const x = left + dayPixels * (day + 0.5);
    dates.push(svg("line", { class: "notch", x1: x, x2: x, y1: bottom, y2: bottom + 4 }));
    dates.push(svg("text", { class: "date", x, y: bottom + 18 }, formatDate(startMs + day * DAY_MS, "day")));
  }
  const label = "The trend of the readings. The patient's table of recordings has the same numbers.";
  return svg(
    "svg",
    { viewBox: `0 0 ${width} ${bottom + PIXELS.axis}`, role: "group", "aria-label": label },
    svg("g", { "aria-hidden": "true" }, parts, changes, dates),
  );
}

/** Draws in a box, which until then may have been holding the place of an earlier drawing. */
export function showTrend(box: HTMLElement, trend: Trend, width: number): void {
  box.replaceChildren(drawTrend(trend, width));
  box.style.minHeight = "";
}
