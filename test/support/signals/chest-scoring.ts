import { highPass } from "../../../shared/core/signal/filter.ts";
import { createRandom } from "../../../shared/core/signal/random.ts";
import { interpolateAt } from "../../../shared/core/signal/resample.ts";
import { overlapSeconds } from "../../../shared/core/signal/spans.ts";
import { mean, median, standardDeviation } from "../../../shared/core/signal/statistics.ts";

/** Bursts of about 2 to 6 s, at random places, that together take `share` of the time. */
function drawBursts(durationSeconds, share, random) {
  const count = Math.max(1, Math.round((share * durationSeconds) / 4));
  const divide = (parts, seconds) => {
    const weights = Array.from({ length: parts }, () => random.uniform(1, 3));
    return weights.map((weight) => (seconds * weight) / (parts * mean(weights)));
  };
  const pauses = divide(count + 1, (1 - share) * durationSeconds);
  let end = 0;
  return divide(count, share * durationSeconds).map((seconds, at) => {
    const start = end + pauses[at];
    end = start + seconds;
    return { start, end };
  });
}

/** A channel's standard deviation above 2 Hz in its median second, which its own movement does not inflate. */
function usualSize({ samples, rateHz }) {
  const steady = highPass(samples, rateHz, 2);
  const seconds = Array.from({ length: Math.floor(samples.length / rateHz) }, (_, second) => second);
  return median(seconds.map((second) => standardDeviation(steady.subarray(second * rateHz, (second + 1) * rateHz))));
}

/**
 * Adds bursts of recorded noise to the channels whose type starts with one of `into`.
 * Each burst's standard deviation is drawn from `sizes`, in multiples of the channel's usual size.
 */
export function injectBursts(recording, { noise, share, sizes, seed, into = ["accel"] }) {
  const random = createRandom(seed);
  const [{ samples, rateHz }] = recording.channels;
  const bursts = drawBursts(samples.length / rateHz, share, random);
  const multiples = bursts.map(() => sizes[0] * (sizes[1] / sizes[0]) ** random.uniform());
  const channels = recording.channels.map((channel) => {
    if (!into.some((type) => channel.type.startsWith(type))) return channel;
    const size = usualSize(channel);
    const spoiled = channel.samples.slice();
    for (const [at, { start, end }] of bursts.entries()) {
      const source = noise.signals[Math.floor(random.uniform(0, noise.signals.length))];
      const from = random.uniform(0, source.length - (end - start) * noise.rateHz);
      const burst = new Float64Array(Math.floor((end - start) * channel.rateHz)).map((_, index) =>
        interpolateAt(source, from + (index * noise.rateHz) / channel.rateHz),
      );
      const level = mean(burst);
      const gain = (multiples[at] * size) / standardDeviation(burst);
      const first = Math.floor(start * channel.rateHz);
      for (let index = 0; index < burst.length; index++) {
        const ramp = Math.min(1, Math.min(index, burst.length - index) / (0.1 * channel.rateHz));
        spoiled[first + index] += ramp * gain * (burst[index] - level);
      }
    }
    return { ...channel, samples: spoiled };
  });
  return { recording: { ...recording, channels }, bursts };
}

/**
 * Each beat with its truth: spoiled where half or more of its cycle lies in a burst, sound where none of it does.
 * A beat that a burst only grazes is neither, and is left out.
 */
export function withTruth(beats, bursts) {
  return beats.flatMap((beat, at) => {
    const cycle = { start: beat.time, end: Math.min(beats[at + 1]?.time ?? beat.time + 0.8, beat.time + 1.5) };
    const share = bursts.reduce((sum, burst) => sum + overlapSeconds(burst, cycle), 0) / (cycle.end - cycle.start);
    return share > 0 && share < 0.5 ? [] : { ...beat, spoiled: share > 0 };
  });
}

export const cleanShare = (beats) => beats.filter(({ label }) => label === "clean").length / beats.length;

export function accuracyOf(beats) {
  const sensitivity = 1 - cleanShare(beats.filter(({ spoiled }) => spoiled));
  const specificity = cleanShare(beats.filter(({ spoiled }) => !spoiled));
  return { sensitivity, specificity, balanced: (sensitivity + specificity) / 2 };
}

/** How many of the found times match a label, one to one. Both lists are in order. */
export function countMatches(found, labelled, toleranceSeconds) {
  let matches = 0;
  let next = 0;
  for (const time of labelled) {
    while (found[next] < time - toleranceSeconds) next++;
    if (!(found[next] <= time + toleranceSeconds)) continue;
    matches++;
    next++;
  }
  return matches;
}
