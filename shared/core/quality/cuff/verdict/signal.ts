import type { Span } from "../../../signal/spans.ts";
import { clamp } from "../../../signal/statistics.ts";
import type { Artifact } from "../../result.ts";
import { exceedsSensorNoise, measureLikeness, NOISE } from "../detectors/noise.ts";
import type { CuffEstimate } from "../estimate/estimate.ts";
import type { PressureEstimate, Pressures } from "../estimate/pressures.ts";
import type { Phase } from "../preprocess/phase.ts";
import type { Heartbeat } from "../pulses/pulse-rate.ts";
import type { CuffWaveform } from "../pulses/waveform.ts";
import { attributeCauses, secondsMarked } from "./cause.ts";
import { explainOpenEnds, findOpenEnds, timeBetween } from "./open-ends.ts";
import type { CuffReasonCode } from "./reasons.ts";

/** Set by hand on real cuffs, untouched and with injected disturbances. */
const PARAMETERS = {
  leastPeakMmHg: 0.15,
  /** The staircase of a rounded ramp looks like pulses, up to this share of a step. */
  leastPeakSteps: 0.9,
  /** Faster than this, too few pulses fall between systolic and diastolic. */
  fastest: { mmHgPerSecond: { deflation: 10, inflation: 14 }, mmHgPerBeat: 15 },
  /** No monitor measures anything in a faster fall than this. */
  dumpMmHgPerSecond: 25,
  /** The pulses that decide the reading lie between systolic and diastolic, and this far beyond each. */
  decisiveMarginMmHg: 8,
  /** The greatest uncertainty of a reliable reading. Fibrillation adds scatter but no bias (Pagonas 2013). */
  uncertaintyMmHg: { regular: 10, irregular: 14 },
  /** Where nothing at all was marked, this much is allowed in any rhythm, since the result states it. */
  unmarkedUncertaintyMmHg: 14,
  /** A disturbance can do more than is seen, so the limit falls by this much once it covers this share. */
  afterDisturbance: { mmHg: 4, share: 0.1 },
  /** Those limits are for this pulse pressure, and grow with a wider one. */
  usualPulsePressureMmHg: 55,
  /** An estimate this uncertain has no envelope under it. */
  shapelessMmHg: 40,
  /** A tremor too slow to filter out passes for a pulse this fast, and makes the true pulses look like movement. */
  tremorLike: { pulse: 160, motionSeconds: 1.5 },
  leastPulsePressureMmHg: 12,
  fewestDecisivePulses: 4,
  /** Of the decisive time: the most that may be disturbed, and enough to be the main cause of any other fault. */
  mostDisturbedShare: 0.45,
  mainCauseShare: 0.2,
};

export interface SignalJudgement {
  /** Why the estimate cannot be trusted, main cause first. Empty if it can. */
  faults: CuffReasonCode[];
  /** From 1 for a sure estimate, down to 0 at the limit of what is reliable. */
  margin: number;
  /** Whether movement reached the pulses that decide the reading. Absent where the signal cannot tell. */
  disturbed?: boolean;
  /** Whether the pulses are plainly a heart's, and enough of them clean. They may still not fix the pressures. */
  legible?: boolean;
  /** The ends of the envelope that the clean pulses do not reach. */
  open?: { top: boolean; bottom: boolean };
  /** Whether the clean pulses fix the systolic pressure, whatever else they lack. */
  fixesSystolic?: boolean;
  /** Whether too little of the decisive time was marked for that to be the main cause of a fault. */
  slightlyDisturbed?: boolean;
}

/** The measuring phase, and all that was found in it. */
export interface MeasuredSweep {
  phase: Phase;
  measuring: Span;
  waveform: CuffWaveform;
  artifacts: Artifact[];
}

const fail = (...faults: CuffReasonCode[]): SignalJudgement => ({ faults: [...new Set(faults)], margin: 0 });

const attributeNoise = (noiseMmHg: number, sensorNoiseMmHg: number): CuffReasonCode =>
  exceedsSensorNoise(noiseMmHg, sensorNoiseMmHg) ? "motion" : "weak-pulses";

function checkSpeed(phase: Phase, mmHgPerBeat = 0): CuffReasonCode[] {
  const { fastest, dumpMmHgPerSecond } = PARAMETERS;
  if (phase.mmHgPerSecond > dumpMmHgPerSecond) return ["no-deflation"];
  const tooFast = phase.mmHgPerSecond > fastest.mmHgPerSecond[phase.direction] || mmHgPerBeat > fastest.mmHgPerBeat;
  return tooFast ? [`fast-${phase.direction}`] : [];
}

/** Whether an envelope stands this many times above the noise. */
export function standsClear(
  estimate: PressureEstimate | undefined,
  { noiseMmHg, oscillations }: CuffWaveform,
  times: number,
): estimate is PressureEstimate {
  return (
    estimate !== undefined &&
    estimate.peakMmHg >=
      Math.max(PARAMETERS.leastPeakMmHg, PARAMETERS.leastPeakSteps * oscillations.resolutionMmHg, times * noiseMmHg)
  );
}

/** Why a measuring phase gave no envelope worth the name. */
export function explainNoEnvelope(
  { phase, measuring, artifacts }: Omit<MeasuredSweep, "waveform">,
  { noiseMmHg, sensorNoiseMmHg }: Pick<CuffWaveform, "noiseMmHg" | "sensorNoiseMmHg">,
): SignalJudgement {
  const tooFast = checkSpeed(phase);
  if (tooFast.length > 0) return fail(...tooFast);
  const marked = secondsMarked(artifacts, measuring) > PARAMETERS.mainCauseShare * (measuring.end - measuring.start);
  return marked ? fail(...attributeCauses(artifacts, measuring)) : fail(attributeNoise(noiseMmHg, sensorNoiseMmHg));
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

/** When the cuff passed through the pulses that decide a reading of these pressures. */
function findDecisiveSpan(waveform: CuffWaveform, pressures: Pressures): Span {
  const { decisiveMarginMmHg } = PARAMETERS;
  return timeBetween(waveform, pressures.diastolic - decisiveMarginMmHg, pressures.systolic + decisiveMarginMmHg);
}

function mayBeSlowTremor({ artifacts, measuring }: MeasuredSweep, pulse = 0): boolean {
  const { tremorLike } = PARAMETERS;
  return (
    pulse >= tremorLike.pulse &&
    attributeCauses(artifacts, measuring).includes("motion") &&
    secondsMarked(artifacts, measuring) > tremorLike.motionSeconds
  );
}

function judgeEnvelope(sweep: MeasuredSweep, reading: CuffEstimate): SignalJudgement {
  const { phase, waveform, artifacts } = sweep;
  const { estimate, rhythm, pulse } = reading;
  if (!standsClear(estimate, waveform, NOISE.soundTimes)) return explainNoEnvelope(sweep, waveform);

  const decisive = findDecisiveSpan(waveform, estimate);
  const seconds = decisive.end - decisive.start;
  const disturbedShare = secondsMarked(artifacts, decisive) / seconds;
  const causes = attributeCauses(artifacts, decisive);
  const mainCauses = disturbedShare > PARAMETERS.mainCauseShare ? causes : [];
  const likeness = measureLikeness(waveform.pulses, reading.clean, waveform.residualMmHg, estimate.peakMmHg);
  const alike = likeness >= (causes.length > 0 ? NOISE.alikeTimesIfDisturbed : NOISE.alikeTimes);
  const mostlyClean = disturbedShare <= PARAMETERS.mostDisturbedShare;
  const decisivePulses = waveform.pulses.filter(
    ({ time, hidden }, beat) => reading.clean[beat] && !hidden && time > decisive.start && time < decisive.end,
  );
  const sweptMmHg =
    Math.min(phase.highestMmHg, estimate.systolic + PARAMETERS.decisiveMarginMmHg) -
    Math.max(phase.lowestMmHg, estimate.diastolic - PARAMETERS.decisiveMarginMmHg);
  const tooFast = checkSpeed(phase, pulse && mainCauses.length === 0 ? (60 * sweptMmHg) / seconds / pulse : 0);
  if (tooFast.length > 0) return fail(...tooFast);
  if (mayBeSlowTremor(sweep, pulse)) return fail("motion");
  if (!alike) return fail(...causes, attributeNoise(estimate.peakMmHg / likeness, waveform.sensorNoiseMmHg));

  // What is left of a tremor can make a rhythm seem irregular.
  const irregular = rhythm === "irregular" && !waveform.oscillations.tremor;
  const unmarked = causes.length === 0 && !waveform.oscillations.tremor;
  const limit = Math.max(
    allowedUncertainty(estimate, irregular, disturbedShare),
    unmarked ? PARAMETERS.unmarkedUncertaintyMmHg : 0,
  );
  const { systolic, diastolic } = estimate.uncertaintyMmHg;
  const open = findOpenEnds(estimate);
  const legible =
    mostlyClean &&
    Math.max(systolic, diastolic) <= PARAMETERS.shapelessMmHg &&
    decisivePulses.length >= PARAMETERS.fewestDecisivePulses &&
    estimate.systolic - estimate.diastolic >= PARAMETERS.leastPulsePressureMmHg;
  const seen = {
    legible,
    open,
    slightlyDisturbed: mainCauses.length === 0,
    fixesSystolic: legible && !open.top && systolic <= allowedUncertainty(estimate, irregular, 0),
  };
  if (open.top || open.bottom)
    return { ...fail(...mainCauses, ...explainOpenEnds(phase, waveform, artifacts, estimate)), ...seen };
  const worst = Math.max(systolic, diastolic);
  if (!legible || worst > limit) {
    return { ...(causes.length > 0 ? fail(...causes) : fail("unclear-envelope")), ...seen };
  }
  return { faults: [], margin: (1 - (worst / limit) ** 2) * (1 - disturbedShare), ...seen };
}

/**
 * Asks two questions apart: whether the measurement was disturbed, and whether the waveform fixes the pressures. An
 * artifact counts only among the pulses that decide either the estimate or the monitor's own `reported` pressures.
 */
export function judgeSignal(
  sweep: MeasuredSweep,
  reading: CuffEstimate,
  withoutValve: Artifact[],
  reported?: Pressures,
): SignalJudgement {
  const judgement = judgeEnvelope(sweep, reading);
  const causes = [judgement.legible ? reading.estimate : undefined, reported].flatMap((pressures) =>
    pressures ? attributeCauses(withoutValve, findDecisiveSpan(sweep.waveform, pressures)) : [],
  );
  if ([...judgement.faults, ...causes].includes("motion")) return { ...judgement, disturbed: true };
  return judgement.legible && causes.length === 0 ? { ...judgement, disturbed: false } : judgement;
}

/** Noise has a rate and a rhythm too, so neither is believed unless the pulses are plainly a heart's. */
export function vetHeartbeat(
  { estimate, pulse, rhythm, counted }: CuffEstimate,
  waveform: CuffWaveform,
  { legible = false, disturbed, fixesSystolic, open }: SignalJudgement,
): Heartbeat {
  const hasEnvelope = legible && (fixesSystolic || (!disturbed && !(open?.top && open.bottom)));
  return {
    pulse,
    rhythm: standsClear(estimate, waveform, NOISE.soundTimes) ? rhythm : "unknown",
    counted: counted && hasEnvelope,
  };
}
