import { mean, median, quantile } from "../../../signal/statistics.ts";
import type { FileSignal } from "../../source.ts";
import { fitPackets } from "./packets.ts";

/** An even grid for the rows of a time column, and the way to put a column's values on it. */
export interface Timebase extends Required<Pick<FileSignal, "rateHz" | "length">> {
  place(values: Float64Array): Float64Array;
}

/** Set by hand on simulated time columns: rounded, jittered and with dropped rows. */
const TIMEBASE = {
  /** Rows this near an even grid are on it, and are not interpolated. */
  toleranceSteps: 0.1,
  toleranceSeconds: 0.0005,
  /** Times rounded this finely are on a grid that they match to their last digit. */
  fineRoundingSeconds: 0.001,
  /** A step up to this many medians is an ordinary one. */
  ordinarySteps: 1.5,
  /** Uneven rows are joined across this many usual steps, or twice the 90th percentile. A longer step is a gap. */
  bridgedSteps: 2.5,
  stepsSampled: 5000,
  /** What a double resolves in a Unix timestamp. */
  noiseSeconds: 1e-6,
};

const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

/** The steps between neighbours: all of them, or an even sample that a short repeating pattern cannot bias. */
function sampleSteps(times: Float64Array): Float64Array {
  const all = times.length - 1;
  const steps = new Float64Array(Math.max(0, Math.min(all, TIMEBASE.stepsSampled)));
  for (let index = 0; index < steps.length; index++) {
    const at = all > steps.length ? Math.floor(((index * GOLDEN_RATIO) % 1) * all) : index;
    steps[index] = times[at + 1] - times[at];
  }
  return steps;
}

/** The time from row to row, gaps left out. Rows that share a time share the step that follows them. */
export function usualStep(times: Float64Array): number {
  const steps = sampleSteps(times);
  const longest =
    3 *
      quantile(
        steps.filter((step) => step > 0),
        0.9,
      ) || Number.POSITIVE_INFINITY;
  let [total, rows, lastRow] = [0, 0, 0];
  for (let row = 1; row < times.length; row++) {
    const step = times[row] - times[row - 1];
    if (step === 0) continue;
    if (step <= longest) {
      total += step;
      rows += row - lastRow;
    }
    lastRow = row;
  }
  return total / rows;
}

/** The last decimal place that the times were written to. */
function roundingOf(steps: Float64Array): number {
  const isMultiple = (unit: number): boolean =>
    steps.every((step) => Math.abs(step - unit * Math.round(step / unit)) < TIMEBASE.noiseSeconds);
  return [1, 0.1, 0.01, 0.001, 1e-4, 1e-5].find(isMultiple) ?? 0;
}

/** The rate at which each row falls on its slot, a round number if one does, or undefined. */
function findEvenRate(
  times: Float64Array,
  slots: Float64Array | undefined,
  roundingSeconds: number,
): number | undefined {
  const last = times.length - 1;
  const measuredHz = (slots?.[last] ?? last) / times[last];
  const near = Math.min(TIMEBASE.toleranceSteps / measuredHz, TIMEBASE.toleranceSeconds);
  const tolerance = Math.max(near, roundingSeconds) + TIMEBASE.noiseSeconds;
  return [100 * Math.round(measuredHz / 100), Math.round(measuredHz), measuredHz].find((rateHz) => {
    for (let row = 0; row <= last; row++)
      if (!(Math.abs(times[row] - (slots?.[row] ?? row) / rateHz) <= tolerance)) return false;
    return true;
  });
}

/** Rows that share a time, as a packet's samples or a coarse clock's do, are spread out after it. */
function spreadRepeats(times: Float64Array, step: number): Float64Array {
  const spread = times.slice();
  for (let first = 0, next = 1; first < times.length; first = next++) {
    while (times[next] === times[first]) next++;
    const room = ((times[next] ?? Number.POSITIVE_INFINITY) - times[first]) / (next - first);
    const spacing = room > TIMEBASE.ordinarySteps * step ? step : room;
    for (let row = first + 1; row < next; row++) spread[row] += (row - first) * spacing;
  }
  return spread;
}

function placeInSlots(rateHz: number, slots: Float64Array): Timebase {
  const length = slots[slots.length - 1] + 1;
  const place = (values: Float64Array): Float64Array => {
    const samples = new Float64Array(length).fill(Number.NaN);
    for (let row = 0; row < values.length; row++) samples[slots[row]] = values[row];
    return samples;
  };
  return { rateHz, length, place };
}

/** Even rows with some left out: each keeps its value, and the slots between stay empty. */
function fitGridWithGaps(times: Float64Array, steps: Float64Array, roundingSeconds: number): Timebase | undefined {
  const longest = TIMEBASE.ordinarySteps * median(steps) + TIMEBASE.noiseSeconds;
  const step = mean(steps.filter((one) => one <= longest));
  const slots = new Float64Array(times.length);
  for (let row = 1; row < times.length; row++)
    slots[row] = slots[row - 1] + Math.max(1, Math.round((times[row] - times[row - 1]) / step));
  const rateHz = findEvenRate(times, slots, roundingSeconds < 0.9 * step ? roundingSeconds : 0);
  // Where steps of one and two slots mix freely, the rows are uneven and none was dropped.
  const mixed = steps.filter((one) => one > longest).length > 0.1 * steps.length;
  return rateHz && !mixed ? placeInSlots(rateHz, slots) : undefined;
}

function interpolateRows(times: Float64Array, step: number): Timebase {
  const bridged = Math.max(TIMEBASE.bridgedSteps * step, 2 * quantile(sampleSteps(times), 0.9));
  const rateHz = Math.round(1 / step) || 1 / step;
  const length = Math.floor(times[times.length - 1] * rateHz + 1e-6) + 1;
  const place = (values: Float64Array): Float64Array => {
    const samples = new Float64Array(length);
    for (let slot = 0, row = 0; slot < length; slot++) {
      const time = slot / rateHz;
      while (row < times.length - 2 && times[row + 1] <= time) row++;
      const [since, span] = [time - times[row], times[row + 1] - times[row]];
      const between = values[row] + ((values[row + 1] - values[row]) * since) / span;
      const nearest = since < step / 2 ? values[row] : span - since < step / 2 ? values[row + 1] : Number.NaN;
      samples[slot] = span <= bridged && !Number.isNaN(between) ? between : nearest;
    }
    return samples;
  };
  return { rateHz, length, place };
}

/** `times` are seconds from the first row, never falling, and the last is above 0. Nothing long is allocated yet. */
export function fitTimebase(times: Float64Array): Timebase {
  const steps = sampleSteps(times);
  const step = usualStep(times) || times[times.length - 1] / (times.length - 1);
  const rounding = roundingOf(steps);
  const repeats = steps.filter((one) => one === 0).length > 0.01 * steps.length;
  // Where each row is one last digit after the one before, a step of two is a dropped row and not rounding.
  const isRounded =
    repeats || rounding < 0.9 * step || (rounding <= TIMEBASE.fineRoundingSeconds && step > 1.002 * rounding);
  const rateHz = findEvenRate(times, undefined, isRounded ? rounding : 0);
  if (rateHz) return { rateHz, length: times.length, place: (values) => values };
  const packets = fitPackets(times);
  if (packets) return placeInSlots(packets.rateHz, packets.slots);
  return (
    (repeats ? undefined : fitGridWithGaps(times, steps, rounding)) ?? interpolateRows(spreadRepeats(times, step), step)
  );
}
