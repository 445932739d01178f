import { differences, mean, median, roundTo } from "../../../signal/statistics.ts";
import type { EcgAnalysis, EcgBeat } from "../../ecg/analyze.ts";
import type { Beat, Rhythm } from "../../result.ts";

/** Set by hand on `mitdb` and the simulator. */
const PULSE = {
  fewestCycles: 3,
  /** Where ectopic beats touch more of the cycles than this, as in bigeminy, they are the rhythm and count. */
  mostEctopicShare: 0.6,
  /** A cycle this many times the median is a break in the recording. */
  longestCycles: 3,
  /** Noisy beats give a pulse if there are this many cycles, and this share lie within `steadyChange` of their median. */
  fewestNoisyCycles: 10,
  steadyShare: 0.75,
  steadyChange: 0.2,
} as const;

/** Beats a minute, from the cycles between clean beats. An irregular rhythm's cycles are skewed, so it takes the mean. */
function measurePulse(
  beats: readonly (Pick<EcgBeat, "time" | "detectors"> & { ectopic?: boolean })[],
  rhythm: Rhythm,
): number | undefined {
  const clean = beats.slice(1).flatMap((beat, at) => {
    const previous = beats[at];
    if (beat.detectors.length > 0 || previous.detectors.length > 0) return [];
    return { seconds: beat.time - previous.time, ectopic: beat.ectopic || previous.ectopic };
  });
  const usual = clean.filter(({ ectopic }) => !ectopic);
  const ectopyCounts = usual.length < (1 - PULSE.mostEctopicShare) * clean.length;
  const cycles = (ectopyCounts ? clean : usual).map(({ seconds }) => seconds);
  if (cycles.length < PULSE.fewestCycles) return undefined;
  const middle = median(cycles);
  const unbroken = cycles.filter((seconds) => seconds <= PULSE.longestCycles * middle);
  return roundTo(60 / (ectopyCounts || rhythm === "irregular" ? mean(unbroken) : middle), 1);
}

/** False and missed beats make the cycles uneven, so even ones are the heart's. */
function measureNoisyPulse(beats: readonly EcgBeat[]): number | undefined {
  const cycles = differences(beats.map(({ time }) => time));
  const middle = median(cycles);
  const steady = cycles.filter((seconds) => Math.abs(seconds / middle - 1) <= PULSE.steadyChange);
  const isSteady = cycles.length >= PULSE.fewestNoisyCycles && steady.length >= PULSE.steadyShare * cycles.length;
  return isSteady ? roundTo(60 / middle, 1) : undefined;
}

/** The best pulse there is, even for an unreliable recording: an extreme one must not pass in silence. */
export function choosePulse(beats: readonly Beat[], ecg: EcgAnalysis): number | undefined {
  if (ecg.fastRhythms.length > 0) return Math.max(...ecg.fastRhythms.map(({ pulse }) => pulse));
  if (ecg.reason) return ecg.reason.code === "ecg-too-noisy" ? measureNoisyPulse(ecg.beats) : undefined;
  return measurePulse(beats, ecg.rhythm) ?? measurePulse(ecg.beats, ecg.rhythm) ?? measureNoisyPulse(ecg.beats);
}
