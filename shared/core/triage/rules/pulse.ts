import * as z from "zod";
import { MEASURES } from "../measures.ts";
import { onReading, readingRule } from "./rule.ts";

const { scales, trust, unit } = MEASURES.pulse;

export const pulse = readingRule({
  name: "pulse",
  schema: z.object({ atMost: z.number().min(20).max(70), atLeast: z.number().min(80).max(220) }),
  defaults: { atMost: scales.slow.urgent, atLeast: scales.fast.urgent },
  measure: trust,
  bounds: ({ atMost, atLeast }) => [
    { side: "slow", sign: "pulse", limit: atMost },
    { side: "fast", sign: "pulse", limit: atLeast },
  ],
  judge(reading, { atMost, atLeast }) {
    if (reading.pulse === undefined) return undefined;
    // The limits are whole numbers on a chart; a pulse from a waveform is not.
    const rate = Math.round(reading.pulse);
    if (rate > atMost && rate < atLeast) return undefined;
    const slow = rate <= atMost;
    return {
      ...onReading(reading, slow ? "slow" : "fast"),
      severity: "urgent",
      summary: `Pulse of ${rate} ${unit}: ${slow ? `${atMost} or less` : `${atLeast} or more`}.`,
    };
  },
});
