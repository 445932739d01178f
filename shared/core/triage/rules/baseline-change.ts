import * as z from "zod";
import { roundTo } from "../../signal/statistics.ts";
import { isoDate } from "../../time/days.ts";
import { judgeTrends, meanOver, type TrendMeasure } from "../baseline/trend.ts";
import { describePressure, type TriageReading } from "../reading.ts";
import { conditionRule } from "./rule.ts";

const schema = z.object({
  /** The systolic change looked for. */
  changeMmHg: z.number().min(5).max(50),
  evidence: z.number().min(3).max(20),
  learningDays: z.int().min(5).max(45),
});

/** Spreads and shares follow from the Ohasama figures that the scoring cohort is built on. */
const MEASURES = {
  /** Weighs systolic and diastolic almost as the best detector of a change in both would. */
  meanPressure: { typicalSpread: 6, dayShare: 0.36, shareOfChange: 0.8 },
  /** For a change in systolic alone, as is common in the old. It needs more evidence, being the second look. */
  systolic: { typicalSpread: 8.6, dayShare: 0.49, extraEvidence: 2.5 },
};

export function pressureMeasures({ changeMmHg, evidence, learningDays }: z.infer<typeof schema>): TrendMeasure[] {
  const { meanPressure, systolic } = MEASURES;
  return [
    {
      name: "mean pressure",
      kind: "blood-pressure",
      of: (reading) =>
        reading.systolic && reading.diastolic ? (reading.systolic + 2 * reading.diastolic) / 3 : undefined,
      parameters: { ...meanPressure, shift: meanPressure.shareOfChange * changeMmHg, evidence, learningDays },
    },
    {
      name: "systolic",
      kind: "blood-pressure",
      of: (reading) => reading.systolic,
      parameters: { ...systolic, shift: changeMmHg, evidence: evidence + systolic.extraEvidence, learningDays },
    },
  ];
}

function meanPressureOf(readings: readonly TriageReading[]): { systolic: number; diastolic?: number } {
  return {
    systolic: roundTo(
      meanOver(readings, ({ systolic }) => systolic),
      1,
    ),
    diastolic:
      roundTo(
        meanOver(readings, ({ diastolic }) => diastolic),
        1,
      ) || undefined,
  };
}

export const baselineChange = conditionRule({
  name: "baseline-change",
  schema,
  /** `evidence` is set on the scoring cohort, with other seeds than those that `npm run evaluate` uses. */
  defaults: { changeMmHg: 15, evidence: 5.7, learningDays: 14 },
  judge: (moment, limits) =>
    judgeTrends(moment, "baseline-change", pressureMeasures(limits), ({ trend, direction, level, before, after }) => {
      const [was, is] = [meanPressureOf(before), meanPressureOf(after)];
      const since = isoDate(after[0].day);
      return {
        summary: `A lasting ${direction} in blood pressure: a mean of ${describePressure(is)} since ${since}, against a baseline of ${describePressure(was)}.`,
        figures: {
          direction,
          since,
          systolic: is.systolic,
          baselineSystolic: was.systolic,
          ...(is.diastolic && was.diastolic && { diastolic: is.diastolic, baselineDiastolic: was.diastolic }),
          baselineDays: level.end - level.start,
          measure: trend.measure.name,
          spread: roundTo(level.spread, 1),
        },
      };
    }),
});
