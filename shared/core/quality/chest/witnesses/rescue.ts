import type { EcgBeat } from "../../ecg/analyze.ts";
import { isClean } from "../../ecg/beats/labels.ts";
import { type Cycles, cutIntoCycles } from "../preprocess/cycles.ts";
import type { MechanicalBeats } from "./mechanical-beats.ts";

/** Set by hand on `cinc2016`. */
const RESCUE = {
  /** With this share of its beats clean, an ECG needs no help. */
  soundEcgShare: 0.5,
  /** The ECG's beats stand, however noisy, if this share of them and of the sound's are the same beats. */
  agreement: 0.85,
  /** An R peak lies this near to where its S1 would put it. */
  matchSeconds: 0.1,
  rToS1Seconds: 0.05,
  /** The loudest moments of noise alone reach about 4 dB. */
  leastSnrDb: 10,
  fewestBeats: 4,
} as const;

/** Marks a beat that was found by its sounds, so that its time is only an estimate. */
export const NO_R_PEAK = "no-r-peak";

export function needsRescue(seen: readonly EcgBeat[]): boolean {
  return seen.filter(isClean).length < Math.max(1, RESCUE.soundEcgShare * seen.length);
}

/** For each heard beat, the ECG's beat at that time, if any. Both lists are in order. */
function pairBeats(heard: readonly EcgBeat[], seen: readonly EcgBeat[]): (EcgBeat | undefined)[] {
  let next = 0;
  return heard.map(({ time }) => {
    while (next < seen.length && seen[next].time < time - RESCUE.matchSeconds) next++;
    return next < seen.length && seen[next].time <= time + RESCUE.matchSeconds ? seen[next++] : undefined;
  });
}

/**
 * Where the ECG is missing or mostly noise but the heart sounds are clear, lists the beats by their sounds.
 * A beat found so is an artifact: it has an S1 and an S2, but no R peak to time them from.
 */
export function rescueBeats(
  seen: EcgBeat[],
  { times }: MechanicalBeats,
  measureSnrDb: (cycles: Cycles) => number | undefined,
): EcgBeat[] {
  const clean = seen.filter(isClean);
  const heard = times.map((s1) => ({
    time: Math.max(0, s1 - RESCUE.rToS1Seconds),
    ectopic: false,
    detectors: [NO_R_PEAK],
  }));
  if (heard.length < RESCUE.fewestBeats) return seen;
  const pairs = pairBeats(heard, seen);
  const paired = pairs.filter((beat) => beat !== undefined);
  if (paired.length >= RESCUE.agreement * Math.max(heard.length, seen.length)) return seen;

  if ((measureSnrDb(cutIntoCycles(heard)) ?? 0) < RESCUE.leastSnrDb) return seen;
  // Clean R peaks that the sounds do not bear out mean that S1 and S2 were taken for each other.
  if (paired.filter(isClean).length < clean.length / 2) return seen;
  const beats = new Set([...heard.map((beat, at) => pairs[at] ?? beat), ...clean]);
  return [...beats].sort((a, b) => a.time - b.time);
}
