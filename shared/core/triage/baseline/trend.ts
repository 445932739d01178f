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

function averageDay(day: Day, { of, trust }: TrendMeasure, policy: Counting): Trend["days"][number] {
  const counts = (one: TriageReading): boolean => of(one) !== undefined && isUsable(one, policy, trust);
  const readings = day.readings.every(counts) ? day.readings : day.readings.filter(counts);
  const values = sittingMeans(readings, of);
  return { day: day.day, value: mean(values), sittings: values.length, readings };
}

/**
 * A trend depends on the history alone, so the order in which readings arrived cannot matter. A day is never changed
 * but replaced, so a tracker saves its work on the days that are the very same as at its last call.
 */
export function trackTrend(measure: TrendMeasure): Tracker {
  const followed: { day: Day; daily: Trend["days"][number]; count: number; watch?: Watch }[] = [];
  const days: Trend["days"] = [];
  let last: { held: Day[]; policy: Counting; resetDay: number; trend: Trend } | undefined;
  return ({ history, policy, resetDay = Number.NEGATIVE_INFINITY }) => {
    const held = history[measure.kind].days;
    if (last?.policy !== policy) followed.length = 0;
    else if (last.held === held && last.resetDay === resetDay) return last.trend;
    const forgotten = held.length < KEPT.days ? resetDay : Math.ceil(held[0].day / FORGET_DAYS) * FORGET_DAYS;
    let first = 0;
    while (first < held.length && held[first].day <= Math.max(forgotten, resetDay)) first++;
    let same = 0;
    while (same < followed.length && followed[same].day === held[first + same]) same++;
    const undone = followed.splice(same);
    let { count, watch } = followed.at(-1) ?? { count: 0 };
    while (days.length > count) days.pop();
    for (let at = first + same, old = 0; at < held.length; at++) {
      const day = held[at];
      while (old < undone.length && undone[old].day.day < day.day) old++;
      const daily = undone.at(old)?.day === day ? undone[old].daily : averageDay(day, measure, policy);
      if (daily.sittings > 0) watch = followDay(watch, days, days.push(daily) - 1, measure.parameters);
      followed.push({ day, daily, count: days.length, watch });
    }
    const baseline = watch && findBaseline(watch, days.length, measure.parameters);
    const trend = { measure, days, start: watch?.start ?? 0, shifts: watch?.shifts ?? [], baseline };
    last = { held, policy, resetDay, trend };
    return trend;
  };
}

/** The readings of a level's days, or of all days from `start` on. */
export function readingsOf({ days }: Trend, { start, end }: Pick<Level, "start"> & Partial<Level>): TriageReading[] {
  const readings: TriageReading[] = [];
  for (const day of days.slice(start, end)) readings.push(...day.readings);
  return readings;
}
