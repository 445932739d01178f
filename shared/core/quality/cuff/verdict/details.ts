import type { Span } from "../../../signal/spans.ts";
import { roundTo } from "../../../signal/statistics.ts";
import { describeSubtraction, type Subtraction } from "../motion-correction/koo.ts";
import type { Phase } from "../preprocess/phase.ts";
import type { CuffTrace } from "../preprocess/trace.ts";
import type { CuffWaveform } from "../pulses/waveform.ts";
import type { CuffDetails } from "../schema.ts";

export function describePhase(phase: Phase, { start, end }: Span, stepped = false): CuffDetails["phase"] {
  return {
    start: roundTo(start, 3),
    end: roundTo(end, 3),
    kind: stepped ? "stepped-deflation" : phase.direction,
    highestMmHg: Math.round(phase.highestMmHg),
    lowestMmHg: Math.round(phase.lowestMmHg),
    mmHgPerSecond: roundTo(phase.mmHgPerSecond, 1),
  };
}

/** All that was done to the signal before it was judged. */
export function describeCorrections(
  { glitches }: CuffTrace,
  subtraction: Subtraction | undefined,
  { oscillations: { tremor }, residualMmHg }: CuffWaveform,
): Partial<CuffDetails> {
  const correction = subtraction && subtraction.spans.length > 0 && describeSubtraction(subtraction, residualMmHg);
  return {
    ...(correction && { corrected: true, correction }),
    ...(tremor && { tremor: { rateHz: roundTo(tremor.rateHz, 1), amplitudeMmHg: roundTo(tremor.amplitudeMmHg, 2) } }),
    ...(glitches > 0 && { glitchesMended: glitches }),
  };
}
