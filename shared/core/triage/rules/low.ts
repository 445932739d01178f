import * as z from "zod";
import { describePressure } from "../reading.ts";
import { onReading, readingRule } from "./rule.ts";

/** Set by hand, at a little over the day-to-day spread of home readings. */
const WORSE_BY_MMHG = 10;

const grade = (pressureMmHg: number): number => -pressureMmHg / WORSE_BY_MMHG;

export const low = readingRule({
  name: "low",
  schema: z.object({ systolicAtMost: z.number().min(60).max(120), diastolicBelow: z.number().min(30).max(75) }),
  /**
   * NEWS2: a systolic of 90 or less calls for urgent review; it does not score diastolic. Healthy people's home logs
   * often hold a diastolic in the 50s, so the warning starts below them.
   */
  defaults: { systolicAtMost: 90, diastolicBelow: 50 },
  measure: "pressure",
  bounds: ({ systolicAtMost }) => [{ side: "low", sign: "systolic", limit: systolicAtMost }],
  judge(reading, { systolicAtMost, diastolicBelow }) {
    const { systolic = Number.POSITIVE_INFINITY, diastolic = Number.POSITIVE_INFINITY } = reading;
    const urgent = systolic <= systolicAtMost;
    if (!urgent && diastolic >= diastolicBelow) return undefined;
    const breach = urgent ? `a systolic of ${systolicAtMost} or less` : `a diastolic below ${diastolicBelow}`;
    return {
      ...onReading(reading),
      variant: "low",
      side: "low",
      severity: urgent ? "urgent" : "warning",
      summary: `Blood pressure of ${describePressure(reading)}: ${breach}.`,
      grades: [systolic, diastolic].map(grade),
      limitGrades: [systolicAtMost, diastolicBelow].map(grade),
      lingers: !urgent,
    };
  },
});
