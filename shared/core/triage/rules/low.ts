import * as z from "zod";
import { gradeVitals, MEASURES } from "../measures.ts";
import { describePressure } from "../reading.ts";
import { onReading, readingRule } from "./rule.ts";

export const low = readingRule({
  name: "low",
  schema: z.object({ systolicAtMost: z.number().min(60).max(120), diastolicBelow: z.number().min(30).max(75) }),
  defaults: {
    systolicAtMost: MEASURES.systolic.scales.low.urgent,
    diastolicBelow: MEASURES.diastolic.scales.low.warning,
  },
  measure: MEASURES.systolic.trust,
  bounds: ({ systolicAtMost }) => [{ side: "low", sign: "systolic", limit: systolicAtMost }],
  judge(reading, { systolicAtMost, diastolicBelow }) {
    const { systolic = Number.POSITIVE_INFINITY, diastolic = Number.POSITIVE_INFINITY } = reading;
    const urgent = systolic <= systolicAtMost;
    if (!urgent && diastolic >= diastolicBelow) return undefined;
    const breach = urgent ? `a systolic of ${systolicAtMost} or less` : `a diastolic below ${diastolicBelow}`;
    return {
      ...onReading(reading, "low"),
      severity: urgent ? "urgent" : "warning",
      summary: `Blood pressure of ${describePressure(reading)}: ${breach}.`,
      limitGrades: gradeVitals("low", { systolic: systolicAtMost, diastolic: diastolicBelow }),
      lingers: !urgent,
    };
  },
});
