import { clamp } from "../../../signal/statistics.ts";
import type { Artifact, Beat } from "../../result.ts";
import type { Phase } from "../preprocess/phase.ts";
import { toSamples } from "../preprocess/trace.ts";
import type { CuffWaveform } from "../pulses/waveform.ts";
import type { CuffEstimate } from "./estimate.ts";
import type { Pressures } from "./pressures.ts";

/** Set by hand on real cuffs. */
const PARAMETERS = {
  /** The pump settles and the valve opens within this of the top. It opens wide within this of the bottom. */
  topMmHg: 25,
  bottomMmHg: 20,
  /** Only what lies this far outside the estimate and the reported pressures can be put down to the valve. */
  clearMmHg: 6,
  /** A valve bends the ramp. It does not shake the cuff by this much. */
  mostMmHg: 1.5,
  upstrokeSeconds: 0.45,
} as const;

function isValveArtifact(artifact: Artifact, phase: Phase, waveform: CuffWaveform, pressures?: Pressures): boolean {
  if (!pressures || !waveform.artifacts.includes(artifact)) return false;
  const { startSeconds, pressure } = waveform.oscillations;
  const [from, to] = [artifact.start, artifact.end].map((seconds) =>
    clamp(toSamples(seconds - startSeconds), 0, pressure.length - 1),
  );
  const [lowest, highest] = [Math.min(pressure[from], pressure[to]), Math.max(pressure[from], pressure[to])];
  const { topMmHg, bottomMmHg, clearMmHg, mostMmHg } = PARAMETERS;
  const atTop = highest > phase.highestMmHg - topMmHg && lowest > pressures.systolic + clearMmHg;
  const atBottom = lowest < phase.lowestMmHg + bottomMmHg && highest < pressures.diastolic - clearMmHg;
  return (atTop || atBottom) && waveform.residualMmHg.subarray(from, to).every((mmHg) => Math.abs(mmHg) < mostMmHg);
}

/**
 * Leaves out what is only the valve being opened, at either end of the sweep, and the beats under it. They are of no
 * use, but the patient did nothing wrong and the verdict does not count them.
 */
export function omitValveArtifacts(
  phase: Phase,
  waveform: CuffWaveform,
  { estimate, beats }: CuffEstimate,
  all: Artifact[],
  reported?: Pressures,
): { artifacts: Artifact[]; beats: Beat[] } {
  const pressures = estimate && {
    systolic: Math.max(estimate.systolic, reported?.systolic ?? 0),
    diastolic: Math.min(estimate.diastolic, reported?.diastolic ?? Number.POSITIVE_INFINITY),
  };
  const artifacts = all.filter((artifact) => !isValveArtifact(artifact, phase, waveform, pressures));
  const isCounted = ({ time, label }: Beat): boolean =>
    label === "clean" || artifacts.some(({ start, end }) => time > start && time < end + PARAMETERS.upstrokeSeconds);
  return { artifacts, beats: beats.filter(isCounted) };
}
