import type { QrsCandidate } from "./candidates.ts";

/** From Pan and Tompkins (1985), but for `thresholdShare`. */
export const PAN_TOMPKINS = {
  /** How far the threshold lies from the noise peaks to the signal peaks. Their quarter is in energy, this in height. */
  thresholdShare: 0.4,
  /** The weight of each new peak in the running estimates. */
  learningRate: 0.125,
  refractorySeconds: 0.2,
  /** A peak this soon after a beat, and under this share of its slope, is its T wave. */
  tWaveSeconds: 0.36,
  tWaveShare: 0.5,
  /** After this many mean intervals with no beat, the tallest peak over this share of the threshold is taken. */
  searchBackIntervals: 1.66,
  searchBackShare: 0.5,
} as const;

/**
 * Pan and Tompkins's decision rules. Their running signal peak is replaced by the candidates' `level`, a median that
 * looks both ways: it needs no learning phase, and one large artifact cannot blind it.
 */
export function applyPanTompkins<T extends QrsCandidate>(candidates: readonly T[]): T[] {
  const rules = PAN_TOMPKINS;
  const beats: T[] = [];
  let passedOver: T[] = [];
  let noisePeak = 0;
  let meanInterval = 1;
  const accept = (beat: T): void => {
    const interval = beat.time - (beats.at(-1)?.time ?? beat.time - meanInterval);
    meanInterval += rules.learningRate * (Math.min(interval, 2 * meanInterval) - meanInterval);
    beats.push(beat);
    passedOver = passedOver.filter(({ time }) => time > beat.time + rules.tWaveSeconds);
  };
  for (const peak of candidates) {
    const threshold = noisePeak + rules.thresholdShare * (peak.level - noisePeak);
    if (passedOver.length > 0 && peak.time - (beats.at(-1)?.time ?? 0) > rules.searchBackIntervals * meanInterval) {
      accept(passedOver.reduce((tallest, other) => (other.height > tallest.height ? other : tallest)));
    }
    const last = beats.at(-1);
    if (last && peak.time - last.time < rules.refractorySeconds) {
      if (peak.slope > last.slope) beats[beats.length - 1] = peak;
      continue;
    }
    const isTWave = last && peak.time - last.time < rules.tWaveSeconds && peak.slope < rules.tWaveShare * last.slope;
    if (peak.height > threshold && !isTWave) {
      accept(peak);
      continue;
    }
    noisePeak += rules.learningRate * (Math.min(peak.height, peak.level) - noisePeak);
    if (!isTWave && peak.height > rules.searchBackShare * threshold) passedOver.push(peak);
  }
  return beats;
}
