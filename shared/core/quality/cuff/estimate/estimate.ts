import { overlapSeconds, type Span } from "../../../signal/spans.ts";
import { roundTo } from "../../../signal/statistics.ts";
import type { Artifact, Beat } from "../../result.ts";
import { toSamples } from "../preprocess/trace.ts";
import { secondsAt } from "../pulses/oscillations.ts";
import { type Heartbeat, measureHeartbeat } from "../pulses/pulse-rate.ts";
import type { Pulse } from "../pulses/pulses.ts";
import type { CuffWaveform } from "../pulses/waveform.ts";
import { heightAt } from "./envelope.ts";
import { correctForFilling } from "./filling.ts";
import { type EstimatePoint, estimatePressures, type PressureEstimate } from "./pressures.ts";

/** Set by hand on real cuffs and the simulator. */
const PARAMETERS = {
  /** A stretch this long with no upstroke in it is evidence too: the artery is shut, or the cuff is slack. */
  silentSeconds: 2.5,
  /** Where the envelope is under this share of its peak, or this many times the noise, upstrokes may be noise. */
  found: { shareOfPeak: 0.04, timesNoise: 3 },
  /** Timing asks for more. */
  timed: { shareOfPeak: 0.15, timesNoise: 9, alwaysShareOfPeak: 0.5 },
} as const;

/** What the pulses that no detector has marked say about the patient. */
export interface CuffEstimate extends Heartbeat {
  beats: Beat[];
  /** For each of the waveform's pulses. */
  clean: boolean[];
  estimate?: PressureEstimate;
}

type TimedPoint = EstimatePoint & { at: number };

function findSilences({ oscillations, pulses }: CuffWaveform, isClean: (span: Span) => boolean): TimedPoint[] {
  const step = toSamples(PARAMETERS.silentSeconds) / 2;
  const edges = [0, ...pulses.map(({ at }) => at), oscillations.wave.length];
  const silences: TimedPoint[] = [];
  // Between two pulses, a silence is more likely a pause of the heart's: only those at either end are used.
  for (const gap of [0, edges.length - 2]) {
    for (let at = edges[gap] + step; at <= edges[gap + 1] - step; at += step) {
      const span = { start: secondsAt(oscillations, at - step), end: secondsAt(oscillations, at + step) };
      if (isClean(span)) silences.push({ at, pressureMmHg: oscillations.pressure[Math.round(at)], amplitudeMmHg: 0 });
    }
  }
  return silences;
}

export function estimateFromPulses(waveform: CuffWaveform, artifacts: Artifact[]): CuffEstimate {
  const { oscillations, pulses, noiseMmHg, period, steady } = waveform;
  const firedIn = (span: Span): string[] => {
    const names = artifacts.filter((artifact) => overlapSeconds(artifact, span) > 0).map(({ detector }) => detector);
    return names.length > 1 ? [...new Set(names)] : names;
  };
  const detectors = pulses.map(({ foot, time }) => firedIn({ start: secondsAt(oscillations, foot), end: time }));
  const clean = detectors.map((names) => names.length === 0);
  const unbroken = pulses.map(
    ({ time }, beat) => beat > 0 && firedIn({ start: pulses[beat - 1].time, end: time }).length === 0,
  );
  const heights = steady
    ? pulses.map(({ amplitudeMmHg }) => amplitudeMmHg)
    : correctForFilling(
        pulses,
        clean.map((is, beat) => is && !pulses[beat].hidden),
        period,
      );
  const points = [
    ...pulses.flatMap(({ at, pressureMmHg, hidden }, beat) =>
      clean[beat] && !hidden
        ? [
            {
              at,
              pressureMmHg,
              amplitudeMmHg: heights[beat],
              afterHole: beat > 0 && !(clean[beat - 1] && unbroken[beat]),
            },
          ]
        : [],
    ),
    ...findSilences(waveform, (span) => firedIn(span).length === 0),
  ];
  const estimate = estimatePressures(points.sort((a, b) => a.at - b.at));

  const peak = estimate?.peakMmHg ?? 0;
  const heightOf = (pulse: Pulse): number =>
    estimate ? heightAt(estimate.envelope, pulse.pressureMmHg) : pulse.amplitudeMmHg;
  const { found, timed } = PARAMETERS;
  const leastFound = Math.max(found.shareOfPeak * peak, found.timesNoise * noiseMmHg);
  const leastTimed = Math.min(
    timed.alwaysShareOfPeak * peak,
    Math.max(timed.shareOfPeak * peak, timed.timesNoise * noiseMmHg),
  );
  const beats = pulses
    .map((pulse, beat) => ({
      time: roundTo(pulse.time, 3),
      label: clean[beat] ? ("clean" as const) : ("artifact" as const),
      detectors: detectors[beat],
      pressureMmHg: roundTo(pulse.pressureMmHg, 1),
      ...(!pulse.hidden && { amplitudeMmHg: roundTo(pulse.amplitudeMmHg, 2) }),
    }))
    .filter((_, beat) => Math.max(heightOf(pulses[beat]), pulses[beat].amplitudeMmHg) >= leastFound);
  const trusted = pulses.map((pulse, beat) => clean[beat] && heightOf(pulse) >= leastTimed);
  return { beats, clean, estimate, ...measureHeartbeat(waveform, trusted, unbroken) };
}
