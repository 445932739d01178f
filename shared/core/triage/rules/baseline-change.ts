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

/** Fitted on the simulated cohorts. */
const MEASURES = {
  /** Weighs systolic and diastolic almost as the best detector of a change in both would. */
  meanPressure: { typicalSpread: 4.75, leastShifts: 1.55, memoryDays: 30, shareOfChange: 0.75, extraEvidence: -0.15 },
  /** For a slow drift, or a change in systolic alone, as is common in the old. It needs more evidence, being the second look. */
  systolic: { typicalSpread: 8.4, leastShifts: 3.3, shareOfChange: 1, extraEvidence: 2.5 },
};

function pressureMeasures({ changeMmHg, evidence, learningDays }: z.infer<typeof schema>): TrendMeasure[] {
  const tune = ({
    shareOfChange,
    extraEvidence,
    ...spreads
  }: typeof MEASURES.systolic): TrendMeasure["parameters"] => ({
    ...spreads,
    shift: shareOfChange * changeMmHg,
    evidence: evidence + extraEvidence,
    learningDays,
  });
  return [
    {
      name: "mean pressure",
      kind: "blood-pressure",
      trust: "pressure",
      of: (reading) =>
        reading.systolic && reading.diastolic ? (reading.systolic + 2 * reading.diastolic) / 3 : undefined,
      parameters: tune(MEASURES.meanPressure),
    },
    {
      name: "systolic",
      kind: "blood-pressure",
      trust: "pressure",
      of: (reading) => reading.systolic,
      parameters: tune(MEASURES.systolic),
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
