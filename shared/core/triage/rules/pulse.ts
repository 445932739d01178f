import * as z from "zod";
import { onReading, readingRule } from "./rule.ts";

/** Set by hand, at about an eighth of each limit. */
const WORSE_BY_A_MINUTE = { slow: 5, fast: 15 };

export const pulse = readingRule({
  name: "pulse",
  schema: z.object({ atMost: z.number().min(20).max(70), atLeast: z.number().min(80).max(220) }),
  /** NEWS2: the pulses that call for urgent review. */
  defaults: { atMost: 40, atLeast: 131 },
  measure: "pulse",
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
      ...onReading(reading),
      variant: slow ? "slow" : "fast",
      side: slow ? "slow" : "fast",
      severity: "urgent",
      summary: `Pulse of ${rate} a minute: ${slow ? `${atMost} or less` : `${atLeast} or more`}.`,
      grades: [slow ? -rate / WORSE_BY_A_MINUTE.slow : rate / WORSE_BY_A_MINUTE.fast],
    };
  },
});
