import * as z from "zod";
import { describePressure, hasPressure } from "../reading.ts";
import { onReading, readingRule } from "./rule.ts";

const WORSE_BY_MMHG = { systolic: 15, diastolic: 10 };

export function gradeHighPressure(systolic: number, diastolic: number): number[] {
  return [systolic / WORSE_BY_MMHG.systolic, diastolic / WORSE_BY_MMHG.diastolic];
}

export const severe = readingRule({
  name: "severe",
  schema: z.object({ systolicAbove: z.number().min(125).max(260), diastolicAbove: z.number().min(80).max(160) }),
  /** AHA/ACC: severe hypertension. */
  defaults: { systolicAbove: 180, diastolicAbove: 120 },
  measures: hasPressure,
  judge(reading, { systolicAbove, diastolicAbove }) {
    const { systolic = 0, diastolic = 0 } = reading;
    if (systolic <= systolicAbove && diastolic <= diastolicAbove) return undefined;
    return {
      ...onReading(reading),
      variant: "high",
      severity: "urgent",
      summary: `Blood pressure of ${describePressure(reading)}, above the limit of ${systolicAbove}/${diastolicAbove}.`,
      grades: gradeHighPressure(systolic, diastolic),
      limitGrades: gradeHighPressure(systolicAbove, diastolicAbove),
    };
  },
});
