import { clamp } from "../../../signal/statistics.ts";
import { heightAt } from "../estimate/envelope.ts";
import type { PressureEstimate, Pressures } from "../estimate/pressures.ts";
import type { Phase } from "../preprocess/phase.ts";
import type { UsualOffset } from "../schema.ts";
import type { CuffReasonCode } from "./reasons.ts";
import type { SignalJudgement } from "./signal.ts";

/**
 * Two honest oscillometric methods differ, since each maker picks its own ratios: on real recordings by up to
 * about 20 mmHg. The difference grows with the pulse pressure, over which the ratios are spread.
 */
const LOOSE_AGREEMENT = {
  systolic: { mmHg: 20, shareOfPulsePressure: 0.35 },
  diastolic: { mmHg: 22, shareOfPulsePressure: 0.3 },
} as const;

/** What a monitor must meet after a disturbance. Set by hand on real cuffs with an injected squeeze. */
const CLOSE_AGREEMENT = {
  /** The limit narrows from the first to the second as the device's usual offset is learned over this many readings. */
  mmHg: { unknownDevice: 15, knownDevice: 8 },
  readings: 6,
  /** A fooled monitor moves both pressures the same way, so their sum may be off by only this many limits. */
  sumTimes: 1.5,
  /** Those limits grow with a pulse pressure wider than this. */
  usualPulsePressureMmHg: 60,
} as const;

/** In an irregular rhythm the pressure differs from beat to beat, and both limits grow by this much. Set by hand. */
const IRREGULAR_LEEWAY = 1.25;

/** Set by hand on simulated sweeps that lack one end. */
const OPEN_ENVELOPE = {
  /** No maker reads systolic where the pulses are this tall: workable ratios end at 0.74 (PubMed 32897911). */
  greatestSystolicRatio: 0.85,
  /** If the sweep ended before the peak, the estimate of systolic can be too high by this much. */
  systolicExcessMmHg: 20,
} as const;

const PRESSURES = ["systolic", "diastolic"] as const;

/** The lowest and the highest that each pressure can be. */
type PressureRanges = Record<keyof Pressures, [number, number]>;

function looseLimit(which: keyof Pressures, { systolic, diastolic }: Pressures): number {
  const { mmHg, shareOfPulsePressure } = LOOSE_AGREEMENT[which];
  return Math.max(mmHg, shareOfPulsePressure * (systolic - diastolic));
}

function closeLimit({ systolic, diastolic }: Pressures, usualOffset?: UsualOffset): number {
  const { mmHg, readings, usualPulsePressureMmHg } = CLOSE_AGREEMENT;
  const learned = Math.min(1, (usualOffset?.readings ?? 0) / readings);
  const limit = mmHg.unknownDevice + learned * (mmHg.knownDevice - mmHg.unknownDevice);
  return limit * Math.max(1, (systolic - diastolic) / usualPulsePressureMmHg);
}

/** Whether another method's pressures, as far as it gives them, are further from the waveform's than methods differ. */
export function pressuresDisagree(other: Partial<Pressures>, waveform: Pressures): boolean {
  return PRESSURES.some(
    (which) => Math.abs((other[which] ?? waveform[which]) - waveform[which]) > looseLimit(which, waveform),
  );
}

/** An envelope that is open at one end bounds that pressure on one side only. */
function boundPressures(
  measured: Pressures,
  estimate: PressureEstimate,
  open: SignalJudgement["open"],
): PressureRanges {
  const { systolic, diastolic } = measured;
  const excess = open?.bottom ? OPEN_ENVELOPE.systolicExcessMmHg : 0;
  return {
    systolic: open?.top ? [estimate.highestMmHg - excess, Infinity] : [systolic - excess, systolic],
    diastolic: [
      open?.bottom ? -Infinity : diastolic,
      open?.top ? Infinity : Math.max(diastolic, open?.bottom ? estimate.lowestMmHg : 0),
    ],
  };
}

const excessOver = ([lowest, highest]: [number, number], value: number): number =>
  value - clamp(value, lowest, highest);

/** Whether the monitor says that the artery closed at a pressure where its pulses were still near their tallest. */
function closedTooSoon({ systolic }: Pressures, { envelope, highestMmHg, peakMmHg }: PressureEstimate): boolean {
  return systolic <= highestMmHg && heightAt(envelope, systolic) > OPEN_ENVELOPE.greatestSystolicRatio * peakMmHg;
}

/**
 * What speaks against the monitor's pressures. The waveform checks as much of them as it can. A disturbance can fool
 * the monitor while the clean pulses survive, so after one the two must agree closely, or the reading is discarded.
 */
export function checkReportedPressures(
  reported: Pressures,
  { measured, estimate }: { measured?: Pressures; estimate?: PressureEstimate },
  { faults, disturbed, legible, open, fixesSystolic }: SignalJudgement,
  { usualOffset, corrected, irregular }: { usualOffset?: UsualOffset; corrected: boolean; irregular: boolean },
): CuffReasonCode[] {
  if (!legible || !measured || !estimate) return disturbed ? ["motion"] : [];
  const ranges = boundPressures(measured, estimate, open);
  const leeway = irregular ? IRREGULAR_LEEWAY : 1;
  const doubt = (which: keyof Pressures): number => (faults.length > 0 ? estimate.uncertaintyMmHg[which] : 0);
  const contradicted =
    PRESSURES.some(
      (which) =>
        Math.abs(excessOver(ranges[which], reported[which])) > leeway * looseLimit(which, measured) + doubt(which),
    ) ||
    (open?.top && closedTooSoon(reported, estimate));
  if (contradicted) return ["reading-mismatch"];
  if (!disturbed && !corrected) return [];
  if (!fixesSystolic) return disturbed ? ["motion"] : [];
  const [systolic, diastolic] = PRESSURES.map((which) =>
    excessOver(ranges[which], reported[which] - (usualOffset?.mmHg[which] ?? 0)),
  );
  const limit = leeway * closeLimit(measured, usualOffset);
  const agrees =
    Math.max(Math.abs(systolic), Math.abs(diastolic), Math.abs(systolic + diastolic) / CLOSE_AGREEMENT.sumTimes) <=
    limit;
  return agrees ? [] : ["disturbed-mismatch"];
}

/** Whether a cuff that was recorded from empty to empty never swept any part of the reported range. */
export function missesSweep(
  { systolic, diastolic }: Pressures,
  { highestMmHg, lowestMmHg }: Pick<Phase, "highestMmHg" | "lowestMmHg">,
): boolean {
  return diastolic > highestMmHg || systolic < lowestMmHg;
}
