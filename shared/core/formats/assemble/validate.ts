import { RecordingError } from "../../recording/errors.ts";
import { LIMITS } from "../../recording/limits.ts";
import type { Channel, Kind } from "../../recording/recording.ts";
import { MMHG_PER_KPA } from "../../recording/units.ts";
import { median, quantile, roundTo } from "../../signal/statistics.ts";

/** A channel before its samples are decoded. */
export type PlannedChannel = Omit<Channel, "samples"> & { label: string; length: number };

/** The top is from the standard below. The rest are set by hand, wide enough for the public cuff recordings. */
const CUFF_RANGE = {
  /** Monitors release at 300 mmHg (IEC 80601-2-30). The rest is room for a doubtful calibration. */
  highestMmHg: 400,
  lowestMmHg: -40,
  /** A sweep of this much that stays under 40, which is 300 mmHg in kPa, is a measurement in another unit. */
  sweepMmHg: 5,
  sweepTopMmHg: 40,
  /** The range is that of the medians of this many blocks, less the extreme ones, so that glitches do not count. */
  blocks: 200,
  samplesPerBlock: 31,
  ignoredShare: 0.02,
};

export function checkSampleCount(samples: number): void {
  if (samples > LIMITS.samples)
    throw new RecordingError(`The file holds ${samples} samples, over the limit of ${LIMITS.samples} in all.`);
}

export function checkDuration(seconds: number, what: string, isCardiacEcg: boolean): void {
  const [limit, unit, unitSeconds] = isCardiacEcg
    ? [LIMITS.ecgSeconds, "hours", 3600]
    : [LIMITS.durationSeconds, "minutes", 60];
  if (!(seconds <= limit))
    throw new RecordingError(
      `${what} lasts ${Number((seconds / unitSeconds).toPrecision(5))} ${unit}, over the limit of ${limit / unitSeconds} ${unit}.`,
    );
}

export function checkCounts(channels: Pick<PlannedChannel, "type" | "label">[]): void {
  const microphones = channels.filter(({ type }) => type === "pcg").length;
  if (microphones > LIMITS.microphones)
    throw new RecordingError(
      `The file has ${microphones} heart-sound channels, over the limit of ${LIMITS.microphones}.`,
    );
  const labels = new Map<string, string>();
  for (const { type, label } of channels) {
    if (labels.has(type) && type !== "pcg" && type !== "ecg")
      throw new RecordingError(
        `Both ${labels.get(type)} and ${label} are ${type} channels, and a recording has one. Remove one, or choose with --channels (hint "channels").`,
      );
    labels.set(type, label);
  }
}

/** Everything that can be checked before any sample is decoded. */
export function checkPlan(channels: PlannedChannel[], kind: Kind): void {
  for (const { type, label, rateHz, offsetSeconds = 0, length } of channels) {
    const what = `The ${type} channel (${label})`;
    if (!(rateHz >= LIMITS.lowestRateHz && rateHz <= LIMITS.highestRateHz))
      throw new RecordingError(
        `${what} has a rate of ${Number(rateHz.toPrecision(6))} Hz. Rates run from ${LIMITS.lowestRateHz} to ${LIMITS.highestRateHz} Hz.`,
      );
    if (!(Math.abs(offsetSeconds) <= LIMITS.durationSeconds))
      throw new RecordingError(
        `${what} starts ${offsetSeconds} s from the recording's start, over the limit of ${LIMITS.durationSeconds} s.`,
      );
    checkDuration(Math.max(0, offsetSeconds) + length / rateHz, what, kind === "cardiac" && type === "ecg");
  }
  checkSampleCount(channels.reduce((sum, { length }) => sum + length, 0));
}

function listBlockPressures(samples: Float64Array): number[] {
  const blockLength = Math.ceil(samples.length / CUFF_RANGE.blocks);
  const stride = Math.ceil(blockLength / CUFF_RANGE.samplesPerBlock);
  const levels: number[] = [];
  for (let start = 0; start < samples.length; start += blockLength) {
    const block = samples
      .subarray(start, start + blockLength)
      .filter((value, at) => at % stride === 0 && !Number.isNaN(value));
    if (block.length > 0) levels.push(median(block));
  }
  return levels;
}

function checkCuffRange({ samples, unit }: Channel, label: string): void {
  const levels = listBlockPressures(samples);
  const [low, high] = [CUFF_RANGE.ignoredShare, 1 - CUFF_RANGE.ignoredShare].map((share) => quantile(levels, share));
  const [lowMmHg, highMmHg] = [low, high].map((value) => value * (unit === "kPa" ? MMHG_PER_KPA : 1));
  const tooHigh = highMmHg > CUFF_RANGE.highestMmHg;
  const tooLow = highMmHg < CUFF_RANGE.sweepTopMmHg && highMmHg - lowMmHg > CUFF_RANGE.sweepMmHg;
  if (!tooHigh && !tooLow && !(lowMmHg < CUFF_RANGE.lowestMmHg)) return;
  const otherUnitFits = low >= -5 && (unit === "kPa" ? tooHigh && high <= CUFF_RANGE.highestMmHg : tooLow);
  const advice = otherUnitFits
    ? `Is it in ${unit === "kPa" ? "mmHg" : "kPa"}? Correct the unit in the file, or in --unit (hint "unit") if the file gives none.`
    : 'Check its unit, and --scale and --zero (hints "scale" and "zero") if it is in counts or volts.';
  throw new RecordingError(
    `The cuff channel (${label}) ranges from ${roundTo(low, 1)} to ${roundTo(high, 1)} ${unit}, which is impossible for a measurement in that unit. ${advice}`,
  );
}

export function checkSamples(channel: Channel, label: string): void {
  const { samples, type } = channel;
  for (let at = 0; at < samples.length; at++)
    if (Math.abs(samples[at]) > LIMITS.magnitude)
      throw new RecordingError(
        `Sample ${at + 1} of the ${type} channel (${label}) is ${samples[at]}, which no sensor gives.`,
      );
  if (type === "cuff") checkCuffRange(channel, label);
}
