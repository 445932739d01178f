import * as z from "zod";
import { meanPressureOf } from "../baseline/mean-pressure.ts";
import { readingsOf, type TrendMeasure } from "../baseline/trend.ts";
import { describePressure } from "../reading.ts";
import { trendRule } from "./trend-rule.ts";

const schema = z.object({
  /** The systolic change looked for. */
  changeMmHg: z.number().min(5).max(50),
  evidence: z.number().min(3).max(20),
  learningDays: z.int().min(5).max(45),
});

/** The spreads and the extra evidence are fitted on the simulated cohorts. */
const MEASURES = {
  /** Weighs systolic and diastolic almost as the best detector of a change in both would. Diastolic is taken to move half as far. */
  meanPressure: { typicalSpread: 4.75, leastSpread: 0, shareOfChange: 2 / 3 },
  /** For a change in systolic alone, as is common in the old. It needs more evidence, being the second look. */
  systolic: { typicalSpread: 8.4, leastSpread: 0, extraEvidence: 2.5 },
};

function pressureMeasures({ changeMmHg, evidence, learningDays }: z.infer<typeof schema>): TrendMeasure[] {
  const { meanPressure, systolic } = MEASURES;
  return [
    {
      name: "mean pressure",
      kind: "blood-pressure",
      trust: "pressure",
      of: (reading) =>
        reading.systolic && reading.diastolic ? (reading.systolic + 2 * reading.diastolic) / 3 : undefined,
      parameters: { ...meanPressure, shift: meanPressure.shareOfChange * changeMmHg, evidence, learningDays },
    },
    {
      name: "systolic",
      kind: "blood-pressure",
      trust: "pressure",
      of: (reading) => reading.systolic,
      parameters: { ...systolic, shift: changeMmHg, evidence: evidence + systolic.extraEvidence, learningDays },
    },
  ];
}

export const baselineChange = trendRule(
  /** `evidence` is fitted on the simulated cohorts, with other seeds than those that `npm run evaluate` uses. */
  { name: "baseline-change", schema, defaults: { changeMmHg: 15, evidence: 5.7, learningDays: 14 } },
  pressureMeasures,
  ({ trend, direction, level, since, after }) => {
    const [was, is] = [meanPressureOf(readingsOf(trend, level)), meanPressureOf(after)];
    return {
      summary: `A lasting ${direction} in blood pressure: a mean of ${describePressure(is)} since ${since}, against a baseline of ${describePressure(was)}.`,
      figures: {
        ...(is.systolic && was.systolic && { systolic: is.systolic, baselineSystolic: was.systolic }),
        ...(is.diastolic && was.diastolic && { diastolic: is.diastolic, baselineDiastolic: was.diastolic }),
      },
    };
  },
);
