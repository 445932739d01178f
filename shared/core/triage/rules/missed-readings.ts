import * as z from "zod";
import { DAY_MS } from "../../time/days.ts";
import { type History, lastHeardAt, recentReadings } from "../baseline/history.ts";
import { conditionRule, type RuleContext } from "./rule.ts";

/** Set by hand, so that a patient may skip one of their usual readings, and one who never misses a day has three days. */
const HABIT = {
  /** The habit is learned from this many of the latest gaps between days with readings. */
  gaps: 40,
  /** A silence may outlast the usual gap by as long again and a day, up to this many days. */
  mostExtraDays: 14,
  longestWaitDays: 60,
  /** The wait for a first reading, which shows that the device works. */
  firstReadingDays: 3,
  /** The wait for a second day of readings. The patient may mean to measure weekly. */
  secondDayDays: 8,
};

/** A discarded reading breaks the silence too: `poor-quality` watches those. */
function findLastHeard({ history, watchedSince }: RuleContext): number {
  return Math.max(watchedSince, ...Object.values(history).map(lastHeardAt));
}

/** The longest gap, in days, that is part of the patient's habit. One holiday is not, so the very longest is left out. */
function findUsualGap(history: History): number | undefined {
  const heardOn: number[] = [];
  for (const { days, recent } of Object.values(history)) {
    for (const { day } of days.slice(-HABIT.gaps - 1)) heardOn.push(day);
    for (const { day } of recent) heardOn.push(day);
  }
  const sorted = new Int32Array(heardOn).sort();
  let [count, longest, second] = [0, 0, 0];
  for (let at = sorted.length - 1; at > 0 && count < HABIT.gaps; at--) {
    const gap = sorted[at] - sorted[at - 1];
    if (gap === 0) continue;
    count++;
    second = Math.max(second, Math.min(longest, gap));
    longest = Math.max(longest, gap);
  }
  if (count === 0) return undefined;
  return count > 2 ? second : longest;
}

/** The days of silence that are out of character for this patient. */
function findHabitualWait(context: RuleContext): number {
  const gap = findUsualGap(context.history);
  if (gap !== undefined) return Math.min(gap + Math.min(gap + 1, HABIT.mostExtraDays), HABIT.longestWaitDays);
  const hasMeasured = recentReadings(context.history).some(({ time }) => time >= context.watchedSince);
  return hasMeasured ? HABIT.secondDayDays : HABIT.firstReadingDays;
}

export const missedReadings = conditionRule({
  name: "missed-readings",
  schema: z.object({
    days: z.int().min(1).max(90).optional().describe("A fixed wait. Without it, the wait follows the patient's habit"),
  }),
  defaults: {},
  resolvesItself: true,
  dueAt: (context, { days }) => findLastHeard(context) + (days ?? findHabitualWait(context)) * DAY_MS,
  judge(context, limits) {
    const { now, history, episodes } = context;
    const lastHeard = findLastHeard(context);
    const silentDays = Math.floor((now - lastHeard) / DAY_MS);
    if (silentDays < 1) return [];
    const days = limits.days ?? findHabitualWait(context);
    if (silentDays < days) {
      // A silence that the team was told of stays one alert, though the wait has since grown.
      const told = episodes.some(({ rule, from }) => rule === "missed-readings" && from > lastHeard);
      return told && limits.days === undefined ? [{ variant: "silence", faint: true }] : [];
    }
    const readings = recentReadings(history).slice(-1);
    const span = silentDays === 1 ? "a day" : `${silentDays} days`;
    return [
      {
        variant: "silence",
        severity: "warning",
        summary: readings.length > 0 ? `No reading for ${span}.` : `No reading in ${span} of monitoring.`,
        time: now,
        since: now,
        readings,
        grades: [],
        figures: { silentDays },
        limits: { days },
      },
    ];
  },
});
