import type { Kind } from "../../recording/recording.ts";
import { mean } from "../../signal/statistics.ts";
import { DAY_MS } from "../../time/days.ts";
import { type Day, usableDays } from "../engine/history.ts";
import type { TriageReading } from "../reading.ts";
import type { Finding, RuleContext, WeakFinding } from "../rules/rule.ts";
import { type DailyMean, findLevelShift, type Level, type ShiftParameters } from "./level-shift.ts";

const TREND = {
  /** An episode lasts until the evidence for its shift falls to this share of what opened it. */
  endsAtStrength: 0.4,
  /** Worsening is judged on this many latest days, as the mean since the shift is slow to show a second one. */
  latestDays: 5,
  /** How far the estimate of a shift's first day may wander as days are added. */
  onsetSlackDays: 7,
};

/** Something with a level of its own in each patient. */
export interface TrendMeasure {
  /** No two measures share one. */
  name: string;
  kind: Kind;
  of(reading: TriageReading): number | undefined;
  parameters: ShiftParameters;
}

export interface Trend extends ReturnType<typeof findLevelShift> {
  measure: TrendMeasure;
  days: (DailyMean & { readings: TriageReading[] })[];
}

/** A day's readings never change, and `replay` looks at each day hundreds of times. */
const knownMeans = new WeakMap<Day, Record<string, Trend["days"][number]>>();

function dailyMean(day: Day, { name, of }: TrendMeasure): Trend["days"][number] {
  let known = knownMeans.get(day);
  if (!known) {
    known = {};
    knownMeans.set(day, known);
  }
  if (!known[name]) {
    const readings = day.readings.filter((reading) => of(reading) !== undefined);
    known[name] = { day: day.day, value: meanOver(readings, of), count: readings.length, readings };
  }
  return known[name];
}

export function findTrend(
  { history, policy, resetDay = Number.NEGATIVE_INFINITY }: RuleContext,
  measure: TrendMeasure,
): Trend {
  const days: Trend["days"] = [];
  for (const day of usableDays(history[measure.kind], policy)) {
    const daily = dailyMean(day, measure);
    if (daily.count > 0 && daily.day > resetDay) days.push(daily);
  }
  return { measure, days, ...findLevelShift(days, measure.parameters) };
}

/** The readings of a level's days, or of all days from `start` on. */
export function readingsOf({ days }: Trend, { start, end }: Pick<Level, "start"> & Partial<Level>): TriageReading[] {
  const readings: TriageReading[] = [];
  for (const day of days.slice(start, end)) readings.push(...day.readings);
  return readings;
}

export interface Change {
  trend: Trend;
  direction: "rise" | "fall";
  /** The level that was left. */
  level: Level;
  before: TriageReading[];
  after: TriageReading[];
}

/** Turns the shifts in a rule's measures into one finding a direction, from the first measure that shows it. */
export function judgeTrends(
  moment: RuleContext,
  rule: string,
  measures: readonly TrendMeasure[],
  describe: (change: Change) => Pick<Finding, "summary" | "figures">,
): (Finding | WeakFinding)[] {
  const trends = measures.map((measure) => findTrend(moment, measure));
  const outcomes = new Map<string, Finding | WeakFinding>();
  for (const trend of trends) {
    const { shift, days } = trend;
    if (!shift || shift.strength < TREND.endsAtStrength) continue;
    const direction = shift.size > 0 ? "rise" : "fall";
    // A settled shift is the baseline now. It is a finding only if it crept up so slowly that it never was one.
    const onset = days[shift.before.end].readings[0].time - TREND.onsetSlackDays * DAY_MS;
    const told = moment.episodes.some((one) => one.rule === rule && one.variant === direction && one.to >= onset);
    const known = outcomes.get(direction);
    if ((shift.settled && told) || (known && !("faint" in known))) continue;
    if (shift.strength < 1) {
      outcomes.set(direction, { variant: direction, faint: true });
      continue;
    }
    const after = readingsOf(trend, { start: shift.before.end });
    const latest = mean(
      days.slice(Math.max(shift.before.end, days.length - TREND.latestDays)).map(({ value }) => value),
    );
    outcomes.set(direction, {
      ...describe({ trend, direction, level: shift.before, before: readingsOf(trend, shift.before), after }),
      variant: direction,
      severity: "warning",
      time: after[after.length - 1].time,
      since: after[0].time,
      readings: after,
      grades: [(Math.sign(shift.size) * (latest - shift.before.mean)) / trend.measure.parameters.shift],
    });
  }
  return [...outcomes.values()];
}

/** The mean of the values that the readings have, or NaN. */
export function meanOver(
  readings: readonly TriageReading[],
  of: (reading: TriageReading) => number | undefined,
): number {
  return mean(readings.map(of).filter((value) => value !== undefined));
}
