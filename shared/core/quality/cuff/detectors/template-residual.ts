import { fitNonNegativePair } from "../../../signal/least-squares.ts";
import { changeAcross } from "../../../signal/series.ts";
import { clamp } from "../../../signal/statistics.ts";
import { toSamples } from "../preprocess/trace.ts";
import type { Oscillations } from "../pulses/oscillations.ts";
import type { Pulse } from "../pulses/pulses.ts";

/** Set by hand on real cuffs, untouched and with injected disturbances. */
const PARAMETERS = {
  /** A beat runs from this long before its steepest point to as long before the next one's. */
  leadSeconds: 0.16,
  /** Each side's template is the mean of this many trusted beats. */
  templateBeats: 2,
  /** For each sample. */
  runOffFade: 0.95,
  /** When the cuff sweeps more than this in a beat, neighbours are that much less alike, up to a limit. */
  usualMmHgPerBeat: 5,
  greatestSweepFactor: 2,
  longestBeatSeconds: 1.5,
  /** A beat this many times the usual length can hide another. */
  hidingTimes: 1.5,
  /** How much at each end of the phase is left unjudged. */
  edgeSeconds: 0.4,
} as const;

/** What is left of the wave's slope once each beat has been predicted from its trusted neighbours. */
export interface TemplateResidual {
  /** In mmHg a sample. */
  residual: Float64Array;
  /** What an honest residual is in proportion to: the height that the neighbours lead one to expect, in mmHg. */
  expectedMmHg: Float64Array;
  /** Where each beat starts, and lastly where the last one ends. */
  bounds: number[];
}

/** Takes from `residual` its best fit by the two templates and a constant, which stands for the ramp. */
function subtractFit(residual: Float64Array, left: Float64Array, right: Float64Array, from: number, to: number): void {
  const { first, second, constant } = fitNonNegativePair(left, right, residual, [{ start: from, end: to }], true);
  for (let index = from; index < to; index++) residual[index] -= constant + first * left[index] + second * right[index];
}

/** A beat that is long and has a valve step in it ends at the step: what follows is the run-off of a hidden beat. */
function endOfSeen(hidden: Uint8Array, from: number, to: number, period: number): number {
  const step = to - from > PARAMETERS.hidingTimes * period ? hidden.subarray(from, to).indexOf(1) : -1;
  return step < 0 ? to : from + Math.max(1, step);
}

/**
 * Adaptive template subtraction. A pulse's shape changes slowly as the cuff empties, so each beat is close to
 * a blend of the beats before and after it, fitted by non-negative least squares. Their size and timing are free,
 * which is why an irregular rhythm leaves little residual and movement leaves much.
 */
export function subtractTemplates(
  { wave, hidden }: Oscillations,
  pulses: Pulse[],
  trusted: boolean[],
  period: number,
): TemplateResidual {
  const slope = changeAcross(wave, 1, 0.5);
  const residual = slope.slice();
  const [left, right, expectedMmHg] = [0, 1, 2].map(() => new Float64Array(wave.length));
  const bounds = pulses.map(({ at }) => Math.round(at) - toSamples(PARAMETERS.leadSeconds));
  // Part of a beat may lie at either end, where nothing can predict it.
  const edge = toSamples(PARAMETERS.edgeSeconds);
  bounds.push(Math.max(pulses[pulses.length - 1].peak, wave.length - edge));
  const donors = [...pulses.keys()].filter((beat) => trusted[beat] && !pulses[beat].hidden);

  const addTemplate = (template: Float64Array, beat: number, donor: number): void => {
    const shift = pulses[donor].at - pulses[beat].at;
    const whole = Math.floor(shift);
    const fraction = shift - whole;
    const end = bounds[donor + 1] - 1;
    const { ramp } = pulses[donor];
    let value = 0;
    for (let index = bounds[beat], to = bounds[beat + 1]; index < to; index++) {
      const source = Math.max(0, index + whole);
      // Past the donor's own end, its run-off carries on and fades.
      value =
        source < end
          ? slope[source] + fraction * (slope[source + 1] - slope[source]) - ramp
          : PARAMETERS.runOffFade * value;
      template[index] += value;
    }
  };

  const longest = toSamples(PARAMETERS.longestBeatSeconds);
  const { templateBeats } = PARAMETERS;
  let next = 0;
  for (let beat = 0; beat < pulses.length; beat++) {
    while (donors[next] < beat) next++;
    const after = donors[next] === beat ? next + 1 : next;
    let tallest = 0;
    for (let nth = Math.max(0, next - templateBeats); nth < Math.min(donors.length, after + templateBeats); nth++) {
      if (donors[nth] === beat) continue;
      addTemplate(nth < next ? left : right, beat, donors[nth]);
      tallest = Math.max(tallest, pulses[donors[nth]].amplitudeMmHg);
    }
    const end = endOfSeen(hidden, bounds[beat], bounds[beat + 1], period);
    subtractFit(residual, left, right, bounds[beat], end);
    residual.fill(0, end, bounds[beat + 1]);
    const own = pulses[beat].amplitudeMmHg;
    const sweptMmHg = Math.abs(pulses[beat].ramp) * Math.min(bounds[beat + 1] - bounds[beat], longest);
    const sweepFactor = clamp(sweptMmHg / PARAMETERS.usualMmHgPerBeat, 1, PARAMETERS.greatestSweepFactor);
    expectedMmHg.fill(sweepFactor * Math.min(tallest, Math.max(own, tallest / 2)), bounds[beat], bounds[beat + 1]);
  }
  const [none, first] = [new Float64Array(bounds[0]), bounds[0]];
  const unpredictable = Math.min(first, 2 * edge);
  subtractFit(residual, none, none, unpredictable, first);
  residual.fill(0, 0, unpredictable).fill(0, bounds[pulses.length]);
  expectedMmHg.fill(expectedMmHg[first], 0, first);
  for (let index = hidden.indexOf(1); index >= 0; index = hidden.indexOf(1, index + 1)) residual[index] = 0;
  return { residual, expectedMmHg, bounds };
}
