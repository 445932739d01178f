import { blockMeans } from "../../../signal/decimate.ts";
import { lowPass } from "../../../signal/filter.ts";
import { fillGaps } from "../../../signal/gaps.ts";
import { interpolateAt } from "../../../signal/resample.ts";
import { mean } from "../../../signal/statistics.ts";

import { type Faults, findFaults } from "./faults.ts";

/** From the spectrum of the QRS complex, which has little power above 35 Hz, and from the mains frequencies. */
export const TRACE = {
  /** Every input is brought to this rate, so that its own changes neither the answer nor, much, the cost. */
  rateHz: 125,
  /** Keeps the QRS complex, and leaves about 1% of 50 Hz hum and less of 60 Hz. */
  cutoffHz: 35,
  /** Faster input is first averaged in blocks down to no less than this, which spares the filter most of its work. */
  blockRateHz: 250,
  /** An amplifier that starts from zero has reached the signal by then. */
  startUpSeconds: 0.04,
  /** No recorder counts this high: a larger sample, or an infinite one, is taken as missing. */
  largest: 1e20,
} as const;

/** An ECG made ready for analysis. */
export interface EcgTrace extends Faults {
  /** As recorded, with gaps bridged. */
  recorded: Float64Array;
  recordedRateHz: number;
  /** Low-passed, at `TRACE.rateHz`, with no delay. */
  samples: Float64Array;
}

/** Flattens a start that lies outside the range of the next two seconds: filtered, that step would pass for a beat. */
function removeStartUp(samples: Float64Array, rateHz: number): void {
  const settled = Math.round(TRACE.startUpSeconds * rateHz);
  const following = samples.subarray(settled, settled + Math.round(2 * rateHz));
  if (samples[0] < Math.min(...following) || samples[0] > Math.max(...following)) {
    samples.fill(samples[settled], 0, settled);
  }
}

export function prepareTrace(input: Float64Array, recordedRateHz: number): EcgTrace {
  const { samples: recorded, gaps } = fillGaps(input, recordedRateHz);
  const size = Math.max(1, Math.floor(recordedRateHz / TRACE.blockRateHz));
  const blocks = size > 1 ? blockMeans(recorded, size) : recorded.slice();
  if (!(Math.abs(mean(blocks)) < TRACE.largest)) {
    return prepareTrace(
      input.map((sample) => (Math.abs(sample) < TRACE.largest / 2 ? sample : Number.NaN)),
      recordedRateHz,
    );
  }
  removeStartUp(blocks, recordedRateHz / size);
  const smooth = lowPass(blocks, recordedRateHz / size, TRACE.cutoffHz, 6);
  const samples = new Float64Array(Math.floor((recorded.length * TRACE.rateHz) / recordedRateHz));
  const step = recordedRateHz / size / TRACE.rateHz;
  const blockDelay = (size - 1) / 2 / size;
  for (let index = 0; index < samples.length; index++)
    samples[index] = interpolateAt(smooth, index * step - blockDelay);
  return { recorded, recordedRateHz, samples, ...findFaults(blocks, recordedRateHz / size, gaps) };
}

export const toSamples = (seconds: number): number => Math.round(seconds * TRACE.rateHz);
