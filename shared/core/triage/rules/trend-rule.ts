import { mean, roundTo } from "../../signal/statistics.ts";
import { DAY_MS, isoDate } from "../../time/days.ts";
import { EXCURSION_DAYS, type Level, type Shift } from "../baseline/level-shift.ts";
import { readingsOf, type Tracker, type Trend, type TrendMeasure, trackTrend } from "../baseline/trend.ts";
import type { TriageReading } from "../reading.ts";
import type { Episode } from "./episode.ts";
import type { ConditionRule, Finding, Limits, RuleBase, RuleContext, WeakFinding } from "./rule.ts";

/** Set by hand. */
const TREND = {
  /** A shift that fades and is found again within this time, against the same baseline, is one episode. */
  lingerDays: 14,
  /** Worsening is judged on this many latest days, as the mean since the shift is slow to show a second one. */
  latestDays: 5,
};

type Direction = "rise" | "fall";

/** Puts a change into words. `level` is the one that was left, and `since` the date of the first reading `after` it. */
type Describe = (change: {
  trend: Trend;
  direction: Direction;
  level: Level;
  since: string;
  after: TriageReading[];
}) => Pick<Finding, "summary" | "figures">;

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

function reportShift(trend: Trend, { sign, before: level }: Shift, direction: Direction, describe: Describe): Finding {
  const { name, parameters } = trend.measure;
  const after = readingsOf(trend, { start: level.end });
  const since = isoDate(after[0].day);
  const latest = trend.days.slice(Math.max(level.end, trend.days.length - TREND.latestDays));
  const { summary, figures } = describe({ trend, direction, level, since, after });
  const baselineDays = level.end - level.start;
  return {
    variant: direction,
    severity: "warning",
    summary,
    figures: { direction, since, ...figures, baselineDays, measure: name, spread: roundTo(level.spread, 1) },
    time: after[after.length - 1].time,
    since: after[0].time,
    readings: after,
    grades: [(sign * (mean(latest.map(({ value }) => value)) - level.mean)) / parameters.shift],
  };
}

/** A rule that turns the shifts in its measures into one finding a direction, from the first measure that shows it. */
export function trendRule<const Name extends string, Own extends Limits>(
  rule: RuleBase<Name, Own>,
  measuresOf: (limits: Own) => TrendMeasure[],
  describe: Describe,
): ConditionRule<Name, Own> & { findTrends(context: RuleContext): Trend[] } {
  const trackers = new WeakMap<Limits, Tracker[]>();
  function findTrends(context: RuleContext): Trend[] {
    const limits = context.policy.rules[rule.name];
    if (!trackers.has(limits)) trackers.set(limits, measuresOf(limits as Limits as Own).map(trackTrend));
    return trackers.get(limits)?.map((track) => track(context)) ?? [];
  }
  function judgeDirection(
    context: RuleContext,
    trends: Trend[],
    direction: Direction,
  ): Finding | WeakFinding | undefined {
    const sign = direction === "rise" ? 1 : -1;
    const episodes = context.episodes.filter((episode) => episode.variant === direction && episode.rule === rule.name);
    const running = episodes.find(({ ended }) => !ended);
    for (const trend of trends) {
      const shift = trend.shifts.find((run) => run.found && run.sign === sign);
      if (shift && (running || !wasTold(episodes, trend, shift))) return reportShift(trend, shift, direction, describe);
    }
    return running && lingers(running, trends, sign) ? { variant: direction, faint: true } : undefined;
  }
  function judge(context: RuleContext): (Finding | WeakFinding)[] {
    const trends = findTrends(context);
    const isRunning = context.episodes.some(({ rule: name, ended }) => !ended && name === rule.name);
    if (!isRunning && !trends.some(({ shifts }) => shifts.some(({ found }) => found))) return [];
    const found = [judgeDirection(context, trends, "rise"), judgeDirection(context, trends, "fall")];
    return found.filter((finding) => finding !== undefined);
  }
  return { ...rule, on: "history", judge, findTrends };
}
