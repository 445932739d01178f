import { roundTo } from "../../../signal/statistics.ts";
import type { Measurements, Rhythm } from "../../result.ts";
import { NOISE } from "../detectors/noise.ts";
import { type CuffEstimate, estimateFromPulses } from "../estimate/estimate.ts";
import type { CuffWaveform } from "../pulses/waveform.ts";
import type { CuffDetails } from "../schema.ts";
import type { CuffReasonCode } from "./reasons.ts";
import { standsClear } from "./verdict.ts";

export interface Figures {
  rhythm: Rhythm;
  measurements: Measurements;
  details: Pick<CuffDetails, "uncertaintyMmHg" | "systolicAboveMmHg">;
}

/**
 * The numbers of a result. A discarded reading gets them too wherever there are pulses, from the disturbed ones if
 * need be, so that a rule can still ask for an extreme to be measured again. Noise alone gets none.
 */
export function listMeasurements(waveform: CuffWaveform, fromClean: CuffEstimate, faults: CuffReasonCode[]): Figures {
  const rhythm = standsClear(fromClean.estimate, waveform, NOISE.soundTimes) ? fromClean.rhythm : "unknown";
  const { estimate, pulse } = standsClear(fromClean.estimate, waveform, NOISE.presentTimes)
    ? fromClean
    : estimateFromPulses(waveform, []);
  if (!standsClear(estimate, waveform, NOISE.presentTimes)) return { rhythm, measurements: {}, details: {} };
  const { systolic, diastolic, mean, peakAtMmHg, highestMmHg, uncertaintyMmHg } = estimate;
  const neverClosed = faults.includes("under-inflation");
  // Understating systolic could hide an emergency. Mean pressure lies about a third of the way up from diastolic.
  const upper = neverClosed
    ? Math.max(systolic, highestMmHg, 3 * Math.max(mean, peakAtMmHg) - 2 * diastolic)
    : systolic;
  return {
    rhythm,
    measurements: {
      systolic: Math.round(upper),
      diastolic: Math.round(diastolic),
      mean: Math.round(mean),
      ...(pulse && { pulse }),
    },
    details: {
      ...(estimate === fromClean.estimate && {
        uncertaintyMmHg: {
          systolic: roundTo(uncertaintyMmHg.systolic, 1),
          diastolic: roundTo(uncertaintyMmHg.diastolic, 1),
        },
      }),
      ...(neverClosed && { systolicAboveMmHg: Math.round(highestMmHg) }),
    },
  };
}
