import { highPass } from "../../../signal/filter.ts";
import { findSpans, joinSpans, type Span, shiftSpans } from "../../../signal/spans.ts";
import type { Acceleration } from "../preprocess/acceleration.ts";

/** Tamura, Redmond and Lovell, "Using accelerometry to identify poor signal quality in telehealth blood pressure recordings". */
export const TAMURA = { highPassHz: 0.1, order: 4, thresholdG: 0.05, joinSeconds: 1 } as const;

/**
 * Where the cuff accelerated during the measuring phase. It misses squeezes and finger movements, which hardly move
 * the cuff, and the slow filter can ring for seconds after a large movement.
 */
export function detectTamura({ startSeconds, rateHz, magnitude }: Acceleration, measuring: Span): Span[] {
  const withoutGravity = highPass(magnitude, rateHz, TAMURA.highPassHz, TAMURA.order);
  const [from, to] = [measuring.start, measuring.end].map((seconds) => (seconds - startSeconds) * rateHz);
  const moving = findSpans(
    withoutGravity.length,
    rateHz,
    (index) => index >= from && index + 1 <= to && Math.abs(withoutGravity[index]) > TAMURA.thresholdG,
  );
  return shiftSpans(joinSpans(moving, TAMURA.joinSeconds), startSeconds);
}
