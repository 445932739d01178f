import * as z from "zod";
import { DAY_MS } from "../../time/days.ts";
import { readingsSince } from "../baseline/history.ts";
import { meanPressureOf } from "../baseline/mean-pressure.ts";
import { describePressure, isUsable } from "../reading.ts";
import { conditionRule } from "./rule.ts";

export const measuringWhilePaused = conditionRule({
  name: "measuring-while-paused",
  schema: z.object({ days: z.int().min(1).max(7).describe("Days with readings, within a week") }),
  /** Set by hand: a reading or two on holiday is no return. */
  defaults: { days: 3 },
  whilePaused: true,
  resolvesItself: true,
  judge({ now, history, policy, pausedSince }, limits) {
    if (pausedSince === undefined) return [];
    const readings = readingsSince(history, Math.max(pausedSince, now - 7 * DAY_MS));
    const days = new Set(readings.map(({ day }) => day)).size;
    if (days < limits.days) return [{ variant: "measuring", faint: true }];
    const pressure = meanPressureOf(readings.filter((reading) => isUsable(reading, policy)));
    const level = pressure.systolic ? `, with a mean of ${describePressure(pressure)}` : "";
    return [
      {
        variant: "measuring",
        severity: "warning",
        summary: `Readings on ${days === 1 ? "one day" : `${days} days`} in the last week${level}. Monitoring is paused, so only dangers are raised.`,
        time: readings[readings.length - 1].time,
        since: readings[0].time,
        readings,
        grades: [],
        figures: { ...pressure, days },
      },
    ];
  },
});
