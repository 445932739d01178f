import * as z from "zod";
import { gradeVitals, MEASURES } from "../measures.ts";
import { describePressure } from "../reading.ts";
import { onReading, readingRule } from "./rule.ts";

export function gradeHighPressure(systolic: number, diastolic: number): number[] {
  return gradeVitals("high", { systolic, diastolic });
}

export const severe = readingRule({
  name: "severe",
  schema: z.object({
    systolicAbove: z.number().min(125).max(260),
    diastolicAbove: z.number().min(80).max(160),
    inclusive: z.boolean().describe("Whether a reading at a limit meets the rule too"),
  }),
  defaults: {
    systolicAbove: MEASURES.systolic.scales.high.urgent,
    diastolicAbove: MEASURES.diastolic.scales.high.urgent,
    inclusive: false,
  },
  measure: MEASURES.systolic.trust,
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
      ...onReading(reading, "high"),
      severity: "urgent",
      summary: `Blood pressure of ${describePressure(reading)}, ${limit}.`,
      limitGrades: gradeHighPressure(systolicAbove, diastolicAbove),
    };
  },
});
