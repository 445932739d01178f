import type { Span } from "../../../signal/spans.ts";
import type { Artifact } from "../../result.ts";
import { heightAt } from "../estimate/envelope.ts";
import type { PressureEstimate } from "../estimate/pressures.ts";
import type { Phase } from "../preprocess/phase.ts";
import { secondsAt } from "../pulses/oscillations.ts";
import type { CuffWaveform } from "../pulses/waveform.ts";
import { attributeCauses, secondsMarked } from "./cause.ts";
import type { CuffReasonCode } from "./reasons.ts";

/** Set by hand on real cuffs, whole and cut short. */
const PARAMETERS = {
  /** Many monitors stop just under diastolic. It may lie this far past the last pulse, if the envelope is falling. */
  diastolicBeyond: { mmHg: 5, shareOfPeak: 0.87 },
  /** Artifacts this long past the outermost clean pulse hide that end of the envelope. */
  hidingSeconds: 1.5,
  /** An artery's pulses cannot keep their height over a wider sweep. */
  widestCrownMmHg: 70,
};

/** When the cuff was between two pressures. */
export function timeBetween({ oscillations }: CuffWaveform, lowestMmHg: number, highestMmHg: number): Span {
  const inside = (mmHg: number): boolean => mmHg >= lowestMmHg && mmHg <= highestMmHg;
  const { pressure } = oscillations;
  return {
    start: secondsAt(oscillations, pressure.findIndex(inside)),
    end: secondsAt(oscillations, pressure.findLastIndex(inside) + 1),
  };
}

export function findOpenEnds({ systolic, diastolic, highestMmHg, lowestMmHg, envelope, peakMmHg }: PressureEstimate) {
  const { mmHg, shareOfPeak } = PARAMETERS.diastolicBeyond;
  return {
    top: systolic > highestMmHg,
    bottom: diastolic < lowestMmHg - mmHg || heightAt(envelope, lowestMmHg) > shareOfPeak * peakMmHg,
  };
}

/** Each end of the envelope that the clean pulses do not reach, after whatever hid the pulses there. */
export function explainOpenEnds(
  phase: Phase,
  waveform: CuffWaveform,
  artifacts: Artifact[],
  estimate: PressureEstimate,
): CuffReasonCode[] {
  const { highestMmHg, lowestMmHg } = estimate;
  const { top: topOpen, bottom: bottomOpen } = findOpenEnds(estimate);
  if (topOpen && bottomOpen && highestMmHg - lowestMmHg > PARAMETERS.widestCrownMmHg) return ["unclear-envelope"];
  const hiding = (unseen: Span): CuffReasonCode[] =>
    attributeCauses(artifacts, unseen).filter(
      (code) => code === "clipping" || secondsMarked(artifacts, unseen) > PARAMETERS.hidingSeconds,
    );
  const bottomFault = phase.direction === "deflation" ? "incomplete-deflation" : "late-start";
  return [
    ...(topOpen
      ? [...hiding(timeBetween(waveform, highestMmHg, Number.POSITIVE_INFINITY)), "under-inflation" as const]
      : []),
    ...(bottomOpen ? [...hiding(timeBetween(waveform, 0, lowestMmHg)), bottomFault as CuffReasonCode] : []),
  ];
}
