import { highPass, lowPass } from "../../../signal/filter.ts";
import { subtract } from "../../../signal/series.ts";
import { overlapSeconds, secondsWithin } from "../../../signal/spans.ts";
import { mean, median, quantile } from "../../../signal/statistics.ts";
import type { BeatFaults, Cycle, Cycles } from "../preprocess/cycles.ts";
import { covers, decimateTrack, meanPower, type Track } from "../preprocess/track.ts";
import { findLowAmplitudeMotion } from "./low-amplitude-motion.ts";

/** The bands are from physiology. The rest was set by hand on `ecg-scg`, `sternum-3axis` and the simulator. */
export const MOTION = {
  /** Twice the top of the slow band, and a margin. */
  lowestRateHz: 20,
  workingRateHz: 250,
  /** Breathing lies under this band and limb movement in it. Most of the heart's own vibration lies above. */
  slowBandHz: [1, 8],
  /** The quantile of the beats that stands for the patient at rest. It is low, so that most beats may be spoiled. */
  restQuantile: 0.15,
  /** A beat is moved when, for half of its length, the slow band gains this many times the whole power at rest... */
  lastingGain: 0.8,
  /** ...or when a jolt adds this much to either band's mean. Breathing alone can double the heart's own power. */
  joltGain: 3.5,
  /** An ectopic beat shakes the chest in its own way, and is allowed this many times the gain. */
  ectopicAllowance: 2,
  /** Rest holds at most this many times the heartbeat's own power. More is movement that never stopped. */
  restPerHeartbeat: 1.5,
  /** The slow band holds about this share of the power at rest. */
  slowRestShare: 0.15,
  /** Under these standard deviations a sensor is at rest, even if it is too coarse to feel the heartbeat. */
  stillG: { slow: 0.005, fast: 0.01 },
  /** Under this rate the heartbeat may not show, so its absence means nothing. */
  heartbeatRateHz: 80,
  stepSeconds: 0.05,
  /** The mean beat must vary this many times as much as noise alone would make it. */
  chanceMargin: 2,
  /** A beat with less than this share of the fast power at rest has lost the heartbeat: the sensor is saturated. */
  silentShare: 0.03,
  /** A beat is spoiled if this share of it is a gap on every axis. */
  gapShare: 0.25,
} as const;

/** One axis, in g where `calibrated`. */
export interface AccelerometerAxis extends Track {
  calibrated: boolean;
}

interface MotionBands<T> {
  slow: T;
  fast: T;
}

function splitMotionBands(axis: Track): MotionBands<Track> {
  const track = decimateTrack(axis, MOTION.workingRateHz);
  const [lowHz, highHz] = MOTION.slowBandHz;
  const fast = highPass(track.samples, track.rateHz, lowHz);
  const slow = lowPass(fast, track.rateHz, highHz);
  subtract(fast, slow, fast);
  return { slow: { ...track, samples: slow }, fast: { ...track, samples: fast } };
}

function sumAxisPowers(tracks: readonly Track[], start: number, end: number): number {
  const window = { start, end };
  let sum = 0;
  for (let axis = 0; axis < tracks.length; axis++) sum += meanPower(tracks[axis], window);
  return sum;
}

/** The power in each of some steps from a time on, summed over the axes. */
function measureStepPowers(tracks: readonly Track[], start: number, steps: number): number[] {
  const powers = new Array<number>(steps).fill(0);
  for (const { samples, rateHz, start: trackStart } of tracks) {
    let first = Math.max(0, Math.round((start - trackStart) * rateHz));
    for (let at = 0; at < steps; at++) {
      const end = Math.min(samples.length, Math.round((start + (at + 1) * MOTION.stepSeconds - trackStart) * rateHz));
      if (end <= first) continue;
      let sum = 0;
      for (let index = first; index < end; index++) sum += samples[index] * samples[index];
      powers[at] += sum / (end - first);
      first = end;
    }
  }
  return powers;
}

/**
 * The power that keeps time with the R peaks: how far the recording's own mean beat rises and falls, less what
 * chance would give. Beats weigh by the inverse of their variance, so the quiet ones decide however few they are.
 */
function measureHeartbeatPower(tracks: readonly Track[], cycles: readonly Cycle[], usualSeconds: number): number {
  const step = MOTION.stepSeconds;
  const steps = Math.floor(usualSeconds / step);
  const beats = cycles
    .filter(({ start }) => tracks.some((track) => covers(track, { start, end: start + steps * step })))
    .map(({ start }) => measureStepPowers(tracks, start, steps));
  const levels = beats.map(mean);
  const restLevel = quantile(levels, MOTION.restQuantile);
  const profile = new Float64Array(steps);
  let totalWeight = 0;
  let chance = 0;
  for (const [beat, powers] of beats.entries()) {
    const weight = (restLevel / Math.max(levels[beat], restLevel)) ** 2;
    totalWeight += weight;
    for (let at = 0; at < steps; at++) {
      const swing = weight * (powers[at] - levels[beat]);
      profile[at] += swing;
      chance += swing ** 2 / steps;
    }
  }
  const excess = mean(profile.map((value) => value ** 2)) - MOTION.chanceMargin * chance;
  return excess > 0 ? Math.sqrt(excess) / totalWeight : 0;
}

/** The most power that each band can hold at rest, given the heartbeat's own. */
function limitRestPower(axes: readonly AccelerometerAxis[], heartbeat: MotionBands<number>): MotionBands<number> {
  const calibrated = axes.every((axis) => axis.calibrated);
  if (!calibrated && axes.every(({ rateHz }) => rateHz < MOTION.heartbeatRateHz)) {
    return { slow: Number.POSITIVE_INFINITY, fast: Number.POSITIVE_INFINITY };
  }
  const { restPerHeartbeat, slowRestShare } = MOTION;
  const stillG = calibrated ? MOTION.stillG : { slow: 0, fast: 0 };
  return {
    slow: Math.max(stillG.slow ** 2, restPerHeartbeat * (heartbeat.slow + slowRestShare * heartbeat.fast)),
    fast: Math.max(stillG.fast ** 2, restPerHeartbeat * (heartbeat.slow + heartbeat.fast)),
  };
}

/**
 * The default motion detector. Each beat's power is set against the same patient at rest, so no share of the beats
 * is bound to fail. Rest is in turn set against the heartbeat's own vibration, so no share is bound to pass.
 */
export function findMotion(axes: readonly AccelerometerAxis[], { all, usualSeconds }: Cycles): BeatFaults {
  const bands = axes.map(splitMotionBands);
  const slow = bands.map((band) => band.slow);
  const fast = bands.map((band) => band.fast);
  const measures = all.map((cycle) => {
    const seeing = axes.filter((axis) => covers(axis, { start: cycle.time, end: cycle.time }));
    if (seeing.length === 0) return undefined;
    const seconds = Math.max(...seeing.map((axis) => overlapSeconds(axis, cycle)));
    // A short cycle holds the same heartbeat in less time, which must not count as more power.
    const share = Math.min(1, seconds / usualSeconds);
    const slowSteps = measureStepPowers(slow, cycle.start, Math.max(1, Math.round(seconds / MOTION.stepSeconds)));
    return {
      cycle,
      share,
      gap: seeing.every((axis) => secondsWithin(axis.gaps, cycle) > MOTION.gapShare * seconds),
      slow: share * mean(slowSteps),
      lasting: share * median(slowSteps),
      fast: share * sumAxisPowers(fast, cycle.start, cycle.end),
    };
  });
  const whole = measures.flatMap((measure) => (measure && !measure.gap ? measure : []));
  const wholeCycles = whole.map(({ cycle }) => cycle);
  const restOf = (band: "slow" | "lasting" | "fast"): number =>
    quantile(
      whole.map((measure) => measure[band]),
      MOTION.restQuantile,
    );

  const most = limitRestPower(axes, {
    slow: measureHeartbeatPower(slow, wholeCycles, usualSeconds),
    fast: measureHeartbeatPower(fast, wholeCycles, usualSeconds),
  });
  const slowRest = Math.min(restOf("slow"), most.slow);
  const lastingRest = Math.min(restOf("lasting"), most.slow);
  const fastRest = Math.min(restOf("fast"), most.fast);
  const rest = slowRest + fastRest;
  const moving = findLowAmplitudeMotion(slow, { all, usualSeconds }, rest);

  return measures.map((measure) => {
    if (!measure) return undefined;
    if (measure.gap || measure.fast < MOTION.silentShare * fastRest * measure.share) return ["acceleration-gap"];
    const allowed = rest * (measure.cycle.ectopic ? MOTION.ectopicAllowance : 1);
    const jolt = Math.max(measure.slow - slowRest, measure.fast - fastRest);
    const moved = measure.lasting - lastingRest > MOTION.lastingGain * allowed || jolt > MOTION.joltGain * allowed;
    return moved || moving.has(measure.cycle) ? ["motion"] : [];
  });
}
