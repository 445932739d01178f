import * as z from "zod";
import { roundTo } from "../../signal/statistics.ts";
import { isoDate } from "../../time/days.ts";
import { meanPressureOf } from "../baseline/mean-pressure.ts";
import { judgeTrends, type TrendMeasure } from "../baseline/trend.ts";
import { describePressure } from "../reading.ts";
import { conditionRule } from "./rule.ts";

const schema = z.object({
  /** The systolic change looked for. */
  changeMmHg: z.number().min(5).max(50),
  evidence: z.number().min(3).max(20),
  learningDays: z.int().min(5).max(45),
});

/** The spreads and the extra evidence are fitted on the simulated cohorts. */
const MEASURES = {
  /** Weighs systolic and diastolic almost as the best detector of a change in both would. Diastolic is taken to move half as far. */
  meanPressure: { typicalSpread: 4.75, shareOfChange: 2 / 3 },
  /** For a change in systolic alone, as is common in the old. It needs more evidence, being the second look. */
  systolic: { typicalSpread: 8.4, extraEvidence: 2.5 },
};

export function pressureMeasures({ changeMmHg, evidence, learningDays }: z.infer<typeof schema>): TrendMeasure[] {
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

export const baselineChange = conditionRule({
  name: "baseline-change",
  schema,
  /** `evidence` is fitted on both simulated cohorts, with other seeds than those that `npm run evaluate` uses. */
  defaults: { changeMmHg: 15, evidence: 5.7, learningDays: 14 },
  judge: (context, limits) =>
    judgeTrends(context, "baseline-change", pressureMeasures(limits), ({ trend, direction, level, before, after }) => {
      const [was, is] = [meanPressureOf(before), meanPressureOf(after)];
      const since = isoDate(after[0].day);
      return {
        summary: `A lasting ${direction} in blood pressure: a mean of ${describePressure(is)} since ${since}, against a baseline of ${describePressure(was)}.`,
        figures: {
          direction,
          since,
          ...(is.systolic && was.systolic && { systolic: is.systolic, baselineSystolic: was.systolic }),
          ...(is.diastolic && was.diastolic && { diastolic: is.diastolic, baselineDiastolic: was.diastolic }),
          baselineDays: level.end - level.start,
          measure: trend.measure.name,
          spread: roundTo(level.spread, 1),
        },
      };
    }),
});
