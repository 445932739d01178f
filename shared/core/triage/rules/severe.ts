import * as z from "zod";
import { describePressure } from "../reading.ts";
import { onReading, readingRule } from "./rule.ts";

/** Set by hand, at about twice the day-to-day spread of home readings. */
const WORSE_BY_MMHG = { systolic: 15, diastolic: 10 };

export function gradeHighPressure(systolic: number, diastolic: number): number[] {
  return [systolic / WORSE_BY_MMHG.systolic, diastolic / WORSE_BY_MMHG.diastolic];
}

export const severe = readingRule({
  name: "severe",
  schema: z.object({
    systolicAbove: z.number().min(125).max(260),
    diastolicAbove: z.number().min(80).max(160),
    inclusive: z.boolean().describe("Whether a reading at a limit meets the rule too"),
  }),
  /** AHA/ACC: severe hypertension. */
  defaults: { systolicAbove: 180, diastolicAbove: 120, inclusive: false },
  measure: "pressure",
  bounds: ({ systolicAbove, diastolicAbove }) => [
    { side: "high", sign: "systolic", limit: systolicAbove },
    { side: "high", sign: "diastolic", limit: diastolicAbove },
  ],
  judge(reading, { systolicAbove, diastolicAbove, inclusive }) {
    const { systolic = 0, diastolic = 0 } = reading;
    const excess = Math.max(systolic - systolicAbove, diastolic - diastolicAbove);
    if (excess < 0 || (excess === 0 && !inclusive)) return undefined;
    const limit = `${inclusive ? "at or above" : "above"} the limit of ${systolicAbove}/${diastolicAbove}`;
    return {
      ...onReading(reading),
      variant: "high",
      side: "high",
      severity: "urgent",
      summary: `Blood pressure of ${describePressure(reading)}, ${limit}.`,
      grades: gradeHighPressure(systolic, diastolic),
      limitGrades: gradeHighPressure(systolicAbove, diastolicAbove),
    };
  },
});
