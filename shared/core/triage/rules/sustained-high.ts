import * as z from "zod";
import { mean, roundTo } from "../../signal/statistics.ts";
import { type Day, usableDays } from "../baseline/history.ts";
import { type Pressure, reachesLimit } from "../baseline/mean-pressure.ts";
import { sittingMeans } from "../baseline/sittings.ts";
import { describePressure, type TriageReading } from "../reading.ts";
import { high } from "./high.ts";
import { conditionRule, limitsOf, type RuleContext } from "./rule.ts";
import { gradeHighPressure } from "./severe.ts";

/** Three days is the least that the ESH accepts. The rest are set by hand. */
const PARAMETERS = {
  /** The window reaches back this far for a patient who measures too seldom to fill it. */
  longestDays: 28,
  fewestDays: 3,
  /** An episode ends only this far under the limits, so a mean that hovers at them is one alert. */
  endsBelowMmHg: { systolic: 5, diastolic: 3 },
};

const isWhole = ({ systolic, diastolic }: TriageReading): boolean => Boolean(systolic && diastolic);

/** Each day weighs the same, or one anxious day of many readings would be the mean. */
function meanOfDays(window: readonly Day[], of: (reading: TriageReading) => number | undefined): number {
  return roundTo(window.reduce((sum, { readings }) => sum + mean(sittingMeans(readings, of)), 0) / window.length, 1);
}

/** The latest days since any reset that make a mean, or none. The patient's first day is left out, as it runs high. */
function findWindow(days: readonly Day[], windowDays: number, fewestReadings: number, resetDay: number): Day[] {
  const window: Day[] = [];
  let count = 0;
  const isEnough = (): boolean => count >= fewestReadings && window.length >= PARAMETERS.fewestDays;
  for (let at = days.length - 1; at > 0 && days[at].day > resetDay; at--) {
    const age = days[days.length - 1].day - days[at].day;
    if (age >= (isEnough() ? windowDays : PARAMETERS.longestDays)) break;
    const { day, readings } = days[at];
    const whole = readings.every(isWhole) ? days[at] : { day, readings: readings.filter(isWhole) };
    if (whole.readings.length > 0) window.push(whole);
    count += whole.readings.length;
  }
  return isEnough() ? window.reverse() : [];
}

/** Whether a running `high` alert has told the team of the same condition, by limits that are no lower. */
function isToldAsHigh({ episodes, policy }: RuleContext, limit: Pressure): boolean {
  const { systolicAtLeast, diastolicAtLeast } = limitsOf(policy, high);
  const running = episodes.some(({ rule, ended, quiet }) => rule === high.name && !ended && !quiet);
  return running && systolicAtLeast >= limit.systolic && diastolicAtLeast >= limit.diastolic;
}

export const sustainedHigh = conditionRule({
  name: "sustained-high",
  schema: z.object({
    systolicAtLeast: z.number().min(110).max(200),
    diastolicAtLeast: z.number().min(65).max(130),
    days: z.int().min(PARAMETERS.fewestDays).max(PARAMETERS.longestDays),
    fewestReadings: z.int().min(3).max(48),
  }),
  /** ESH: a home mean of 135/85 over 7 days, without day 1, from at least 12 readings. */
  defaults: { systolicAtLeast: 135, diastolicAtLeast: 85, days: 7, fewestReadings: 12 },
  judge(context, limits) {
    const { history, policy, resetDay = Number.NEGATIVE_INFINITY } = context;
    const window = findWindow(
      usableDays(history["blood-pressure"], policy),
      limits.days,
      limits.fewestReadings,
      resetDay,
    );
    if (window.length === 0) return [{ variant: "high", faint: true }];
    const systolic = meanOfDays(window, (reading) => reading.systolic);
    const diastolic = meanOfDays(window, (reading) => reading.diastolic);
    const limit = { systolic: limits.systolicAtLeast, diastolic: limits.diastolicAtLeast };
    if (!reachesLimit({ systolic, diastolic }, limit, PARAMETERS.endsBelowMmHg)) return [];
    if (!reachesLimit({ systolic, diastolic }, limit) || isToldAsHigh(context, limit))
      return [{ variant: "high", faint: true }];
    const readings = window.flatMap((day) => day.readings);
    const days = window[window.length - 1].day - window[0].day + 1;
    return [
      {
        variant: "high",
        side: "high",
        severity: "warning",
        summary: `Mean of ${describePressure({ systolic, diastolic })} from ${readings.length} readings in ${days} days: ${limit.systolic}/${limit.diastolic} or more.`,
        time: readings[readings.length - 1].time,
        since: readings[0].time,
        readings,
        grades: gradeHighPressure(systolic, diastolic),
        limitGrades: gradeHighPressure(limits.systolicAtLeast, limits.diastolicAtLeast),
        figures: { systolic, diastolic, days, readingCount: readings.length },
      },
    ];
  },
});
