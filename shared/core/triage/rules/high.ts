import * as z from "zod";
import { hasPressure } from "../../recording/possible-values.ts";
import { DAY_MS } from "../../time/days.ts";
import { usableDays } from "../baseline/history.ts";
import { meanPressureOf, type Pressure, reachesLimit } from "../baseline/mean-pressure.ts";
import { groupSittings } from "../baseline/sittings.ts";
import { describePressure, type TriageReading } from "../reading.ts";
import type { Episode } from "./episode.ts";
import { conditionRule, type RuleContext } from "./rule.ts";
import { gradeHighPressure } from "./severe.ts";

/** Set by hand. */
const HIGH = {
  /** Two high sittings this far apart are enough, since a third may be days away. */
  apartDays: 2,
  /** An episode ends once the mean, and that of twice as many sittings, are this far under the limits. */
  endsBelowMmHg: { systolic: 10, diastolic: 6 },
};

type Sitting = TriageReading[];

/** None if no reading in them is even near the limit, which is the usual case. */
function findLatestSittings({ history, policy }: RuleContext, count: number, limit: Pressure): Sitting[] {
  // One day more than the count, as a sitting can span midnight.
  const days = usableDays(history["blood-pressure"], policy).slice(-count - 1);
  if (!days.some(({ readings }) => readings.some((one) => reachesLimit(one, limit, HIGH.endsBelowMmHg)))) return [];
  return groupSittings(days.flatMap(({ readings }) => readings.filter(hasPressure))).slice(-count);
}

const isHigh = (sittings: Sitting[], limit: Pressure): boolean => reachesLimit(meanPressureOf(sittings.flat()), limit);

/** The latest sittings whose mean meets the rule, if any do. */
function findHighSittings(latest: Sitting[], count: number, limit: Pressure): Sitting[] | undefined {
  if (latest.length >= count && isHigh(latest.slice(-count), limit)) return latest.slice(-count);
  const pair = latest.slice(-2);
  const apart = pair.length === 2 && pair[1][0].time - pair[0][0].time >= HIGH.apartDays * DAY_MS;
  return apart && pair.every((sitting) => isHigh([sitting], limit)) ? pair : undefined;
}

/** Whether the mean is high only through sittings that a `severe` alert already shows. */
function restsOnSevere(episodes: readonly Episode[], sittings: Sitting[], limit: Pressure): boolean {
  const shown = new Set(
    episodes.flatMap(({ rule, quiet, readingIds = [] }) => (rule === "severe" && !quiet ? readingIds : [])),
  );
  const others = sittings.filter((sitting) => !sitting.some(({ id }) => shown.has(id)));
  return !isHigh(others, limit);
}

/** Whether a running `sustained-high` alert has told the team of a mean at these limits. */
function isToldAsSustained(episodes: readonly Episode[], grades: number[], limitGrades: number[]): boolean {
  const told = episodes.find(({ rule, ended, quiet }) => rule === "sustained-high" && !ended && !quiet)?.grades;
  return told !== undefined && limitGrades.some((limit, at) => grades[at] >= limit && told[at] >= limit);
}

export const high = conditionRule({
  name: "high",
  schema: z.object({
    systolicAtLeast: z.number().min(120).max(220),
    diastolicAtLeast: z.number().min(75).max(140),
    sittings: z.int().min(1).max(10),
  }),
  /** Grade 2 hypertension begins at 160/100. Three sittings is set by hand. */
  defaults: { systolicAtLeast: 160, diastolicAtLeast: 100, sittings: 3 },
  judge(context, { systolicAtLeast, diastolicAtLeast, sittings: count }) {
    const { episodes } = context;
    const limit = { systolic: systolicAtLeast, diastolic: diastolicAtLeast };
    const running = episodes.some(({ rule, ended }) => rule === "high" && !ended);
    const latest = findLatestSittings(context, running ? 2 * count : count, limit);
    const sittings = findHighSittings(latest, count, limit);
    if (!sittings) {
      // Where one sitting is enough, as in pregnancy, a high one after a normal one is always news.
      const isNear = (some: Sitting[]): boolean => reachesLimit(meanPressureOf(some.flat()), limit, HIGH.endsBelowMmHg);
      const hovers = running && count > 1 && [latest.slice(-count), latest].some(isNear);
      return hovers ? [{ variant: "high", faint: true }] : [];
    }
    const readings = sittings.flat();
    const pressure = meanPressureOf(readings);
    const grades = gradeHighPressure(pressure.systolic ?? 0, pressure.diastolic ?? 0);
    const limitGrades = gradeHighPressure(systolicAtLeast, diastolicAtLeast);
    if (restsOnSevere(episodes, sittings, limit) || (!running && isToldAsSustained(episodes, grades, limitGrades))) {
      return [{ variant: "high", faint: true }];
    }
    const subject =
      sittings.length === 1
        ? `Blood pressure of ${describePressure(pressure)} at the last sitting`
        : `Mean of ${describePressure(pressure)} over the last ${sittings.length} sittings`;
    return [
      {
        variant: "high",
        side: "high",
        severity: "warning",
        summary: `${subject}: ${systolicAtLeast}/${diastolicAtLeast} or more.`,
        time: readings[readings.length - 1].time,
        since: readings[0].time,
        readings,
        grades,
        limitGrades,
        figures: { ...pressure, sittings: sittings.length, readingCount: readings.length },
      },
    ];
  },
});
