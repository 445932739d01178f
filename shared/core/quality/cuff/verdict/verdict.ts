import type { Span } from "../../../signal/spans.ts";
import { clamp } from "../../../signal/statistics.ts";
import type { Artifact } from "../../result.ts";
import { measureLikeness, NOISE } from "../detectors/noise.ts";
import { heightAt } from "../estimate/envelope.ts";
import type { CuffEstimate } from "../estimate/estimate.ts";
import type { PressureEstimate } from "../estimate/pressures.ts";
import type { Phase } from "../preprocess/phase.ts";
import { secondsAt } from "../pulses/oscillations.ts";
import type { CuffWaveform } from "../pulses/waveform.ts";
import { attributeCauses, secondsWithin } from "./cause.ts";
import type { CuffReasonCode } from "./reasons.ts";

/** Set by hand on real cuffs, untouched and with injected disturbances. */
const PARAMETERS = {
  leastPeakMmHg: 0.15,
  /** Faster than this, too few pulses fall between systolic and diastolic. */
  fastest: { mmHgPerSecond: 10, mmHgPerBeat: 11 },
  /** The pulses that decide the reading lie between systolic and diastolic, and this far beyond each. */
  decisiveMarginMmHg: 8,
  /** Many monitors stop just under diastolic. It may lie this far past the last pulse, if the envelope is falling. */
  diastolicBeyond: { mmHg: 5, shareOfPeak: 0.87 },
  /** The greatest uncertainty of a reliable reading. Fibrillation adds scatter but no bias (Pagonas 2013). */
  uncertaintyMmHg: { regular: 10, irregular: 14 },
  /** A disturbance can do more than is seen, so the limit falls by this much once it covers this share. */
  afterDisturbance: { mmHg: 4, share: 0.1 },
  /** Those limits are for this pulse pressure, and grow with a wider one. */
  usualPulsePressureMmHg: 55,
  leastPulsePressureMmHg: 12,
  fewestDecisivePulses: 4,
  /** Of the decisive time: the most that may be disturbed, and enough to be the main cause of any other fault. */
  mostDisturbedShare: 0.45,
  mainCauseShare: 0.2,
  /** Artifacts this long past the outermost clean pulse hide that end of the envelope. */
  hidingSeconds: 1.5,
  /** An artery's pulses cannot keep their height over a wider sweep. */
  widestCrownMmHg: 70,
};

export interface Judgement {
  /** Why the estimate cannot be trusted, main cause first. Empty if it can. */
  faults: CuffReasonCode[];
  /** From 1 for a sure estimate, down to 0 at the limit of what is reliable. */
  margin: number;
}

const fail = (...faults: CuffReasonCode[]): Judgement => ({ faults: [...new Set(faults)], margin: 0 });

const attributeNoise = (noiseMmHg: number): CuffReasonCode =>
  noiseMmHg > NOISE.shakingMmHg ? "motion" : "weak-pulses";

/** When the cuff was between two pressures. */
function timeBetween({ oscillations }: CuffWaveform, lowestMmHg: number, highestMmHg: number): Span {
  const inside = (mmHg: number): boolean => mmHg >= lowestMmHg && mmHg <= highestMmHg;
  const { pressure } = oscillations;
  return {
    start: secondsAt(oscillations, pressure.findIndex(inside)),
    end: secondsAt(oscillations, pressure.findLastIndex(inside) + 1),
  };
}

function isTooFast(mmHgPerSecond: number, pulse = Number.POSITIVE_INFINITY): boolean {
  const { fastest } = PARAMETERS;
  return mmHgPerSecond > fastest.mmHgPerSecond || (60 * mmHgPerSecond) / pulse > fastest.mmHgPerBeat;
}

/** Whether an envelope stands this many times above the noise. */
export function standsClear(
  estimate: PressureEstimate | undefined,
  { noiseMmHg }: CuffWaveform,
  times: number,
): estimate is PressureEstimate {
  return estimate !== undefined && estimate.peakMmHg >= Math.max(PARAMETERS.leastPeakMmHg, times * noiseMmHg);
}

/** Why a measuring phase gave no envelope worth the name. */
export function explainNoEnvelope(phase: Phase, measuring: Span, artifacts: Artifact[], noiseMmHg = 0): Judgement {
  if (isTooFast(phase.mmHgPerSecond)) return fail(`fast-${phase.direction}`);
  const disturbed = secondsWithin(artifacts, measuring) > PARAMETERS.mainCauseShare * (measuring.end - measuring.start);
  if (disturbed) return fail(...attributeCauses(artifacts, measuring));
  return fail(attributeNoise(noiseMmHg));
}

/** Each end of the envelope that the clean pulses do not reach, after whatever hid the pulses there. */
function findOpenEnds(
  phase: Phase,
  estimate: PressureEstimate,
  waveform: CuffWaveform,
  artifacts: Artifact[],
): CuffReasonCode[] {
  const { systolic, diastolic, highestMmHg, lowestMmHg, envelope, peakMmHg } = estimate;
  const { mmHg, shareOfPeak } = PARAMETERS.diastolicBeyond;
  const topOpen = systolic > highestMmHg;
  const bottomOpen = diastolic < lowestMmHg - mmHg || heightAt(envelope, lowestMmHg) > shareOfPeak * peakMmHg;
  if (topOpen && bottomOpen && highestMmHg - lowestMmHg > PARAMETERS.widestCrownMmHg) return ["unclear-envelope"];
  const hiding = (unseen: Span): CuffReasonCode[] =>
    attributeCauses(artifacts, unseen).filter(
      (code) => code === "clipping" || secondsWithin(artifacts, unseen) > PARAMETERS.hidingSeconds,
    );
  const bottomFault = phase.direction === "deflation" ? "incomplete-deflation" : "late-start";
  return [
    ...(topOpen
      ? [...hiding(timeBetween(waveform, highestMmHg, Number.POSITIVE_INFINITY)), "under-inflation" as const]
      : []),
    ...(bottomOpen ? [...hiding(timeBetween(waveform, 0, lowestMmHg)), bottomFault as CuffReasonCode] : []),
  ];
}

function allowedUncertainty(
  { systolic, diastolic }: PressureEstimate,
  irregular: boolean,
  disturbedShare: number,
): number {
  const { uncertaintyMmHg, afterDisturbance, usualPulsePressureMmHg } = PARAMETERS;
  const still = irregular ? uncertaintyMmHg.irregular : uncertaintyMmHg.regular;
  const forfeit = afterDisturbance.mmHg * clamp(disturbedShare / afterDisturbance.share, 0, 1);
  return (still - forfeit) * Math.max(1, (systolic - diastolic) / usualPulsePressureMmHg);
}

/** An artifact spoils a reading only by what it does to the estimate: one far from the decisive pulses does nothing. */
export function judgeEstimate(
  phase: Phase,
  measuring: Span,
  waveform: CuffWaveform,
  reading: CuffEstimate,
  artifacts: Artifact[],
): Judgement {
  const { estimate, rhythm, pulse } = reading;
  if (!standsClear(estimate, waveform, NOISE.soundTimes))
    return explainNoEnvelope(phase, measuring, artifacts, waveform.noiseMmHg);

  const lowest = Math.max(phase.lowestMmHg, estimate.diastolic - PARAMETERS.decisiveMarginMmHg);
  const highest = Math.min(phase.highestMmHg, estimate.systolic + PARAMETERS.decisiveMarginMmHg);
  const decisive = timeBetween(waveform, lowest, highest);
  const seconds = decisive.end - decisive.start;
  const disturbedShare = secondsWithin(artifacts, decisive) / seconds;
  const causes = attributeCauses(artifacts, decisive);
  const mainCauses = disturbedShare > PARAMETERS.mainCauseShare ? causes : [];
  const tooFast =
    isTooFast(phase.mmHgPerSecond) || (mainCauses.length === 0 && isTooFast((highest - lowest) / seconds, pulse));
  if (tooFast) return fail(`fast-${phase.direction}`);
  const likeness = measureLikeness(waveform.pulses, reading.clean, waveform.residualMmHg, estimate.peakMmHg);
  if (likeness < (causes.length > 0 ? NOISE.alikeTimesIfDisturbed : NOISE.alikeTimes)) {
    return fail(...causes, attributeNoise(estimate.peakMmHg / NOISE.alikeTimes));
  }
  const openEnds = findOpenEnds(phase, estimate, waveform, artifacts);
  if (openEnds.length > 0) return fail(...mainCauses, ...openEnds);

  const limit = allowedUncertainty(estimate, rhythm === "irregular", disturbedShare);
  const worst = Math.max(estimate.uncertaintyMmHg.systolic, estimate.uncertaintyMmHg.diastolic);
  const decisivePulses = waveform.pulses.filter(
    ({ time, hidden }, beat) => reading.clean[beat] && !hidden && time > decisive.start && time < decisive.end,
  );
  const sound =
    worst <= limit &&
    disturbedShare <= PARAMETERS.mostDisturbedShare &&
    decisivePulses.length >= PARAMETERS.fewestDecisivePulses &&
    estimate.systolic - estimate.diastolic >= PARAMETERS.leastPulsePressureMmHg;
  if (!sound) return causes.length > 0 ? fail(...causes) : fail("unclear-envelope");
  return { faults: [], margin: (1 - (worst / limit) ** 2) * (1 - disturbedShare) };
}
