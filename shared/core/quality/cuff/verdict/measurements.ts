import { roundTo } from "../../../signal/statistics.ts";
import type { Measurements } from "../../result.ts";
import { isOnlyNoise, NOISE } from "../detectors/noise.ts";
import { type CuffEstimate, estimateFromPulses } from "../estimate/estimate.ts";
import type { CuffWaveform } from "../pulses/waveform.ts";
import type { CuffDetails } from "../schema.ts";
import type { CuffReasonCode } from "./reasons.ts";
import { standsClear } from "./signal.ts";

/**
 * An artery stiffens as it fills, so a wide pulse pressure flattens the envelope's crown, and a fixed ratio then reads
 * systolic too low. This share of the pulse pressure beyond the usual is added. Set by hand on both simulated arteries.
 */
const WIDE_PULSE_PRESSURE = { fromMmHg: 55, share: 0.33 } as const;

/**
 * Near systolic the pulses are narrow, so a narrowed band shrinks them most. Systolic falls by this many times the
 * pulse pressure over the square of the band's end in Hz. A least-squares fit on real cuffs with injected tremor.
 */
const NARROW_BAND_LOSS = 1.13;

/** The error of the ratios themselves, which no one recording shows. Set by hand on `msc-20-ref` and the simulator. */
const METHOD_ERROR = {
  systolic: { mmHg: 3, shareOfPulsePressure: 0.12 },
  diastolic: { mmHg: 4, shareOfPulsePressure: 0.06 },
} as const;

/**
 * The numbers of a result. A discarded reading gets them too wherever there are pulses, from the disturbed ones if
 * need be, so that a rule can still ask for an extreme to be measured again. Noise alone gets none.
 */
export function listMeasurements(
  waveform: CuffWaveform,
  fromClean: CuffEstimate,
  faults: CuffReasonCode[],
): { measurements: Measurements; details: Pick<CuffDetails, "uncertaintyMmHg" | "systolicAboveMmHg"> } {
  const { estimate, pulse } = standsClear(fromClean.estimate, waveform, NOISE.presentTimes)
    ? fromClean
    : estimateFromPulses(waveform, []);
  const isNoise = faults.length > 0 && isOnlyNoise(waveform.pulses, waveform.steady, waveform.residualMmHg);
  if (isNoise || !standsClear(estimate, waveform, NOISE.presentTimes)) return { measurements: {}, details: {} };
  const { diastolic, mean, peakAtMmHg, highestMmHg, lowestMmHg, uncertaintyMmHg } = estimate;
  const { fromMmHg, share } = WIDE_PULSE_PRESSURE;
  const seenPulsePressure = estimate.systolic - Math.max(diastolic, lowestMmHg);
  const { narrowedToHz } = waveform.oscillations;
  const filterLoss = narrowedToHz ? (NARROW_BAND_LOSS * seenPulsePressure) / narrowedToHz ** 2 : 0;
  const corrected = estimate.systolic + filterLoss + share * Math.max(0, seenPulsePressure - fromMmHg);
  const neverClosed = faults.includes("under-inflation");
  // Understating systolic could hide an emergency. Mean pressure lies about a third of the way up from diastolic.
  const systolic = neverClosed
    ? Math.max(corrected, highestMmHg, 3 * Math.max(mean, peakAtMmHg) - 2 * diastolic)
    : corrected;
  const uncertaintyOf = (which: keyof typeof METHOD_ERROR): number => {
    const { mmHg, shareOfPulsePressure } = METHOD_ERROR[which];
    return Math.round(Math.hypot(uncertaintyMmHg[which], mmHg + shareOfPulsePressure * (systolic - diastolic)));
  };
  const fromCleanPulses = estimate === fromClean.estimate;
  return {
    measurements: {
      systolic: Math.round(systolic),
      diastolic: Math.round(diastolic),
      mean: Math.round(mean),
      ...(fromCleanPulses && {
        systolicUncertainty: uncertaintyOf("systolic"),
        diastolicUncertainty: uncertaintyOf("diastolic"),
      }),
      // Disturbed pulses that keep no time cannot be counted.
      ...(pulse && (fromCleanPulses || waveform.steady) && { pulse }),
    },
    details: {
      ...(fromCleanPulses && {
        uncertaintyMmHg: {
          systolic: roundTo(uncertaintyMmHg.systolic, 1),
          diastolic: roundTo(uncertaintyMmHg.diastolic, 1),
        },
      }),
      ...(neverClosed && { systolicAboveMmHg: Math.round(highestMmHg) }),
    },
  };
}
