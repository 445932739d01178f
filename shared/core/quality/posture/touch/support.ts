import { type Channel, findAxes, type Recording } from "../../../recording/recording.ts";
import { STANDARD_GRAVITY_MS2, samplesIn } from "../../../recording/units.ts";
import { findSpans, joinSpans, type Span, shiftSpans, sumSeconds } from "../../../signal/spans.ts";
import { median, robustDeviation, roundTo } from "../../../signal/statistics.ts";
import { type Reason, toArtifacts } from "../../result.ts";
import type { PostureFindings } from "../findings.ts";
import type { SupportMethod, TabletDetails } from "../schema.ts";

/** The paper's limits. It calls them "g", but 7 g is no tablet at rest. Its z range leaves out 9.81 m/s². */
const MURTHY = {
  horizontalMs2: 1,
  verticalMs2: [7.1, 8.5],
  /** Not in the paper: the jolt of a tap is over sooner. */
  allowedSeconds: 0.5,
} as const;

/** The project's own limits: none has been checked in a field study. */
const TILT_AND_STEADINESS = {
  windowSeconds: 1,
  fewestSamplesInWindow: 5,
  /** Allows a folded cover under one edge, but not a stand. */
  tiltDegrees: 20,
  /** A weaker or stronger steady pull is not gravity, and gives no tilt. Wide enough for the paper's tablet, at 0.8 g. */
  gravityG: [0.7, 1.3],
  /** About twice the noise of a poor accelerometer's three axes. */
  shakeG: 0.02,
  /** A lean of 5° from the usual attitude. */
  leanG: 0.087,
  /** A fault must last this long, so that taps and a knock on the table pass. */
  shortestSeconds: 3,
} as const;

const ADVICE = "Lay the tablet flat on a firm table, rest your forearm on it, and measure again.";

const unsupported = (message: string): Reason => ({ code: "arm-unsupported", message, advice: ADVICE });

/** One axis in g. */
type Axis = Pick<Channel, "type" | "rateHz" | "samples"> & { offsetSeconds: number };

function cutAxis(axis: Axis, { start, end }: Span): Axis {
  const indexAt = (time: number): number => Math.max(0, Math.ceil((time - axis.offsetSeconds) * axis.rateHz));
  const samples = axis.samples.subarray(indexAt(start), indexAt(end));
  return { ...axis, samples, offsetSeconds: axis.offsetSeconds + indexAt(start) / axis.rateHz };
}

/** An axis on another clock cannot be placed in the measuring span, and one in raw counts has no scale. */
function usableAxes(channels: readonly Channel[]): Axis[] {
  return channels.flatMap((channel) => {
    const samples = channel.clock === undefined ? samplesIn(channel, "g") : undefined;
    return samples ? [{ ...channel, samples, offsetSeconds: channel.offsetSeconds ?? 0 }] : [];
  });
}

function checkMurthyLimits(axes: readonly Axis[], measuring: Span): PostureFindings<TabletDetails> {
  const measured = axes.map((axis) => cutAxis(axis, measuring));
  const seen = measured.some(
    ({ samples, rateHz }) => samples.filter(Number.isFinite).length / rateHz > MURTHY.allowedSeconds,
  );
  const outside = joinSpans(
    measured.flatMap(({ type, samples, rateHz, offsetSeconds }) => {
      const [lowest, highest] =
        type === "tablet-z" ? MURTHY.verticalMs2 : [-MURTHY.horizontalMs2, MURTHY.horizontalMs2];
      const isOutside = (index: number): boolean => {
        const ms2 = samples[index] * STANDARD_GRAVITY_MS2;
        return ms2 < lowest || ms2 > highest;
      };
      return shiftSpans(findSpans(samples.length, rateHz, isOutside), offsetSeconds);
    }),
  );
  if (sumSeconds(outside) <= MURTHY.allowedSeconds) {
    return { reasons: [], artifacts: [], details: { state: seen ? "supported" : "unknown", method: "murthy" } };
  }
  return {
    reasons: [unsupported("The tablet's acceleration left the limits for a level, supported tablet.")],
    artifacts: toArtifacts("murthy-support", joinSpans(outside, 1)),
    details: { state: "unsupported", method: "murthy" },
  };
}

/** Medians throughout, so that the jolt of a tap does not show. */
interface AccelerationWindow extends Span {
  /** One value an axis. */
  steadyG: number[];
  shakeG: number;
}

function summariseWindows(axes: readonly Axis[], measuring: Span): AccelerationWindow[] {
  const { windowSeconds, fewestSamplesInWindow } = TILT_AND_STEADINESS;
  const windows: AccelerationWindow[] = [];
  const first = Math.max(measuring.start, ...axes.map(({ offsetSeconds }) => offsetSeconds));
  const last = Math.min(measuring.end, ...axes.map((axis) => axis.offsetSeconds + axis.samples.length / axis.rateHz));
  for (let start = first; axes.length > 0 && start + windowSeconds <= last; start += windowSeconds) {
    const span = { start, end: start + windowSeconds };
    const parts = axes.map((axis) => cutAxis(axis, span).samples.filter(Number.isFinite));
    if (parts.some(({ length }) => length < fewestSamplesInWindow)) continue;
    windows.push({ ...span, steadyG: parts.map(median), shakeG: Math.hypot(...parts.map(robustDeviation)) });
  }
  return windows;
}

/** From the horizontal, whichever sign the platform gives gravity. NaN without three axes and gravity. */
function tiltDegrees(axes: readonly Axis[], steadyG: readonly number[]): number {
  const [x, y, z] = ["tablet-x", "tablet-y", "tablet-z"].map(
    (wanted) => steadyG[axes.findIndex(({ type }) => type === wanted)],
  );
  const [weakest, strongest] = TILT_AND_STEADINESS.gravityG;
  const pull = Math.hypot(x, y, z);
  return pull >= weakest && pull <= strongest ? (Math.acos(Math.abs(z) / pull) * 180) / Math.PI : Number.NaN;
}

function checkTiltAndSteadiness(axes: readonly Axis[], measuring: Span): PostureFindings<TabletDetails> {
  const limits = TILT_AND_STEADINESS;
  const method = "tilt-and-steadiness";
  const windows = summariseWindows(axes, measuring);
  const lasts = (some: readonly AccelerationWindow[]): boolean =>
    some.length * limits.windowSeconds >= limits.shortestSeconds;
  if (!lasts(windows)) return { reasons: [], artifacts: [], details: { state: "unknown", method } };

  const usualG = axes.map((_, axis) => median(windows.map(({ steadyG }) => steadyG[axis])));
  const leanG = ({ steadyG }: AccelerationWindow): number =>
    Math.hypot(...steadyG.map((value, axis) => value - usualG[axis]));
  const tilted = windows.filter(({ steadyG }) => tiltDegrees(axes, steadyG) > limits.tiltDegrees);
  const unsteady = windows.filter((window) => window.shakeG > limits.shakeG || leanG(window) > limits.leanG);
  const faults = [
    { detector: "tablet-tilt", during: tilted, message: "The tablet was tilted, so the arm was not resting level." },
    { detector: "tablet-steadiness", during: unsteady, message: "The tablet under the arm was not steady." },
  ].filter(({ during }) => lasts(during));
  const tilt = tiltDegrees(axes, usualG);
  return {
    reasons: faults.slice(0, 1).map(({ message }) => unsupported(message)),
    artifacts: faults.flatMap(({ during, detector }) => toArtifacts(detector, joinSpans(during))),
    details: {
      state: faults.length > 0 ? "unsupported" : "supported",
      method,
      ...(Number.isFinite(tilt) && { tiltDegrees: roundTo(tilt, 1) }),
      unsteadySeconds: unsteady.length * limits.windowSeconds,
    },
  };
}

/** Whether the tablet, and so the arm on it, stayed supported. */
export function assessSupport(
  recording: Recording,
  measuring: Span,
  method: SupportMethod = "tilt-and-steadiness",
): PostureFindings<TabletDetails> {
  const channels = findAxes(recording, "tablet");
  if (channels.length === 0) return { reasons: [], artifacts: [] };
  return (method === "murthy" ? checkMurthyLimits : checkTiltAndSteadiness)(usableAxes(channels), measuring);
}
