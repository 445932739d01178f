import type { VitalSigns } from "../../recording/possible-values.ts";
import { clamp, median, robustDeviation } from "../../signal/statistics.ts";
import { type History, usableDays } from "../baseline/history.ts";
import type { TriageReading } from "../reading.ts";
import type { Side } from "../rules/episode.ts";
import type { Bound, Policy } from "../rules/rule.ts";

/** Set by hand. The margin is a little over a monitor's permitted error (ISO 81060-2: an SD of 8 mmHg). */
const CLEARING = {
  /** In mmHg, or in beats a minute. */
  margin: 10,
  /** What is usual is learned from the days with readings before the danger's. */
  usualDays: { fewest: 3, most: 28 },
  /** The usual range is one standard deviation of those days about their median, kept within these widths. */
  usualWidth: { least: 5, most: 10 },
} as const;

/** Positive where `value` lies further towards the danger than `reference`. */
const towardsDanger = (side: Side, value: number, reference: number): number =>
  side === "high" || side === "fast" ? value - reference : reference - value;

const isInsideMargin = (value: number, { side, limit }: Bound): boolean =>
  towardsDanger(side, value, limit) <= -CLEARING.margin;

function meetsBounds(
  values: VitalSigns,
  bounds: readonly Bound[],
  side: Side,
  passes: (value: number, bound: Bound) => boolean,
): boolean {
  return bounds.every((bound) => {
    const value = values[bound.sign];
    return bound.side !== side || (value !== undefined && passes(value, bound));
  });
}

/** Whether the values are the margin or more inside every limit on one side. */
export function isWellInside(values: VitalSigns, bounds: readonly Bound[], side: Side): boolean {
  return meetsBounds(values, bounds, side, isInsideMargin);
}

function isUsualForPatient(
  value: number,
  { side, sign }: Bound,
  history: History,
  policy: Policy,
  beforeDay: number,
): boolean {
  const dailyMedians = Object.values(history).flatMap((series) =>
    usableDays(series, policy)
      .filter(({ day }) => day < beforeDay)
      .slice(-CLEARING.usualDays.most)
      .map(({ readings }) => readings.flatMap((reading) => reading[sign] ?? []))
      .filter((values) => values.length > 0)
      .map((values) => median(values)),
  );
  if (dailyMedians.length < CLEARING.usualDays.fewest) return false;
  const width = clamp(robustDeviation(dailyMedians), CLEARING.usualWidth.least, CLEARING.usualWidth.most);
  return towardsDanger(side, value, median(dailyMedians)) <= width;
}

/** Whether a retake that is within the limits is far enough within them, or usual for this patient, to clear a danger. */
export function isReassuring(
  retake: VitalSigns,
  danger: { reading: TriageReading; bounds: readonly Bound[]; side: Side },
  history: History,
  policy: Policy,
): boolean {
  return meetsBounds(
    retake,
    danger.bounds,
    danger.side,
    (value, bound) =>
      isInsideMargin(value, bound) || isUsualForPatient(value, bound, history, policy, danger.reading.day),
  );
}
