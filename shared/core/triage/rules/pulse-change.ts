import * as z from "zod";
import { meanOfSittings } from "../baseline/sittings.ts";
import { trendRule } from "./trend-rule.ts";

/** Daily means in home logs vary by 3 to 6 a minute. The rest is fitted on the steady cohort. */
const PARAMETERS = { typicalSpread: 6, leastShifts: 1, memoryDays: 30 };

/** Each kind has its own baseline, as a pulse seated at the cuff is not a patch's mean over a day. */
const NAMES = { "blood-pressure": "pulse at the cuff", cardiac: "pulse in chest recordings" };

export const pulseChange = trendRule(
  {
    name: "pulse-change",
    schema: z.object({
      changeBpm: z.number().min(8).max(60),
      evidence: z.number().min(3).max(20),
      learningDays: z.int().min(5).max(45),
    }),
    /** The change is large beside the pulse's scatter, so a week makes a baseline. */
    defaults: { changeBpm: 20, evidence: 7, learningDays: 7 },
  },
  ({ changeBpm, evidence, learningDays }) =>
    (["blood-pressure", "cardiac"] as const).map((kind) => ({
      name: NAMES[kind],
      kind,
      trust: "pulse",
      of: (reading) => reading.pulse,
      parameters: { ...PARAMETERS, shift: changeBpm, evidence, learningDays },
    })),
  ({ trend: { measure }, direction, level, since, after }) => {
    const [pulse, baselinePulse] = [meanOfSittings(after, measure.of), level.mean].map(Math.round);
    return {
      summary: `A lasting ${direction} in the ${measure.name}: a mean of ${pulse} a minute since ${since}, against a baseline of ${baselinePulse}.`,
      figures: { pulse, baselinePulse },
    };
  },
);
