import { createSpanFinder } from "../../../signal/spans.ts";
import { type EcgTrace, prepareEcgTrace } from "../preprocess/trace.ts";
import { type Detections, detectBeats, measureExpectedErrors } from "./detect.ts";

/** Set by hand on the simulator's pacemakers and notched complexes. */
const SECOND_READING = {
  /** It is made where the first expects this share of errors, and is kept if it expects under the second share as many. */
  leastErrors: 0.1,
  errorShare: 0.5,
  /** The first must also have seen something this near to this share of its beats. A bare spike leaves nothing. */
  remainsSeconds: 0.08,
  remainsShare: 0.6,
} as const;

export interface ReadTrace extends Detections {
  trace: EcgTrace;
}

const read = (trace: EcgTrace): ReadTrace => ({ trace, ...detectBeats(trace) });

/**
 * Prepares a trace and finds its beats. A narrow, notched QRS complex can be as sharp as a pacemaker's spike, so where
 * cutting out the spikes leaves the network unsure, it reads the trace again with them in.
 */
export function readTrace(samples: Float64Array, rateHz: number): ReadTrace {
  const { leastErrors, errorShare, remainsSeconds, remainsShare } = SECOND_READING;
  const cut = read(prepareEcgTrace(samples, rateHz));
  const errors = measureExpectedErrors(cut);
  if (cut.trace.spikes.length === 0 || !(errors >= leastErrors)) return cut;
  const whole = read(prepareEcgTrace(samples, rateHz, { keepsSpikes: true }));
  const seen = [...cut.beats, ...cut.rivals].map(({ time }) => ({ start: time, end: time }));
  const isSeen = createSpanFinder(seen.sort((a, b) => a.start - b.start));
  const remains = whole.beats.filter(({ time }) => isSeen(time - remainsSeconds, time + remainsSeconds));
  const isBetter =
    measureExpectedErrors(whole) < errorShare * errors && remains.length >= remainsShare * whole.beats.length;
  return isBetter ? whole : cut;
}
