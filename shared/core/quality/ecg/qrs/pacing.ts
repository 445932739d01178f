import type { Span } from "../../../signal/spans.ts";
import { median } from "../../../signal/statistics.ts";
import type { QrsCandidate } from "./candidates.ts";

/** The delay is that of a paced ventricle. The rest were set by hand on `mitdb` record 104 with added noise. */
export const PACING = {
  /** A captured complex has its greatest energy within this time of its spike. */
  longestDelaySeconds: 0.16,
  /** Spikes are a working pacemaker's when this many, and this share, lead to a sure beat. With two chambers, half can. */
  fewestCaptures: 5,
  leastCapturedShare: 0.25,
  /** Those beats typically keep their delay to within this. The spikes of muscle noise come at any time. */
  mostJitterSeconds: 0.025,
  /** A wave under this share of a beat's height is no capture, but a P wave or a ripple after a spike that failed. */
  leastHeightShare: 0.4,
} as const;

interface Response {
  complex: QrsCandidate;
  delaySeconds: number;
}

/** For each spike, the tallest complex that it could have set off. */
function listResponses(spikes: readonly Span[], complexes: readonly QrsCandidate[]): Response[] {
  let first = 0;
  return spikes.flatMap(({ start }) => {
    while (complexes[first]?.time < start) first++;
    let tallest: QrsCandidate | undefined;
    for (let at = first; complexes[at]?.time <= start + PACING.longestDelaySeconds; at++)
      if (!tallest || complexes[at].height > tallest.height) tallest = complexes[at];
    return tallest ? { complex: tallest, delaySeconds: tallest.time - start } : [];
  });
}

/**
 * The complexes that a pacemaker captured. A paced complex is broad, and in noise looks like electrode motion, but its
 * spike still shows. A spike alone is never a beat.
 */
export function findPacedComplexes(
  spikes: readonly Span[],
  complexes: readonly QrsCandidate[],
  detected: readonly QrsCandidate[],
): Set<QrsCandidate> {
  const responses = listResponses(spikes, complexes);
  const sure = new Set(detected.filter(({ height, level }) => height >= PACING.leastHeightShare * level));
  const captures = responses.filter(({ complex }) => sure.has(complex));
  if (captures.length < Math.max(PACING.fewestCaptures, PACING.leastCapturedShare * spikes.length)) return new Set();
  const usualDelay = median(captures.map(({ delaySeconds }) => delaySeconds));
  const jitter = median(captures.map(({ delaySeconds }) => Math.abs(delaySeconds - usualDelay)));
  if (jitter > PACING.mostJitterSeconds) return new Set();
  const least = PACING.leastHeightShare * median(captures.map(({ complex }) => complex.height));
  return new Set(responses.map(({ complex }) => complex).filter(({ height }) => height >= least));
}
