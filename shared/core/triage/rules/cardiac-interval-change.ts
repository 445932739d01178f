import * as z from "zod";
import { roundTo } from "../../signal/statistics.ts";
import { isoDate } from "../../time/days.ts";
import { meanOfSittings } from "../baseline/sittings.ts";
import { judgeTrends, type TrendMeasure } from "../baseline/trend.ts";
import { conditionRule } from "./rule.ts";

const schema = z.object({
  rToS1ChangeMs: z.number().min(5).max(80),
  rToS2ChangeMs: z.number().min(10).max(120),
  evidence: z.number().min(3).max(20),
  learningDays: z.int().min(5).max(45),
});

/** Intervals are compared as they would be at this pulse. */
const REFERENCE_PULSE = 60;

/** The spreads are assumptions that a patient's own days come to outweigh: no public data follows these for weeks. */
const INTERVALS = {
  /** Electromechanical delay hardly depends on the rate. A small slope halves the error if it does. */
  rToS1Ms: { name: "R to S1", shorterMsPerBeat: 0.2, typicalSpread: 5 },
  /** Q to S2 shortens by 2.0 to 2.2 ms a beat a minute in resting adults (Chest 1981;80:613). */
  rToS2Ms: { name: "R to S2", shorterMsPerBeat: 2.1, typicalSpread: 10 },
};

export function intervalMeasures(limits: z.infer<typeof schema>): TrendMeasure[] {
  const { evidence, learningDays } = limits;
  const shifts = { rToS1Ms: limits.rToS1ChangeMs, rToS2Ms: limits.rToS2ChangeMs };
  return (["rToS1Ms", "rToS2Ms"] as const).map((field) => {
    const { name, shorterMsPerBeat, typicalSpread } = INTERVALS[field];
    return {
      name,
      kind: "cardiac",
      trust: "intervals",
      of: ({ [field]: interval, pulse }) =>
        interval === undefined || pulse === undefined
          ? undefined
          : interval + shorterMsPerBeat * (pulse - REFERENCE_PULSE),
      parameters: { typicalSpread, shift: shifts[field], evidence, learningDays },
    };
  });
}

export const cardiacIntervalChange = conditionRule({
  name: "cardiac-interval-change",
  schema,
  defaults: { rToS1ChangeMs: 15, rToS2ChangeMs: 30, evidence: 7, learningDays: 7 },
  judge: (context, limits) =>
    judgeTrends(context, "cardiac-interval-change", intervalMeasures(limits), ({ trend, direction, level, after }) => {
      const { name, of } = trend.measure;
      const [intervalMs, baselineMs] = [Math.round(meanOfSittings(after, of)), Math.round(level.mean)];
      const since = isoDate(after[0].day);
      const verb = direction === "rise" ? "lengthened" : "shortened";
      return {
        summary: `${name} has ${verb} to ${intervalMs} ms since ${since}, against a baseline of ${baselineMs} ms, both corrected to a pulse of ${REFERENCE_PULSE}.`,
        figures: {
          direction,
          since,
          intervalMs,
          baselineMs,
          baselineDays: level.end - level.start,
          measure: name,
          spread: roundTo(level.spread, 1),
        },
      };
    }),
});
