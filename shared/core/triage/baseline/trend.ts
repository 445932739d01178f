import type { Measure } from "../../quality/result.ts";
import type { Kind } from "../../recording/recording.ts";
import { mean } from "../../signal/statistics.ts";
import { DAY_MS } from "../../time/days.ts";
import { isUsable, type TriageReading } from "../reading.ts";
import type { Episode } from "../rules/episode.ts";
import type { Finding, RuleContext, WeakFinding } from "../rules/rule.ts";
import { type Day, usableDays } from "./history.ts";
import {
  type DailyMean,
  EXCURSION_DAYS,
  findLevelShifts,
  type Level,
  type LevelShifts,
  type Shift,
  type ShiftParameters,
} from "./level-shift.ts";
import { sittingMeans } from "./sittings.ts";

/** Set by hand. */
const TREND = {
  /** A shift that fades and is found again within this time, against the same baseline, is one episode. */
  lingerDays: 14,
  /** Worsening is judged on this many latest days, as the mean since the shift is slow to show a second one. */
  latestDays: 5,
};

const SIGNS = { rise: 1, fall: -1 } as const;

type Direction = keyof typeof SIGNS;

/** Something with a level of its own in each patient. */
export interface TrendMeasure {
  /** No two measures share one. */
  name: string;
  kind: Kind;
  /** The measure whose trust decides whether a value counts. */
  trust: Measure;
  of(reading: TriageReading): number | undefined;
  parameters: ShiftParameters;
}

export interface Trend extends LevelShifts {
  measure: TrendMeasure;
  days: (DailyMean & { readings: TriageReading[] })[];
}

/** A day's readings never change, and `replay` looks at each day hundreds of times. */
const knownMeans = new WeakMap<Day, Record<string, Trend["days"][number]>>();

function findDailyMean(day: Day, key: string, of: TrendMeasure["of"]): Trend["days"][number] {
  let known = knownMeans.get(day);
  if (!known) {
    known = {};
    knownMeans.set(day, known);
  }
  if (!known[key]) {
    const readings = day.readings.filter((reading) => of(reading) !== undefined);
    const values = sittingMeans(readings, of);
    known[key] = { day: day.day, value: mean(values), sittings: values.length, readings };
  }
  return known[key];
}

export function findTrend(
  { history, policy, resetDay = Number.NEGATIVE_INFINITY }: RuleContext,
  measure: TrendMeasure,
): Trend {
  const days: Trend["days"] = [];
  const key = policy.countUnverified ? measure.name : `verified ${measure.name}`;
  const usableValue: TrendMeasure["of"] = (reading) =>
    isUsable(reading, policy, measure.trust) ? measure.of(reading) : undefined;
  for (const day of usableDays(history[measure.kind], policy)) {
    const daily = findDailyMean(day, key, usableValue);
    if (daily.sittings > 0 && daily.day > resetDay) days.push(daily);
  }
  return { measure, days, ...findLevelShifts(days, measure.parameters) };
}

/** The readings of a level's days, or of all days from `start` on. */
export function readingsOf({ days }: Trend, { start, end }: Pick<Level, "start"> & Partial<Level>): TriageReading[] {
  const readings: TriageReading[] = [];
  for (const day of days.slice(start, end)) readings.push(...day.readings);
  return readings;
}

export interface TrendChange {
  trend: Trend;
  direction: Direction;
  /** The level that was left. */
  level: Level;
  before: TriageReading[];
  after: TriageReading[];
}

const timeOfDay = ({ days }: Trend, at: number): number => days[at].readings[0].time;

/** Whether an ended episode went on into this shift, as when another measure showed it first. */
function wasTold(episodes: readonly Episode[], trend: Trend, { before }: Shift): boolean {
  const lastingFrom = timeOfDay(trend, before.end) + (EXCURSION_DAYS + 1) * DAY_MS;
  return episodes.some(({ ended, to }) => ended && to >= lastingFrom);
}

/** Whether an episode that is not now found goes on. It ends once any measure has a newer baseline, or none has one. */
function lingers({ from, to }: Episode, trends: readonly Trend[], sign: number): boolean {
  const learned = trends.flatMap((trend) => {
    const { baseline, measure, days } = trend;
    if (!baseline) return [];
    const learnedAt = timeOfDay(trend, baseline.start + measure.parameters.learningDays - 1);
    const alive = trend.shifts.some((shift) => shift.sign === sign && shift.believedAt !== undefined);
    return { learnedAt, recent: alive || timeOfDay(trend, days.length - 1) - to < TREND.lingerDays * DAY_MS };
  });
  return learned.every(({ learnedAt }) => learnedAt <= from) && learned.some(({ recent }) => recent);
}

/** Turns the shifts in a rule's measures into one finding a direction, from the first measure that shows it. */
export function judgeTrends(
  context: RuleContext,
  rule: string,
  measures: readonly TrendMeasure[],
  describe: (change: TrendChange) => Pick<Finding, "summary" | "figures">,
): (Finding | WeakFinding)[] {
  const trends = measures.map((measure) => findTrend(context, measure));
  return (["rise", "fall"] as const).flatMap((direction): (Finding | WeakFinding)[] => {
    const sign = SIGNS[direction];
    const episodes = context.episodes.filter((episode) => episode.rule === rule && episode.variant === direction);
    const running = episodes.find(({ ended }) => !ended);
    for (const trend of trends) {
      const shift = trend.shifts.find((run) => run.found && run.sign === sign);
      if (!shift || (!running && wasTold(episodes, trend, shift))) continue;
      const level = shift.before;
      const after = readingsOf(trend, { start: level.end });
      const latest = mean(
        trend.days
          .slice(level.end)
          .slice(-TREND.latestDays)
          .map(({ value }) => value),
      );
      return [
        {
          ...describe({ trend, direction, level, before: readingsOf(trend, level), after }),
          variant: direction,
          severity: "warning",
          time: after[after.length - 1].time,
          since: after[0].time,
          readings: after,
          grades: [(sign * (latest - level.mean)) / trend.measure.parameters.shift],
        },
      ];
    }
    return running && lingers(running, trends, sign) ? [{ variant: direction, faint: true }] : [];
  });
}
