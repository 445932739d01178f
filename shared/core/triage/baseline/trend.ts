import type { Measure } from "../../quality/result.ts";
import type { Kind } from "../../recording/recording.ts";
import { mean } from "../../signal/statistics.ts";
import { type Counting, isUsable, type TriageReading } from "../reading.ts";
import { type Day, type History, KEPT } from "./history.ts";
import {
  type DailyMean,
  findBaseline,
  followDay,
  type Level,
  type ShiftParameters,
  type Watch,
} from "./level-shift.ts";
import { sittingMeans } from "./sittings.ts";

/** The oldest days are let go this many at a time, so that the days between need not be followed again. */
const FORGET_DAYS = 30;

/** Something with a level of its own in each patient. */
export interface TrendMeasure {
  name: string;
  kind: Kind;
  /** The measure whose trust decides whether a value counts. */
  trust: Measure;
  of(reading: TriageReading): number | undefined;
  parameters: ShiftParameters;
}

export interface Trend extends Pick<Watch, "start" | "shifts"> {
  measure: TrendMeasure;
  days: (DailyMean & { readings: TriageReading[] })[];
  /** Absent while it is being learned. */
  baseline?: Level;
}

/** Baselines are learned from the days after `resetDay`. A trend holds until its tracker is called again. */
export type Tracker = (patient: { history: History; policy: Counting; resetDay?: number }) => Trend;

/**
 * A trend depends on the history alone, so the order in which readings arrived cannot matter. A day is never changed
 * but replaced, so a tracker saves its work on the days that are the very same as at its last call.
 */
export function trackTrend(measure: TrendMeasure): Tracker {
  const followed: { day: Day; count: number; watch?: Watch }[] = [];
  const days: Trend["days"] = [];
  let countedUnverified: boolean | undefined;
  return ({ history, policy, resetDay = Number.NEGATIVE_INFINITY }) => {
    const held = history[measure.kind].days;
    const forgotten = held.length < KEPT.days ? resetDay : Math.ceil(held[0].day / FORGET_DAYS) * FORGET_DAYS;
    let [at, same] = [0, 0];
    while (at < held.length && (held[at].day <= forgotten || held[at].day <= resetDay)) at++;
    if (countedUnverified === policy.countUnverified) {
      while (same < followed.length && followed[same].day === held[at + same]) same++;
    }
    countedUnverified = policy.countUnverified;
    followed.length = same;
    days.length = followed.at(-1)?.count ?? 0;
    let watch = followed.at(-1)?.watch;
    for (const day of held.slice(at + same)) {
      const readings = day.readings.filter(
        (one) => measure.of(one) !== undefined && isUsable(one, policy, measure.trust),
      );
      const values = sittingMeans(readings, measure.of);
      if (values.length > 0) {
        days.push({ day: day.day, value: mean(values), sittings: values.length, readings });
        watch = followDay(watch, days, days.length - 1, measure.parameters);
      }
      followed.push({ day, count: days.length, watch });
    }
    const baseline = watch && findBaseline(watch, days.length, measure.parameters);
    return { measure, days, start: watch?.start ?? 0, shifts: watch?.shifts ?? [], baseline };
  };
}

/** The readings of a level's days, or of all days from `start` on. */
export function readingsOf({ days }: Trend, { start, end }: Pick<Level, "start"> & Partial<Level>): TriageReading[] {
  const readings: TriageReading[] = [];
  for (const day of days.slice(start, end)) readings.push(...day.readings);
  return readings;
}
