import * as z from "zod";
import { meanOfSittings } from "../baseline/sittings.ts";
import type { TrendMeasure } from "../baseline/trend.ts";
import { trendRule } from "./trend-rule.ts";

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

function intervalMeasures(limits: z.infer<typeof schema>): TrendMeasure[] {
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

export const cardiacIntervalChange = trendRule(
  {
    name: "cardiac-interval-change",
    schema,
    defaults: { rToS1ChangeMs: 15, rToS2ChangeMs: 30, evidence: 7, learningDays: 7 },
  },
  intervalMeasures,
  ({ trend: { measure }, direction, level, since, after }) => {
    const [intervalMs, baselineMs] = [meanOfSittings(after, measure.of), level.mean].map(Math.round);
    const verb = direction === "rise" ? "lengthened" : "shortened";
    return {
      summary: `${measure.name} has ${verb} to ${intervalMs} ms since ${since}, against a baseline of ${baselineMs} ms, both corrected to a pulse of ${REFERENCE_PULSE}.`,
      figures: { intervalMs, baselineMs },
    };
  },
);
