import * as z from "zod";
import { describePressure, hasPressure } from "../reading.ts";
import { onReading, readingRule } from "./rule.ts";

const WORSE_BY_MMHG = 10;

const grade = (pressureMmHg: number): number => -pressureMmHg / WORSE_BY_MMHG;

export const low = readingRule({
  name: "low",
  schema: z.object({ systolicAtMost: z.number().min(60).max(120), diastolicBelow: z.number().min(30).max(75) }),
  /** NHLBI: low is below 90/60. NEWS2: a systolic of 90 or less calls for urgent review; it does not score diastolic. */
  defaults: { systolicAtMost: 90, diastolicBelow: 60 },
  measures: hasPressure,
  judge(reading, { systolicAtMost, diastolicBelow }) {
    const { systolic = Number.POSITIVE_INFINITY, diastolic = Number.POSITIVE_INFINITY } = reading;
    const urgent = systolic <= systolicAtMost;
    if (!urgent && diastolic >= diastolicBelow) return undefined;
    const breach = urgent ? `a systolic of ${systolicAtMost} or less` : `a diastolic below ${diastolicBelow}`;
    return {
      ...onReading(reading),
      variant: "low",
      severity: urgent ? "urgent" : "warning",
      summary: `Blood pressure of ${describePressure(reading)}: ${breach}.`,
      grades: [systolic, diastolic].map(grade),
      limitGrades: [systolicAtMost, diastolicBelow].map(grade),
      lingers: !urgent,
    };
  },
});
