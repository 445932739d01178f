import { blockMeans } from "../../../signal/decimate.ts";
import { lowPass } from "../../../signal/filter.ts";
import { fillGaps } from "../../../signal/gaps.ts";
import { interpolateAt } from "../../../signal/resample.ts";
import { joinSpans, type Span } from "../../../signal/spans.ts";
import { quantile } from "../../../signal/statistics.ts";
import { findDropouts } from "./dropouts.ts";
import { type Faults, findFaults } from "./faults.ts";
import { listSwings, measureRange } from "./range.ts";
import { findSpikes } from "./spikes.ts";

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
  /** Most stretches this long hold a beat, and few a glitch. */
  swingSeconds: 1,
  /** No recorder counts this high: a larger sample, or an infinite one, is taken as missing. */
  largest: 1e20,
} as const;

/** An ECG made ready for analysis. */
export interface EcgTrace extends Faults {
  /** As recorded, with gaps, dropouts and spikes bridged. */
  recorded: Float64Array;
  recordedRateHz: number;
  /** Low-passed, at `TRACE.rateHz`, with no delay. */
  samples: Float64Array;
  /** Where spikes were cut out, in order. */
  spikes: Span[];
}

/** Flattens a start that lies outside the range of the next two seconds: filtered, that step would pass for a beat. */
function removeStartUp(samples: Float64Array, rateHz: number): void {
  const settled = Math.round(TRACE.startUpSeconds * rateHz);
  const { lowest, highest } = measureRange(samples.subarray(settled, settled + Math.round(2 * rateHz)));
  if (samples[0] < lowest || samples[0] > highest) {
    samples.fill(samples[settled], 0, settled);
  }
}

/** About the height of a beat: the lower quartile of the range over short stretches, which glitches seldom reach. */
function measureUsualSwing(samples: Float64Array, rateHz: number): number {
  const swings = listSwings(samples, Math.round(TRACE.swingSeconds * rateHz));
  return quantile(
    swings.filter((swing) => swing > 0),
    0.25,
  );
}

/** Draws a straight line across each span, in place. */
function bridgeSpans(samples: Float64Array, rateHz: number, spans: readonly Span[]): Float64Array {
  for (const { start, end } of spans) {
    const first = Math.max(0, Math.round(start * rateHz));
    const next = Math.min(samples.length, Math.round(end * rateHz));
    const before = samples[first - 1] ?? samples[next] ?? 0;
    const slope = ((samples[next] ?? before) - before) / (next - first + 1);
    for (let at = first; at < next; at++) samples[at] = before + slope * (at - first + 1);
  }
  return samples;
}

/** The input with its missing samples bridged, and a copy in block means. Only a trace whose mean shows any is searched. */
function readBlocks(input: Float64Array, rateHz: number, size: number) {
  const toBlocks = (samples: Float64Array): Float64Array => (size > 1 ? blockMeans(samples, size) : samples.slice());
  const blocks = toBlocks(input);
  if (Math.abs(measureRange(blocks).centre + measureRange(input.subarray(-size)).centre) < TRACE.largest)
    return { filled: input, gaps: [], blocks };
  const possible = input.slice();
  for (let at = 0; at < input.length; at++) if (Math.abs(input[at]) > TRACE.largest) possible[at] = Number.NaN;
  const { samples: filled, gaps } = fillGaps(possible, rateHz);
  return { filled, gaps, blocks: toBlocks(filled) };
}

function toAnalysisRate(blocks: Float64Array, blockRateHz: number, size: number, length: number): Float64Array {
  const smooth = lowPass(blocks, blockRateHz, TRACE.cutoffHz, 6);
  const samples = new Float64Array(length);
  const step = blockRateHz / TRACE.rateHz;
  const blockDelay = (size - 1) / 2 / size;
  for (let index = 0; index < length; index++) samples[index] = interpolateAt(smooth, index * step - blockDelay);
  return samples;
}

/** Takes out what the recorder and a pacemaker put in, notes where the ECG is lost, and brings it to one rate. */
export function prepareEcgTrace(input: Float64Array, recordedRateHz: number, { keepsSpikes = false } = {}): EcgTrace {
  const size = Math.max(1, Math.floor(recordedRateHz / TRACE.blockRateHz));
  const blockRateHz = recordedRateHz / size;
  const { filled, gaps, blocks } = readBlocks(input, recordedRateHz, size);
  removeStartUp(blocks, blockRateHz);
  const usualSwing = measureUsualSwing(blocks, blockRateHz);
  const dropouts = findDropouts(blocks, blockRateHz, usualSwing, size > 1);
  bridgeSpans(blocks, blockRateHz, joinSpans(dropouts));
  const spikes = keepsSpikes ? [] : joinSpans(findSpikes(blocks, blockRateHz, usualSwing));
  bridgeSpans(blocks, blockRateHz, spikes);
  const removed = joinSpans([...dropouts, ...spikes]);
  return {
    recorded: removed.length > 0 ? bridgeSpans(filled.slice(), recordedRateHz, removed) : filled,
    recordedRateHz,
    samples: toAnalysisRate(blocks, blockRateHz, size, Math.floor((input.length * TRACE.rateHz) / recordedRateHz)),
    spikes,
    ...findFaults(blocks, blockRateHz, joinSpans([...gaps, ...dropouts])),
  };
}

export const toSamples = (seconds: number): number => Math.round(seconds * TRACE.rateHz);
